using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>A network's operator, together with the inverses of its nodes' 6×6 blocks.</summary>
internal sealed unsafe class SmoothedNetwork(CoarseNetwork<NodeMaterial, Spring> network, ProfileEntry traffic, Arena arena)
    : ICoarseOperator
{
    private readonly NetworkOperator _operator = new(network, traffic, arena);
    private readonly float** _inverses = NodeBlocks.Invert(network, arena);

    public void SubtractProduct(float* x, float* y) => _operator.SubtractProduct((Vector256<float>*)x, (Vector256<float>*)y);

    public float InverseDiagonal(long index)
    {
        (long node, long lane) = Math.DivRem(index, Vector256<float>.Count);
        return lane < Rigid.Motions ? _inverses[node][lane] : 0;
    }

    public void Scale(float* r, float* result)
    {
        for (int node = 0; node < _operator.Owned; node++)
        {
            ((Vector256<float>*)result)[node] = Rigid.Multiply(_inverses[node], ((Vector256<float>*)r)[node]);
        }
    }

    public void Smooth(float keep, float gain, float pending, float* r, float* step, float* x)
    {
        float** inverses = _inverses;
        Vector256<float>* forces = (Vector256<float>*)r, steps = (Vector256<float>*)step, motions = (Vector256<float>*)x;
        for (int node = 0, count = _operator.Owned; node < count; node++)
        {
            Vector256<float> old = steps[node];
            Vector256<float> next = keep * old + gain * Rigid.Multiply(inverses[node], forces[node]);
            steps[node] = next;
            motions[node] += next + pending * old;
        }
    }
}
