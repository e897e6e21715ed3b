using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Consecutive entries, of which the mask chooses those that have one label.</summary>
internal readonly record struct LabelledRun(int Entry, int Count, byte Label, nint Mask);

/// <summary>Cuts stretches of a block's entries into runs for <see cref="InteriorKernel{TLanes}"/>.</summary>
/// <param name="lowestEntry">The first whose neighbours all lie within a vector.</param>
internal sealed unsafe class InteriorRuns<TLanes>(byte[] labels, int lowestEntry, Arena arena)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private LabelledRun _latest;
    private int _latestLead;

    /// <summary>A run goes on through a short gap, such as that between two rows.</summary>
    public LabelledRun[] Within(int first, int end)
    {
        var spans = new List<(int First, int End, byte Label)>();
        for (int entry = first, length; entry < end; entry += length)
        {
            byte label = labels[entry];
            length = labels.AsSpan(entry..end).IndexOfAnyExcept(label) is >= 0 and int found ? found : end - entry;
            if (label != 0 && spans is [.., var last] && last.Label == label && entry - last.End <= 2 * TLanes.Count)
            {
                spans[^1] = (last.First, entry + length, label);
            }
            else if (label != 0)
            {
                spans.Add((entry, entry + length, label));
            }
        }

        return [.. spans.Select(span => Enclose(span.First, span.End, span.Label))];
    }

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
