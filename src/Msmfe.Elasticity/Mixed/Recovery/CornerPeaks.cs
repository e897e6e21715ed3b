using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>
/// The greatest von Mises stress at each cell's corners. A face's bending comes from all four of its vertices, so a corner's
/// stress is known only when the recovery has passed the whole cell. Only the two layers that it is passing are kept.
/// </summary>
internal sealed unsafe class CornerPeaks<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // For each corner σxx − σzz, σyy − σzz and the shear's part of the square. Then each tilt's bending, on both its faces.
    private const int BendingAt = 24;
    private const int Components = BendingAt + 12;

    private readonly CellVector<double> _peaks;
    private readonly int _lowestPlane;

    // By plane of vertices, from the block's lowest: the first entry of the layer of cells below it.
    private readonly int[] _firstBelow;

    // Its entry 0 is the cells' entry _first.
    private readonly CellVector<double> _window;
    private int _first;
    private int _end;

    public CornerPeaks(VertexElimination<TLanes> elimination, CellVector<double> peaks, Arena scratch)
    {
        CellNumbering cells = elimination.Body.Cells;
        _peaks = peaks;
        _lowestPlane = cells.Block.Owned.Start.Z;
        _firstBelow = new int[cells.Block.Padded.Size.Z + 1];
        int layer = cells.Block.Strides.Z;
        for (int k = 0; k + 1 < _firstBelow.Length; k++)
        {
            _firstBelow[k + 1] = _firstBelow[k] + layer - cells.EntryAt.AsSpan(k * layer, layer).Count(-1);
        }

        int reach = 0;
        int end = 0;
        for (VertexBatch* batch = elimination.Batches; batch < elimination.Batches + elimination.Count; batch++)
        {
            end = Math.Max(end, End(batch));
            reach = Math.Max(reach, end - _firstBelow[batch->Start.Z - _lowestPlane]);
        }

        // An odd number of cache lines spreads the components over the cache's sets.
        long stride = ((reach + TLanes.Count) | 15) + 9;
        _window = new CellVector<double>(scratch.Take<double>(Components * stride), stride, Components);
    }

    /// <summary>To be called for each batch in turn, before its corners are added.</summary>
    public void MoveTo(VertexBatch* batch)
    {
        FinishUpTo(_firstBelow[batch->Start.Z - _lowestPlane]);
        _end = Math.Max(_end, End(batch));
    }

    public void Finish() => FinishUpTo(_firstBelow[^1]);

    /// <summary>Takes σ_id, at <c>[3i + d]</c>, of the corners that the batch's cells c have at its vertices.</summary>
    public void AddCorner(VertexBatch* batch, int c, TLanes* stress)
    {
        TLanes xy = stress[1] + stress[3];
        TLanes yz = stress[5] + stress[7];
        TLanes xz = stress[2] + stress[6];
        int first = 3 * (7 - c);
        Add(batch, c, first, stress[0] - stress[8], TLanes.All(1));
        Add(batch, c, first + 1, stress[4] - stress[8], TLanes.All(1));
        Add(batch, c, first + 2, xy * xy + yz * yz + xz * xz, TLanes.All(0.75));
    }

    /// <summary>As <see cref="CornerValues.AddBending"/>.</summary>
    public void AddBending(VertexBatch* batch, VertexCompliance<TLanes> compliance, LoadedSprings<TLanes> springs)
    {
        TLanes* moments = stackalloc TLanes[VertexSprings<TLanes>.TwistsAt];
        springs.TakeBendingMoments(moments);
        for (int tilt = 0; tilt < 6; tilt++)
        {
            int d = tilt >> 1;
            int s = Quarters.TiltAxis(tilt);
            TLanes perWidthBelow = TLanes.Inverse(compliance.HalfWidths[2 * s]);
            TLanes perWidthAbove = TLanes.Inverse(compliance.HalfWidths[2 * s + 1]);
            for (int face = 4 * d; face < 4 * d + 4; face++)
            {
                int lower = Quarters.LowerCells[face];
                TLanes peak = moments[2 * face + (tilt & 1)] * compliance.InverseAreas[face]
                    * (Quarters.Bit(lower, s) == 0 ? perWidthBelow : perWidthAbove);
                Add(batch, lower, BendingAt + 2 * tilt + 1, peak, TLanes.All(0.75));
                Add(batch, lower + (1 << d), BendingAt + 2 * tilt, peak, TLanes.All(0.75));
            }
        }
    }

    // One past the last entry that the batch's vectors cover.
    private static int End(VertexBatch* batch)
    {
        int last = 0;
        for (int c = 0; c < 8; c++)
        {
            last = Math.Max(last, batch->FirstEntries[c]);
        }

        return last + TLanes.Count;
    }

    // The processor cannot follow so many streams by itself.
    [MethodImpl(Inline)]
    private void Add(VertexBatch* batch, int c, int component, TLanes values, TLanes weight)
    {
        double* byEntry = _window.Component(component) - _first;
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(byEntry + batch->FirstEntries[c] + 3 * TLanes.Count);
        }

        Jumps<TLanes>.Scatter(batch, byEntry, c, values, weight);
    }

    [MethodImpl(Inline)]
    private TLanes At(int component, int offset) => *(TLanes*)(_window.Component(component) + offset);

    [MethodImpl(Inline)]
    private TLanes Bending(int corner, int d, int offset)
    {
        int first = BendingAt + 4 * d + Quarters.Bit(corner, d);
        return TLanes.All(2 * Quarters.Bit(corner, Quarters.Next(d)) - 1) * At(first, offset)
            + TLanes.All(2 * Quarters.Bit(corner, Quarters.Previous(d)) - 1) * At(first + 2, offset);
    }

    // The last vector may reach into cells that are not complete. A later call writes those again.
    private void FinishUpTo(int entry)
    {
        int done = entry - _first;
        if (done == 0)
        {
            return;
        }

        for (int offset = 0; offset < done; offset += TLanes.Count)
        {
            TLanes negated = default;
            for (int corner = 0; corner < 8; corner++)
            {
                TLanes zz = Bending(corner, 2, offset);
                TLanes a = At(3 * corner, offset) + Bending(corner, 0, offset) - zz;
                TLanes b = At(3 * corner + 1, offset) + Bending(corner, 1, offset) - zz;
                negated = TLanes.Min(negated, a * b - a * a - b * b - At(3 * corner + 2, offset));
            }

            *(TLanes*)(_peaks.Values + _first + offset) = TLanes.Sqrt(default(TLanes) - negated);
        }

        int kept = Math.Max(0, _end - entry);
        for (int component = 0; component < Components; component++)
        {
            double* values = _window.Component(component);
            NativeMemory.Copy(values + done, values, (nuint)kept * sizeof(double));
            NativeMemory.Clear(values + kept, (nuint)done * sizeof(double));
        }

        _first = entry;
    }
}
