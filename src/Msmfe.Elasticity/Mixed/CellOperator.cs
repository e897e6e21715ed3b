using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;
using Msmfe.Elasticity.Mixed.Stencils;

namespace Msmfe.Elasticity.Mixed;

/// <summary>
/// Chooses between the two forms of the reduced operator A: stencils where cells are alike, or the vertex kernel.
/// </summary>
internal static unsafe class CellOperator
{
    /// <summary>The fastest form that serves this rank's cells.</summary>
    public static ICellOperator<T> Create<TLanes, T>(
        MixedBody body, BlockStencils? stencils, VertexBatch* batches, int count, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
        where T : unmanaged, INumberBase<T>
    {
        if (stencils is not null)
        {
            var remaining = new RemainingBatches<TLanes>(body.Cells, stencils, batches, count, arena);
            if (remaining.Count <= body.Tuning.MostRemainingBatchShare * count)
            {
                return new StencilOperator<TLanes, T>(body, stencils, remaining, arena);
            }
        }

        return new VertexOperator<TLanes, T>(body, batches, count, arena);
    }
}
