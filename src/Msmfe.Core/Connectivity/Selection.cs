using Msmfe.Core.Parallel;

namespace Msmfe.Core.Connectivity;

/// <summary>
/// Some whole sets of fragments, over each of which values can be summed. Only sets that leave their block are sent.
/// </summary>
internal sealed class Selection
{
    private readonly ICommunicator _world;
    private readonly int[] _indexOf;
    private readonly int[] _slots;
    private readonly int _linkedSets;
    private double[] _sums = [];

    /// <summary>Collective.</summary>
    /// <param name="chosen">By fragment, and the same for all fragments of a set.</param>
    public Selection(Fragments fragments, bool[] chosen)
    {
        _world = fragments.World;
        Members = [.. Enumerable.Range(0, fragments.Count).Where(fragment => chosen[fragment])];
        _indexOf = new int[fragments.Count];
        Array.Fill(_indexOf, -1);
        for (int index = 0; index < Members.Length; index++)
        {
            _indexOf[Members[index]] = index;
        }

        int[] leaders = Array.FindAll(Members, fragment => fragments.IsLinked[fragment] && fragments.IsFirst[fragment]);
        long[] slots = new long[fragments.Count];
        Array.Fill(slots, long.MaxValue);
        long next = SumOverLowerRanks(_world, leaders.Length);
        foreach (int fragment in leaders)
        {
            slots[fragment] = next++;
        }

        fragments.SpreadLeast(slots);
        _slots = Array.ConvertAll(Members, fragment => fragments.IsLinked[fragment] ? (int)slots[fragment] : -1);
        _linkedSets = checked((int)_world.Sum((long)leaders.Length));
    }

    /// <summary>This rank's chosen fragments.</summary>
    public int[] Members { get; }

    /// <summary>A fragment's place among the members, or -1.</summary>
    public int IndexOf(int fragment) => _indexOf[fragment];

    /// <summary>Collective. Replaces each member's <paramref name="width"/> values by the sums over its set.</summary>
    public void Sum(Span<double> values, int width)
    {
        if (_linkedSets == 0)
        {
            return;
        }

        if (_sums.Length != _linkedSets * width)
        {
            _sums = new double[_linkedSets * width];
        }

        Array.Clear(_sums);
        for (int index = 0; index < _slots.Length; index++)
        {
            if (_slots[index] < 0)
            {
                continue;
            }

            for (int n = 0; n < width; n++)
            {
                _sums[_slots[index] * width + n] += values[index * width + n];
            }
        }

        _world.AllReduce(_sums, Reduction.Sum);
        for (int index = 0; index < _slots.Length; index++)
        {
            if (_slots[index] >= 0)
            {
                _sums.AsSpan(_slots[index] * width, width).CopyTo(values[(index * width)..]);
            }
        }
    }

    /// <summary>Collective. The prefix sum of Hillis and Steele, in log₂(ranks) steps.</summary>
    public static long SumOverLowerRanks(ICommunicator world, long mine)
    {
        long sum = mine;
        int rank = world.Rank;
        for (int step = 1; step < world.Size; step *= 2)
        {
            bool sends = rank + step < world.Size;
            long[][] below =
                world.Exchange<long>(sends ? [rank + step] : [], sends ? [[sum]] : [], rank >= step ? [rank - step] : []);
            sum += rank >= step ? below[0][0] : 0;
        }

        return sum - mine;
    }
}
