using Msmfe.Core.Parallel;

namespace Msmfe.Core.Mesh;

/// <summary>
/// One rank's share of the grid, with one layer of ghost cells all round, so that every vertex of an owned cell sees
/// its eight cells. Ghosts past a periodic side have the indices -1 and n; past any other side they are outside.
/// </summary>
internal sealed class Block
{
    public Block(Grid grid, Partition partition, ICommunicator world)
    {
        Grid = grid;
        Partition = partition;
        World = world;
        Owned = partition.BlockOf(world.Rank);
        Padded = IsIdle ? default : new CellBox(Owned.Start - new Index3(1, 1, 1), Owned.End + new Index3(1, 1, 1));
        Strides = new Index3(1, Padded.Size.X, Padded.Size.X * Padded.Size.Y);
    }

    public Grid Grid { get; }

    public Partition Partition { get; }

    public ICommunicator World { get; }

    public CellBox Owned { get; }

    /// <summary>A cell's "place" is its offset in this box.</summary>
    public CellBox Padded { get; }

    /// <summary>From a cell's place to that of its upper neighbours.</summary>
    public Index3 Strides { get; }

    public bool IsIdle => Owned.Count == 0;

    /// <summary>The padded box less the layers that lie outside.</summary>
    public CellBox Inside => IsIdle ? default : new(
        Index3.Of(d => Grid[d].IsPeriodic ? Padded.Start[d] : Math.Max(Padded.Start[d], 0)),
        Index3.Of(d => Grid[d].IsPeriodic ? Padded.End[d] : Math.Min(Padded.End[d], Grid[d].Cells)));

    /// <summary>The cells of a box that touch a side of the grid.</summary>
    public CellBox AlongSide(CellBox box, Side side)
    {
        int axis = side.Axis();
        int layer = side.IsUpper() ? Grid[axis].Cells - 1 : 0;
        bool touches = box.Start[axis] <= layer && layer < box.End[axis];
        return touches ? new CellBox(box.Start.With(axis, layer), box.End.With(axis, layer + 1)) : default;
    }

    /// <summary>The rank that lies in a direction with components from -1 to 1; -1 if there is none.</summary>
    public int NeighbourRank(Index3 direction)
    {
        Index3 at = Partition.PositionOf(World.Rank) + direction;
        Index3 blocks = Partition.Blocks;
        for (int d = 0; d < 3; d++)
        {
            if (IsIdle || (!Grid[d].IsPeriodic && (uint)at[d] >= blocks[d]))
            {
                return -1;
            }

            at = at.With(d, (at[d] + blocks[d]) % blocks[d]);
        }

        return Partition.RankAt(at);
    }

    /// <summary>
    /// The halo of a vector that holds the cell at each place at <c>entries[place]</c>, or not at all if negative.
    /// </summary>
    /// <param name="entries">Null if the vector has an entry for every place.</param>
    public Halo CreateHalo(int[]? entries, int largestEntry) => CreateHalo(Owned, box => Entries(box, entries), largestEntry);

    /// <summary>The halo of a vector that may have any number of entries at a place.</summary>
    /// <param name="owned">The places whose entries this rank owns. They may reach into the layer that lies outside.</param>
    /// <param name="onGhosts">Is shown the entries that each neighbour fills.</param>
    public Halo CreateHalo(CellBox owned, Func<CellBox, int[]> entriesIn, int largestEntry, Action<int[]>? onGhosts = null)
    {
        var links = new List<HaloLink>();
        foreach (Index3 direction in new CellBox(new Index3(-1, -1, -1), new Index3(2, 2, 2)).Cells())
        {
            int rank = direction == default ? -1 : NeighbourRank(direction);
            if (rank < 0)
            {
                links.Add(new HaloLink(rank, [], []));
                continue;
            }

            var rim = new CellBox(
                Index3.Of(d => direction[d] > 0 ? owned.End[d] - 1 : owned.Start[d]),
                Index3.Of(d => direction[d] < 0 ? owned.Start[d] + 1 : owned.End[d]));
            var ghosts = new CellBox(rim.Start + direction, rim.End + direction);
            links.Add(new HaloLink(rank, entriesIn(rim), entriesIn(ghosts)));
            onGhosts?.Invoke(links[^1].Received);
        }

        return new Halo(World, [.. links], largestEntry);
    }

    /// <summary>The entries of a box within the padded one, or its places if <paramref name="entries"/> is null.</summary>
    public int[] Entries(CellBox box, int[]? entries)
    {
        var found = new List<int>();
        foreach (Index3 cell in box.Cells())
        {
            int entry = entries is null ? Padded.Offset(cell) : entries[Padded.Offset(cell)];
            if (entry >= 0)
            {
                found.Add(entry);
            }
        }

        return [.. found];
    }
}
