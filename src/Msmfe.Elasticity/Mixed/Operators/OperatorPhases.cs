using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Operators;

/// <summary>The three phases of the operator on one batch, by quarter faces or by whole edges.</summary>
internal readonly unsafe struct OperatorPhases<TLanes>(VertexKernel<TLanes> kernel)
    where TLanes : unmanaged, ILanes<TLanes>
{
    [MethodImpl(Inline)]
    public void TakeJumps(VertexBatch* batch, byte* unknowns, long stride, TLanes* values)
    {
        if (kernel.ByEdges)
        {
            EdgeKernel<TLanes>.TakeJumps(batch, unknowns, stride, kernel.Shear(batch), values);
        }
        else
        {
            kernel.TakeJumps(batch, unknowns, stride, values);
        }
    }

    [MethodImpl(Inline)]
    public void Solve(VertexBatch* batch, TLanes* values)
    {
        if (kernel.ByEdges)
        {
            kernel.SolveNormalForces(batch, values);
        }
        else
        {
            kernel.Solve(batch, values);
            if (!kernel.VertexRotation)
            {
                kernel.AddSprings(batch, values);
            }
        }
    }

    [MethodImpl(Inline)]
    public void SumForces(VertexBatch* batch, TLanes* forces, int above, byte* sums, long stride, TLanes* factor)
    {
        if (!kernel.ByEdges)
        {
            kernel.SumForces(batch, forces, above, sums, stride, factor);
        }
        else if (above == 0)
        {
            EdgeKernel<TLanes>.SumBelow(batch, forces, sums, stride, factor);
        }
        else
        {
            EdgeKernel<TLanes>.SumAbove(batch, forces, sums, stride, factor);
        }
    }
}
