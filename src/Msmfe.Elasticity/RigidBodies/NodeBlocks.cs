using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>D⁻¹ for a coarse level's smoother, where D is the block diagonal of its springs.</summary>
internal static unsafe class NodeBlocks
{
    private const int MostShared = 1 << 11;

    /// <summary>By node: the packed inverse of its 6×6 block. Equal ones are shared.</summary>
    public static float** Invert(CoarseNetwork<NodeMaterial, Spring> network, Arena arena)
    {
        using var scratch = new Arena();
        using var known = new Interner(Rigid.MatrixSize * sizeof(float), MostShared);
        Spring* diagonals = SumDiagonals(network, scratch);
        var inverses = (float**)arena.TakeUnset<nint>(network.Owned);
        float* pool = arena.Take<float>(Rigid.MatrixSize * (network.Owned + 1L));
        float* key = stackalloc float[Rigid.MatrixSize];
        Span<double> matrix = stackalloc double[36];
        for (int node = 0; node < network.Owned; node++)
        {
            diagonals[node].ToMatrix(matrix);
            Rigid.Pack(matrix, key);
            ref nint inverse = ref known[key];
            if (inverse == 0)
            {
                SemiDefinite.Invert(matrix, 6);
                Rigid.Pack(matrix, pool);
                inverse = (nint)pool;
                pool += Rigid.MatrixSize;
            }

            inverses[node] = (float*)inverse;
        }

        return inverses;
    }

    private static Spring* SumDiagonals(CoarseNetwork<NodeMaterial, Spring> network, Arena arena)
    {
        Spring* diagonals = arena.Take<Spring>(network.Owned);
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            ref Spring spring = ref network.EdgeData[n];
            Vec3 arm = network.Arm(edge);
            if (edge.Kind == EdgeKind.Self)
            {
                // Against its own image a node jumps by ω × arm alone. The edge is listed from both sides.
                var swung = default(Spring);
                swung.Add(new Spring { DiagonalA = spring.DiagonalA }, arm);
                diagonals[edge.From].DiagonalC += 0.5 * swung.DiagonalC;
                diagonals[edge.From].OffDiagonalC += 0.5 * swung.OffDiagonalC;
                continue;
            }

            diagonals[edge.From].Add(spring);
            if (edge.Kind == EdgeKind.Inner)
            {
                diagonals[edge.To].Add(spring, arm);
            }
        }

        return diagonals;
    }
}
