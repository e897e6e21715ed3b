using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Connectivity;

/// <summary>
/// The connected parts of the solid. Arrays about pieces are indexed by this rank's fragments.
/// </summary>
internal sealed class Pieces
{
    private readonly Block _block;

    /// <summary>Collective.</summary>
    /// <param name="welded">Whether edges and corners join cells, as faces do. A fragment may then have no cell.</param>
    public Pieces(CellNumbering cells, bool welded = false)
    {
        _block = cells.Block;
        if (welded && cells.HasVoids)
        {
            (FragmentAt, Fragments) = WeldedFragments.Of(cells);
            return;
        }

        (FragmentAt, List<int> firsts) = cells.HasVoids ? JoinCells(cells).Number() : Whole(_block);
        long[] keys = [.. firsts.ConvertAll(place => Grid.Box.Key(_block.Padded.At(place)))];
        Fragments = new Fragments(_block, keys, side => _block.Owned.Rim(side, _block.Padded, FragmentAt));
    }

    /// <summary>A piece's key is that of its first cell, whatever the partition.</summary>
    public Fragments Fragments { get; }

    /// <summary>By place; -1 for voids and ghosts.</summary>
    public int[] FragmentAt { get; }

    private Grid Grid => _block.Grid;

    /// <summary>Of a cell that this rank owns.</summary>
    public int FragmentOf(Index3 cell) => FragmentAt[_block.Padded.Offset(cell)];

    /// <summary>From a fragment's cells to where they lie when its piece is unbroken by periodic sides.</summary>
    public Vec3 Shift(int fragment) => Distance(Fragments.Periods[fragment]);

    public Vec3 Distance(Index3 periods) => new(periods.X * Grid.X.Length, periods.Y * Grid.Y.Length, periods.Z * Grid.Z.Length);

    /// <summary>Collective. Of the pieces that pass a test: how many there are, and the first one's key.</summary>
    public (long Count, long FirstKey) Find(Func<int, bool> test)
    {
        long count = 0;
        long first = long.MaxValue;
        for (int fragment = 0; fragment < Fragments.Count; fragment++)
        {
            if (Fragments.IsFirst[fragment] && test(fragment))
            {
                count++;
                first = Math.Min(first, Fragments.Keys[fragment]);
            }
        }

        return (_block.World.Sum(count), _block.World.Min(first));
    }

    /// <summary>Collective. The number of cells in each piece.</summary>
    public double[] CountCells()
    {
        double[] cells = new double[Fragments.Count];
        foreach (int fragment in FragmentAt)
        {
            if (fragment >= 0)
            {
                cells[fragment]++;
            }
        }

        new Selection(Fragments, Fragments.Each(_ => true)).Sum(cells, 1);
        return cells;
    }

    /// <summary>Collective. The key of the largest piece that passes a test.</summary>
    public long Largest(double[] cells, Func<int, bool> test)
    {
        double most = _block.World.Max(cells.Where((_, fragment) => test(fragment)).DefaultIfEmpty().Max());
        return Find(fragment => test(fragment) && cells[fragment] == most).FirstKey;
    }

    private static (int[] FragmentAt, List<int> Firsts) Whole(Block block)
    {
        int[] fragmentAt = GC.AllocateUninitializedArray<int>((int)block.Padded.Count);
        Array.Fill(fragmentAt, -1);
        if (block.IsIdle)
        {
            return (fragmentAt, []);
        }

        foreach (Index3 rowStart in block.Owned.Layer(Side.XMinus).Cells())
        {
            Array.Clear(fragmentAt, block.Padded.Offset(rowStart), block.Owned.Size.X);
        }

        return (fragmentAt, [block.Padded.Offset(block.Owned.Start)]);
    }

    // Cells next to each other along x form a run. Two runs side by side are joined once, where their overlap begins.
    private static DisjointSets JoinCells(CellNumbering cells)
    {
        CellBox owned = cells.Block.Owned;
        CellBox padded = cells.Block.Padded;
        Index3 strides = cells.Block.Strides;
        int[] entryAt = cells.EntryAt;
        var sets = new DisjointSets(padded.Count);
        for (int k = owned.Start.Z; k < owned.End.Z; k++)
        {
            for (int j = owned.Start.Y; j < owned.End.Y; j++)
            {
                int start = padded.Offset(new Index3(owned.Start.X, j, k));
                int end = start + owned.Size.X;
                for (int place = start, run = start; place < end; place++)
                {
                    if (entryAt[place] < 0)
                    {
                        run = place + 1;
                        continue;
                    }

                    sets.Add(place, run);
                    if (j > owned.Start.Y)
                    {
                        JoinIfNew(place, place - strides.Y, place == run);
                    }

                    if (k > owned.Start.Z)
                    {
                        JoinIfNew(place, place - strides.Z, place == run);
                    }
                }
            }
        }

        return sets;

        [MethodImpl(Inline)]
        void JoinIfNew(int place, int beside, bool startsRun)
        {
            if (entryAt[beside] >= 0 && (startsRun || entryAt[beside - 1] < 0))
            {
                sets.Join(place, beside);
            }
        }
    }
}
