using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>One over the diagonal of K, for the smoother. It is zero on ghosts and in prescribed components.</summary>
internal static unsafe class NodeDiagonal
{
    public static PointDiagonal Of<TLanes>(
        ElementBatches<TLanes, float> batches, VectorLayout layout, NodeSupports supports, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        CellVector<float> diagonal = layout.NewVector<float>(arena);
        TLanes* modes = stackalloc TLanes[3 * Modes.Count];
        for (ElementBatch* batch = batches.First; batch < batches.End; batch++)
        {
            Lanes.Clear(modes, 3 * Modes.Count);
            for (int i = 0; i < 3; i++)
            {
                modes[i] = ElementKernel<TLanes>.Diagonal(batch, i);
            }

            ModeTransform<TLanes, float>.Scatter(batch, modes, diagonal.Values, diagonal.Stride);
        }

        supports.AddSpringDiagonal(diagonal);
        supports.ClearFixed(diagonal);
        diagonal.ClearGhosts(layout.Entries);
        for (var values = (TLanes*)diagonal.Values; values < diagonal.Values + diagonal.Length; values++)
        {
            *values = TLanes.Inverse(*values);
        }

        return new PointDiagonal(diagonal);
    }
}
