using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>The four cells on one side of a batch's vertices along x, to which values are added, times a factor.</summary>
internal readonly unsafe struct FourCells<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly int* _firstEntries;
    private readonly TLanes _toEntries0;
    private readonly TLanes _toEntries1;
    private readonly TLanes _toEntries2;
    private readonly TLanes _toEntries3;
    private readonly TLanes _factor;

    [MethodImpl(Inline)]
    public FourCells(VertexBatch* batch, int above, TLanes factor)
    {
        _firstEntries = batch->FirstEntries + above;
        _toEntries0 = LanePermutations<TLanes>.ToEntries(batch, above);
        _toEntries1 = LanePermutations<TLanes>.ToEntries(batch, above + 2);
        _toEntries2 = LanePermutations<TLanes>.ToEntries(batch, above + 4);
        _toEntries3 = LanePermutations<TLanes>.ToEntries(batch, above + 6);
        _factor = factor;
    }

    [MethodImpl(Inline)]
    public void Add(byte* sums, TLanes y0z0, TLanes y1z0, TLanes y0z1, TLanes y1z1)
    {
        Add(sums, 0, TLanes.Permute(y0z0, _toEntries0));
        AddToLastThree(sums, y1z0, y0z1, y1z1);
    }

    [MethodImpl(Inline)]
    public void AddToLastThree(byte* sums, TLanes y1z0, TLanes y0z1, TLanes y1z1)
    {
        Add(sums, 2, TLanes.Permute(y1z0, _toEntries1));
        Add(sums, 4, TLanes.Permute(y0z1, _toEntries2));
        Add(sums, 6, TLanes.Permute(y1z1, _toEntries3));
    }

    /// <param name="cell">From 1 to 3, in the order y1z0, y0z1, y1z1.</param>
    [MethodImpl(Inline)]
    public void AddTo(byte* sums, int cell, TLanes values) =>
        Add(sums, 2 * cell, TLanes.Permute(values, cell == 1 ? _toEntries1 : cell == 2 ? _toEntries2 : _toEntries3));

    [MethodImpl(Inline)]
    private void Add(byte* sums, int c, TLanes values)
    {
        var target = (TLanes*)(sums + (nint)_firstEntries[c] * Jumps<TLanes>.EntryBytes);
        *target = TLanes.MulAdd(values, _factor, *target);
    }
}
