using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Connectivity;

/// <summary>
/// Sums over the ranks for items that several of them know, such as pores. The ranks that know an item must be linked by a chain
/// of neighbours that know it too. If they are all neighbours of each other, they exchange their shares directly. Only the
/// other items, which are wider than a block, take part in a reduction. All methods are collective.
/// </summary>
internal sealed unsafe class SharedSums
{
    private readonly ICommunicator _world;

    // In ascending order, and only those that share an item.
    private readonly int[] _neighbours;

    // By neighbour: the items that both know, in the order of their keys. Once set up, the narrow ones alone.
    private readonly int[][] _shared;
    private readonly double[][] _sent;
    private readonly double[][] _received;
    private readonly double[] _own;
    private readonly int[] _narrow;
    private readonly int[] _wide;
    private readonly long[] _slots;
    private readonly double[] _wideSums;

    /// <param name="keys">Of this rank's items, in ascending order.</param>
    public SharedSums(Block block, long[] keys)
    {
        _world = block.World;
        int[] around = [.. new CellBox(new Index3(-1, -1, -1), new Index3(2, 2, 2)).Cells()
            .Select(block.NeighbourRank).Where(rank => rank >= 0 && rank != _world.Rank).Distinct().Order()];
        int[][] common = Array.ConvertAll(
            _world.Exchange(around, Array.ConvertAll(around, _ => keys), around),
            theirs => theirs.Select(key => Array.BinarySearch(keys, key)).Where(item => item >= 0).ToArray());
        _neighbours = [.. around.Where((_, n) => common[n].Length > 0)];
        _shared = Array.FindAll(common, items => items.Length > 0);

        long[] firstRanks = SpreadLeast(Array.ConvertAll(keys, _ => (long)_world.Rank));
        IsFirst = Array.ConvertAll(firstRanks, rank => rank == _world.Rank);
        bool[] isWide = FindWide(keys.Length);
        _wide = [.. Enumerable.Range(0, keys.Length).Where(item => isWide[item])];
        int[] led = Array.FindAll(_wide, item => IsFirst[item]);
        long next = Selection.SumOverLowerRanks(_world, led.Length);
        _slots = Array.ConvertAll(keys, _ => long.MaxValue);
        Array.ForEach(led, item => _slots[item] = next++);
        SpreadLeast(_slots);
        _wideSums = new double[_world.Sum((long)led.Length)];

        _shared = Array.ConvertAll(_shared, items => Array.FindAll(items, item => !isWide[item]));
        _narrow = [.. _shared.SelectMany(items => items).Distinct()];
        _own = new double[_narrow.Length];
        _sent = Array.ConvertAll(_shared, items => GC.AllocateArray<double>(items.Length, pinned: true));
        _received = Array.ConvertAll(_shared, items => GC.AllocateArray<double>(items.Length, pinned: true));
    }

    /// <summary>By item: true on just one of the ranks that know it.</summary>
    public bool[] IsFirst { get; }

    /// <summary>Replaces this rank's share of each item by the sum, which has the same bits on every rank.</summary>
    public void Sum(double[] values)
    {
        if (_narrow.Length > 0)
        {
            SumNarrow(values);
        }

        if (_wideSums.Length == 0)
        {
            return;
        }

        Array.Clear(_wideSums);
        foreach (int item in _wide)
        {
            _wideSums[_slots[item]] = values[item];
        }

        _world.AllReduce(_wideSums, Reduction.Sum);
        foreach (int item in _wide)
        {
            values[item] = _wideSums[_slots[item]];
        }
    }

    private void SumNarrow(double[] values)
    {
        for (int n = 0; n < _neighbours.Length; n++)
        {
            for (int link = 0; link < _shared[n].Length; link++)
            {
                _sent[n][link] = values[_shared[n][link]];
            }

            if (_shared[n].Length > 0)
            {
                _world.StartReceive(Unsafe.AsPointer(ref _received[n][0]), _shared[n].Length * sizeof(double), _neighbours[n]);
                _world.StartSend(Unsafe.AsPointer(ref _sent[n][0]), _shared[n].Length * sizeof(double), _neighbours[n]);
            }
        }

        _world.WaitAll();
        for (int n = 0; n < _narrow.Length; n++)
        {
            _own[n] = values[_narrow[n]];
            values[_narrow[n]] = 0;
        }

        // Every rank adds the shares in the order of their ranks.
        int lower = ~Array.BinarySearch(_neighbours, _world.Rank);
        for (int n = 0; n <= _neighbours.Length; n++)
        {
            int neighbour = n < lower ? n : n - 1;
            (int[] items, double[] shares) = n == lower ? (_narrow, _own) : (_shared[neighbour], _received[neighbour]);
            for (int link = 0; link < items.Length; link++)
            {
                values[items[link]] += shares[link];
            }
        }
    }

    // An item is wide if two ranks that know it are not neighbours. Along the chain between them, some rank has two such.
    private bool[] FindWide(int count)
    {
        long[] signs = new long[count];
        int[][] theirNeighbours = _world.Exchange(_neighbours, Array.ConvertAll(_neighbours, _ => _neighbours), _neighbours);
        for (int n = 0; n < _neighbours.Length; n++)
        {
            for (int other = 0; other < n; other++)
            {
                if (!theirNeighbours[n].Contains(_neighbours[other]))
                {
                    _shared[n].Intersect(_shared[other]).ToList().ForEach(item => signs[item] = -1);
                }
            }
        }

        return Array.ConvertAll(SpreadLeast(signs), sign => sign < 0);
    }

    private long[] SpreadLeast(long[] values)
    {
        bool changed;
        do
        {
            changed = false;
            long[][] theirs = Exchange(values);
            for (int n = 0; n < theirs.Length; n++)
            {
                for (int link = 0; link < theirs[n].Length; link++)
                {
                    ref long mine = ref values[_shared[n][link]];
                    changed |= theirs[n][link] < mine;
                    mine = Math.Min(mine, theirs[n][link]);
                }
            }
        }
        while (_world.Any(changed));
        return values;
    }

    private long[][] Exchange(long[] values) => _world.Exchange(
        _neighbours, Array.ConvertAll(_shared, items => Array.ConvertAll(items, item => values[item])), _neighbours);
}
