using System.Numerics;
using Msmfe.Elimination;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Runtime;
using Msmfe.Simd;
using Msmfe.Stencils;

namespace Msmfe;

internal static unsafe class CellOperator
{
    /// <summary>The fastest form that serves this rank's cells.</summary>
    public static ICellOperator<T> Create<TLanes, T>(
        Body body, UniformStencil? stencil, VertexBatch* batches, int count, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
        where T : unmanaged, INumberBase<T> => stencil is null
        ? new VertexOperator<TLanes, T>(body, batches, count, arena)
        : new StencilOperator<TLanes, T>(body, stencil, batches, count, arena);
}
