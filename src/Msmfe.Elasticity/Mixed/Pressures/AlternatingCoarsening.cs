namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Halves the vertices of one axis, and interpolates pressures that are a checkerboard times a linear function:
/// a weight is the linear one, with a change of sign for every cell of the finest grid that it spans.
/// </summary>
internal sealed class AlternatingCoarsening
{
    private const int NoGap = -1;

    private readonly bool _periodic;
    private readonly (int Below, double BelowWeight, double AboveWeight)[] _parents;
    private readonly int[] _keptBefore;

    /// <param name="gaps">The cells of the finest grid from each vertex to the next, the periodic gap included.</param>
    /// <param name="periodic">Whether the last gap leads back to the first vertex.</param>
    public AlternatingCoarsening(int[] gaps, bool periodic)
    {
        _periodic = periodic;
        int count = periodic ? gaps.Length : gaps.Length + 1;
        _parents = new (int, double, double)[count];
        _keptBefore = new int[count + 1];
        var merged = new List<int>();
        int single = GapLeftSingle(gaps);
        for (int vertex = 0; vertex < count; vertex++)
        {
            int below = merged.Count;
            _parents[vertex] = (below, 1, 0);
            _keptBefore[vertex + 1] = below + 1;
            if (!periodic && count == 2)
            {
                _parents[1] = (0, Sign(gaps[0]), 0);
                _keptBefore[2] = 1;
                break;
            }

            if (vertex == single)
            {
                merged.Add(gaps[vertex]);
            }
            else if (vertex < gaps.Length)
            {
                int before = gaps[vertex];
                vertex++;
                int after = gaps[vertex];
                merged.Add(before + after);
                _parents[vertex] = (below, Sign(before) * after / (before + after), Sign(after) * before / (before + after));
                _keptBefore[vertex + 1] = below + 1;
            }
        }

        CoarseGaps = [.. merged];
    }

    public int[] CoarseGaps { get; }

    public int CoarseCount => _keptBefore[^1];

    /// <summary>How many of the vertices before this one are coarse vertices too.</summary>
    public int KeptBefore(int vertex) => _keptBefore[vertex];

    /// <summary>The coarse vertices that a vertex draws on. Past a periodic side, both are counted on without wrapping.</summary>
    public (int Vertex, double Weight)[] Parents(int vertex)
    {
        int turns = (int)Math.Floor((double)vertex / _parents.Length);
        if (turns != 0 && !_periodic)
        {
            return [];
        }

        (int below, double belowWeight, double aboveWeight) = _parents[vertex - turns * _parents.Length];
        below += turns * CoarseCount;
        return aboveWeight == 0 ? [(below, belowWeight)] : [(below, belowWeight), (below + 1, aboveWeight)];
    }

    private static double Sign(int cells) => cells % 2 == 0 ? 1 : -1;

    // An odd count leaves one gap without a partner. Taking the widest keeps the coarse gaps of like size.
    private static int GapLeftSingle(int[] gaps)
    {
        if (gaps.Length % 2 == 0)
        {
            return NoGap;
        }

        int single = 0;
        for (int gap = 2; gap < gaps.Length; gap += 2)
        {
            if (gaps[gap] > gaps[single])
            {
                single = gap;
            }
        }

        return single;
    }
}
