using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Connectivity;

/// <summary>
/// Connected sets that may reach over many ranks and round periodic axes. A fragment is a part of one that is connected
/// within a block. Fragments learn about their whole set by talking to their neighbours alone. All methods are collective.
/// </summary>
internal sealed class Fragments
{
    private readonly List<Border> _sent = [];
    private readonly List<Border> _received = [];

    /// <param name="keys">A number for each fragment.</param>
    /// <param name="rim">The fragment, or -1, at each position on a side of the block, in an order that both neighbours
    /// share.</param>
    public Fragments(Block block, long[] keys, Func<Side, int[]> rim)
    {
        World = block.World;
        IsLinked = new bool[keys.Length];
        Link(block, rim);

        var labels = new Label[keys.Length];
        for (int fragment = 0; fragment < keys.Length; fragment++)
        {
            labels[fragment] = new Label(keys[fragment], default);
        }

        Spread(labels, (fragment, theirs, wrap) =>
        {
            bool less = theirs.Key < labels[fragment].Key;
            labels[fragment] = less ? new Label(theirs.Key, theirs.Periods - wrap) : labels[fragment];
            return less;
        });
        Keys = new long[Count];
        Periods = new Index3[Count];
        IsFirst = new bool[Count];
        for (int fragment = 0; fragment < Count; fragment++)
        {
            Keys[fragment] = labels[fragment].Key;
            Periods[fragment] = labels[fragment].Periods;
            IsFirst[fragment] = keys[fragment] == Keys[fragment];
        }
    }

    /// <summary>Takes in a neighbour's value, and says whether the fragment's own has changed.</summary>
    /// <param name="wrap">How many periods the neighbour's image beside this fragment lies from the neighbour itself.</param>
    public delegate bool Merge<in T>(int fragment, T theirs, Index3 wrap);

    public ICommunicator World { get; }

    public int Count => IsLinked.Length;

    /// <summary>The least key of each fragment's set.</summary>
    public long[] Keys { get; }

    /// <summary>Whether the fragment had that key itself.</summary>
    public bool[] IsFirst { get; }

    /// <summary>By how many periods to move each fragment so that its set lies unbroken in space.</summary>
    public Index3[] Periods { get; }

    /// <summary>Whether the fragment meets any other, or itself.</summary>
    public bool[] IsLinked { get; }

    /// <summary>Does not communicate.</summary>
    public bool[] Each(Func<int, bool> test)
    {
        bool[] answers = new bool[Count];
        for (int fragment = 0; fragment < Count; fragment++)
        {
            answers[fragment] = test(fragment);
        }

        return answers;
    }

    /// <summary>Shows each fragment the values of those it meets, again and again until none changes.</summary>
    public void Spread<T>(T[] values, Merge<T> merge)
        where T : unmanaged
    {
        bool changedAnywhere = true;
        while (changedAnywhere)
        {
            T[][] incoming = Exchange(border => Array.ConvertAll(border.Fragments, fragment => values[fragment]));
            bool changed = false;
            for (int n = 0; n < incoming.Length; n++)
            {
                for (int link = 0; link < incoming[n].Length; link++)
                {
                    changed |= merge(_received[n].Fragments[link], incoming[n][link], _received[n].Wrap);
                }
            }

            changedAnywhere = World.Any(changed);
        }
    }

    /// <summary>Gives each fragment the least value of its set.</summary>
    public void SpreadLeast(long[] values) => Spread(values, (fragment, theirs, _) =>
    {
        bool less = theirs < values[fragment];
        values[fragment] = Math.Min(theirs, values[fragment]);
        return less;
    });

    /// <summary>For each fragment, whether the test holds for any fragment of its set.</summary>
    public bool[] AnyInSet(Func<int, bool> test)
    {
        long[] signs = Array.ConvertAll(Each(test), holds => holds ? -1L : 0);
        SpreadLeast(signs);
        return Each(fragment => signs[fragment] < 0);
    }

    private T[][] Exchange<T>(Func<Border, T[]> message)
        where T : unmanaged => World.Exchange(
            [.. _sent.ConvertAll(border => border.Rank)], [.. _sent.ConvertAll(border => message(border))],
            [.. _received.ConvertAll(border => border.Rank)]);

    private void Link(Block block, Func<Side, int[]> rim)
    {
        foreach (Side side in Sides.All)
        {
            int d = side.Axis();
            Index3 step = default(Index3).With(d, side.Sign());
            bool wraps = side.IsUpper() ? block.Owned.End[d] == block.Grid[d].Cells : block.Owned.Start[d] == 0;
            int rank = block.NeighbourRank(step);
            if (rank >= 0)
            {
                _sent.Add(new Border(rank, wraps ? step : default) { Fragments = rim(side) });

                // What leaves through one side arrives through the opposite one, and a rank may lie on both.
                bool followsOpposite = side.IsUpper() && block.NeighbourRank(default(Index3) - step) >= 0;
                _received.Insert(_received.Count - (followsOpposite ? 1 : 0), _sent[^1]);
            }
        }

        int[][] theirs = Exchange(border => border.Fragments);
        for (int n = 0; n < theirs.Length; n++)
        {
            // Both ranks keep the first position at which each pair meets, so their lists stay in step.
            var pairs = new HashSet<long>();
            var linked = new List<int>();
            for (int position = 0; position < theirs[n].Length; position++)
            {
                int mine = _received[n].Fragments[position];
                if (mine >= 0 && theirs[n][position] >= 0 && pairs.Add((long)theirs[n][position] * Count + mine))
                {
                    linked.Add(mine);
                    IsLinked[mine] = true;
                }
            }

            _received[n].Fragments = [.. linked];
        }
    }

    private readonly record struct Label(long Key, Index3 Periods);

    private sealed record Border(int Rank, Index3 Wrap)
    {
        public required int[] Fragments { get; set; }
    }
}
