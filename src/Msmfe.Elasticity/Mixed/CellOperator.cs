using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;
using Msmfe.Elasticity.Mixed.Stencils;

namespace Msmfe.Elasticity.Mixed;

internal static unsafe class CellOperator
{
    // A stencil costs about a quarter of what the vertex kernel does.
    private const double MostRemaining = 0.65;

    /// <summary>The fastest form that serves this rank's cells.</summary>
    public static ICellOperator<T> Create<TLanes, T>(
        MixedBody body, BlockStencils? stencils, VertexBatch* batches, int count, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
        where T : unmanaged, INumberBase<T>
    {
        RemainingBatches<TLanes>? remaining = stencils is null ? null : new(body, stencils, batches, count, arena);
        return stencils is not null && remaining?.Count <= MostRemaining * count
            ? new StencilOperator<TLanes, T>(body, stencils, remaining, arena)
            : new VertexOperator<TLanes, T>(body, batches, count, arena);
    }
}
