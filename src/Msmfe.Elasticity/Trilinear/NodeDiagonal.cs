using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>One over the diagonal of K, for the smoother. It is zero on ghosts and in prescribed components.</summary>
internal readonly unsafe struct NodeDiagonal(CellVector<float> inverse) : IBlockDiagonal
{
    public static NodeDiagonal Of<TLanes>(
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

        return new NodeDiagonal(diagonal);
    }

    public float InverseDiagonal(int component, long entry) => inverse.Component(component)[entry];

    public void Sweep<TSweep>(TSweep sweep)
        where TSweep : struct, ISweep
    {
        float* scales = inverse.Values;
        for (long index = 0, length = inverse.Length; index < length; index += Vector<float>.Count)
        {
            sweep.Take(index, Vector.Load(scales + index) * sweep.Read(index));
        }
    }
}
