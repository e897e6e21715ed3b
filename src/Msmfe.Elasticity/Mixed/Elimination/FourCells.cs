using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>The four cells on one side of a batch's vertices along x, to which values are added, times a factor.</summary>
internal readonly unsafe struct FourCells<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly int* _firstEntries;
    private readonly TLanes _picks0;
    private readonly TLanes _picks1;
    private readonly TLanes _picks2;
    private readonly TLanes _picks3;
    private readonly TLanes _factor;

    [MethodImpl(Inline)]
    public FourCells(VertexBatch* batch, int above, TLanes factor)
    {
        _firstEntries = batch->FirstEntries + above;
        _picks0 = Picks<TLanes>.ToEntries(batch, above);
        _picks1 = Picks<TLanes>.ToEntries(batch, above + 2);
        _picks2 = Picks<TLanes>.ToEntries(batch, above + 4);
        _picks3 = Picks<TLanes>.ToEntries(batch, above + 6);
        _factor = factor;
    }

    [MethodImpl(Inline)]
    public void Add(byte* sums, TLanes y0z0, TLanes y1z0, TLanes y0z1, TLanes y1z1)
    {
        Add(sums, 0, TLanes.Pick(y0z0, _picks0));
        AddToLastThree(sums, y1z0, y0z1, y1z1);
    }

    [MethodImpl(Inline)]
    public void AddToLastThree(byte* sums, TLanes y1z0, TLanes y0z1, TLanes y1z1)
    {
        Add(sums, 2, TLanes.Pick(y1z0, _picks1));
        Add(sums, 4, TLanes.Pick(y0z1, _picks2));
        Add(sums, 6, TLanes.Pick(y1z1, _picks3));
    }

    /// <param name="cell">From 1 to 3, in the order y1z0, y0z1, y1z1.</param>
    [MethodImpl(Inline)]
    public void AddTo(byte* sums, int cell, TLanes values) =>
        Add(sums, 2 * cell, TLanes.Pick(values, cell == 1 ? _picks1 : cell == 2 ? _picks2 : _picks3));

    [MethodImpl(Inline)]
    private void Add(byte* sums, int c, TLanes values)
    {
        var target = (TLanes*)(sums + (nint)_firstEntries[c] * Jumps<TLanes>.EntryBytes);
        *target = TLanes.MulAdd(values, _factor, *target);
    }
}
