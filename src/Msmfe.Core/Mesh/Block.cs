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

    /// <summary>
    /// The halo of a vector that may have any number of entries at a place. It crosses the faces along x, then y, then z. Each
    /// round passes on the ghosts of those before it, so six messages fill the edges and corners too.
    /// </summary>
    /// <param name="owned">The places whose entries this rank owns. They may reach into the layer that lies outside.</param>
    /// <param name="onGhosts">Is shown the entries that each neighbour fills.</param>
    public Halo CreateHalo(CellBox owned, Func<CellBox, int[]> entriesIn, int largestEntry, Action<int[]>? onGhosts = null)
    {
        var rounds = new HaloLink[3][];
        CellBox filled = owned;
        for (int axis = 0; axis < 3; axis++)
        {
            HaloLink lower = Link(axis, -1, owned.Start[axis]);
            HaloLink upper = Link(axis, 1, owned.End[axis] - 1);
            rounds[axis] = [lower, upper];
            filled = new CellBox(
                filled.Start.With(axis, owned.Start[axis] - (lower.Rank < 0 ? 0 : 1)),
                filled.End.With(axis, owned.End[axis] + (upper.Rank < 0 ? 0 : 1)));
        }

        return new Halo(World, rounds, largestEntry);

        HaloLink Link(int axis, int sign, int rim)
        {
            int rank = NeighbourRank(default(Index3).With(axis, sign));
            if (rank < 0)
            {
                return new HaloLink(rank, [], []);
            }

            int[] Layer(int at) => entriesIn(new CellBox(filled.Start.With(axis, at), filled.End.With(axis, at + 1)));
            var link = new HaloLink(rank, Layer(rim), Layer(rim + sign));
            onGhosts?.Invoke(link.Received);
            return link;
        }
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
