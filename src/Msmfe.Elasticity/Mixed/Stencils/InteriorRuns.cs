using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Consecutive entries, of which the mask chooses those that have one label.</summary>
internal sealed record LabelledRun(int Entry, int Count, byte Label, nint Mask);

/// <summary>Cuts stretches of a block's entries into runs for <see cref="InteriorKernel{TLanes}"/>.</summary>
/// <param name="lowestEntry">The first whose neighbours all lie within a vector.</param>
internal sealed unsafe class InteriorRuns<TLanes>(byte[] labels, int lowestEntry, Arena arena)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private LabelledRun _latest = new(0, 0, 0, 0);
    private int _latestLead;

    /// <summary>A run goes on through a short gap, such as that between two rows.</summary>
    public LabelledRun[] Within(int first, int end)
    {
        var runs = new List<LabelledRun>();
        for (int start = first, stop; start < end; start = stop)
        {
            stop = EndOfEqual(start, end);
            if (labels[start] == 0)
            {
                continue;
            }

            while (stop < end && labels[stop] == 0 && EndOfEqual(stop, end) is var next
                && next < end && labels[next] == labels[start] && next - stop <= 2 * TLanes.Count)
            {
                stop = EndOfEqual(next, end);
            }

            runs.Add(Enclose(start, stop, labels[start]));
        }

        return [.. runs];
    }

    private int EndOfEqual(int first, int end) =>
        labels.AsSpan(first..end).IndexOfAnyExcept(labels[first]) is >= 0 and int found ? first + found : end;

    // With a cell to spare at each end, and aligned.
    private LabelledRun Enclose(int first, int end, byte label)
    {
        int entry = Math.Max(lowestEntry, (first - 1) / TLanes.Count * TLanes.Count);
        int count = end + 1 - entry;
        ReadOnlySpan<byte> own = labels.AsSpan(entry, count);
        bool isLikeLatest = first - entry == _latestLead && own.SequenceEqual(labels.AsSpan(_latest.Entry, _latest.Count));
        byte* mask = isLikeLatest ? (byte*)_latest.Mask : CellRun.CreateMask<TLanes>(own, label, first - entry, arena);
        _latestLead = first - entry;
        _latest = new LabelledRun(entry, count, label, (nint)mask);
        return _latest;
    }
}
