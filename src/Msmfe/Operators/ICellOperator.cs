using Msmfe.Elimination;
using Msmfe.Model;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Operators;

/// <summary>The reduced, cell-centred operator A, in the solver's units.</summary>
internal interface ICellOperator<T>
    where T : unmanaged
{
    /// <summary>Collective. y ← y + factor·A x. It fills the ghosts of x, and zeroes those of y.</summary>
    void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic);
}

internal static unsafe class CellOperator
{
    /// <summary>The fastest form that serves this rank's cells.</summary>
    public static ICellOperator<T> Create<TLanes, T>(
        Body body, UniformStencil? stencil, VertexBatch* batches, int count, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
        where T : unmanaged => stencil is null
        ? new VertexOperator<TLanes, T>(body, batches, count, arena)
        : new StencilOperator<TLanes, T>(body, stencil, batches, count, arena);
}
