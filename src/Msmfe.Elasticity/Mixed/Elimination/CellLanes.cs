using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The unknowns of the cells c of a batch's vertices. As <see cref="Jumps{TLanes}.Gather"/>, but the permutation and the address
/// are found once for all components.
/// </summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct CellLanes<TLanes>(VertexBatch* batch, byte* unknowns, int c)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly byte* _first = unknowns + (nint)batch->FirstEntries[c] * Jumps<TLanes>.EntryBytes;
    private readonly TLanes _toLanes = LanePermutations<TLanes>.ToLanes(batch, c);

    /// <param name="component">In bytes from the first one.</param>
    public TLanes this[long component]
    {
        [MethodImpl(Inline)]
        get => TLanes.Permute(*(TLanes*)(_first + component), _toLanes);
    }
}
