using Msmfe.Core.Parallel;

namespace Msmfe.Core.Mesh;

/// <summary>Numbers the entries of all ranks with x fastest over the whole grid, so that the partition does not matter.</summary>
internal static class GlobalNumbers
{
    /// <summary>Collective. By entry, ghosts included.</summary>
    public static long[] Of(CellNumbering cells) =>
        Of(cells, cells.Block.Owned, place => (cells.EntryAt[place], cells.EntryAt[place] < 0 ? -1 : cells.EntryAt[place] + 1));

    /// <inheritdoc cref="Of(CellNumbering)"/>
    public static long[] Of(NodeNumbering nodes) => Of(nodes, nodes.OwnedVertices, nodes.NodesAt);

    // A layer at a time. A run is one rank's part of one row.
    private static long[] Of(Numbering entries, CellBox owned, Func<int, (int First, int End)> entriesAt)
    {
        Block block = entries.Block;
        int across = block.Partition.Blocks.X;
        int column = block.Partition.PositionOf(block.World.Rank).X;
        long[] numbers = new long[entries.Count];
        long[] runs = new long[across * (block.Grid.Y.Cells + 1)];
        long next = 0;
        for (int k = 0; k <= block.Grid.Z.Cells; k++)
        {
            bool isOwn = k >= owned.Start.Z && k < owned.End.Z;
            CellBox layer = isOwn ? new CellBox(owned.Start.With(2, k), owned.End.With(2, k + 1)) : default;
            Array.Clear(runs);
            foreach (Index3 at in layer.Cells())
            {
                (int first, int end) = entriesAt(block.Padded.Offset(at));
                runs[across * at.Y + column] += end - first;
            }

            block.World.AllReduce(runs, Reduction.Sum);
            for (int run = 0; run < runs.Length; run++)
            {
                long length = runs[run];
                runs[run] = next;
                next += length;
            }

            foreach (Index3 at in layer.Cells())
            {
                (int first, int end) = entriesAt(block.Padded.Offset(at));
                for (int entry = first; entry < end; entry++)
                {
                    numbers[entry] = runs[across * at.Y + column]++;
                }
            }
        }

        entries.Halo.Update<long>(numbers);
        return numbers;
    }
}
