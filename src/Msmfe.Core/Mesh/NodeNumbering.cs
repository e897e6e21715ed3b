using Msmfe.Core.Parallel;

namespace Msmfe.Core.Mesh;

/// <summary>
/// Numbers the nodes at the corners of a block's solid cells, with x fastest. A vertex has the index and the place of the cell
/// whose lowest corner it is, and belongs to that cell's rank. Those on the grid's upper sides belong to the last rank.
/// Corner c lies at a cell's upper end along the axis d if bit d of c is set.
/// </summary>
internal sealed class NodeNumbering : Numbering
{
    private const int MostComponents = 3;

    // By place: the set of solid cells around the vertex, as in CornerGroups, and the number of its first node.
    private readonly byte[] _around;
    private readonly int[] _firstAt;

    // From a cell's place to those of its corners.
    private readonly int[] _cornerSteps;
    private readonly byte[] _groups;

    /// <summary>Collective.</summary>
    /// <param name="welded">
    /// Whether all cells around a vertex share one node. If not, only those do that a chain of faces joins there.
    /// </param>
    public NodeNumbering(CellNumbering cells, bool welded)
        : base(cells.Block)
    {
        Cells = cells;
        IsWelded = welded;
        _groups = welded ? new byte[CornerGroups.Groups.Length] : CornerGroups.Groups;
        CellBox owned = Block.Owned;
        Index3 strides = Block.Strides;
        _cornerSteps = [.. Enumerable.Range(0, 8).Select(c => (c & 1) + ((c >> 1) & 1) * strides.Y + (c >> 2) * strides.Z)];
        OwnedVertices = Block.IsIdle ? default : owned with
        {
            End = Index3.Of(d => owned.End[d] + (!Grid[d].IsPeriodic && owned.End[d] == Grid[d].Cells ? 1 : 0)),
        };
        _around = FindCellsAround();
        Block.CreateHalo(OwnedVertices, box => Block.Entries(box, null), sizeof(byte)).Update<byte>(_around);
        _firstAt = new int[_around.Length + 1];
        for (int place = 0; place < _around.Length; place++)
        {
            int groups = CornerGroups.Counts[_around[place]];
            _firstAt[place + 1] = _firstAt[place] + (welded ? Math.Min(1, groups) : groups);
        }

        Count = _firstAt[^1];
        var ghosts = new List<int>();
        Halo = Block.CreateHalo(OwnedVertices, NodesIn, MostComponents * sizeof(double), ghosts.AddRange);
        Ghosts = [.. ghosts.Order()];
        TotalCount = World.Sum((long)OwnedCount);
    }

    public CellNumbering Cells { get; }

    public bool IsWelded { get; }

    public CellBox OwnedVertices { get; }

    /// <summary>The cells that touch those vertices: the block's own, and the ghosts below it.</summary>
    public CellBox TouchingCells => Block.Padded with { End = Block.Owned.End };

    public override bool HasVoids => Cells.HasVoids;

    public override Halo Halo { get; }

    /// <summary>The corner's offset from its cell's lowest one.</summary>
    [MethodImpl(Inline)]
    public static Index3 Corner(int corner) => new(corner & 1, (corner >> 1) & 1, corner >> 2);

    /// <summary>The node at a corner of the solid cell at a place, which must be one of <see cref="TouchingCells"/>.</summary>
    [MethodImpl(Inline)]
    public int NodeOf(int place, int corner)
    {
        int vertex = place + _cornerSteps[corner];
        return _firstAt[vertex] + _groups[8 * _around[vertex] + 7 - corner];
    }

    /// <summary>The nodes of the vertex at a place, which follow each other.</summary>
    [MethodImpl(Inline)]
    public (int First, int End) NodesAt(int place) => (_firstAt[place], _firstAt[place + 1]);

    public override void VisitOwned(Action<long, int> visitKeyAndEntry)
    {
        foreach (Index3 start in OwnedRows())
        {
            int place = Block.Padded.Offset(start);
            for (int i = start.X; i < OwnedVertices.End.X; i++, place++)
            {
                for (int node = _firstAt[place]; node < _firstAt[place + 1]; node++)
                {
                    visitKeyAndEntry(4 * KeyOf(start with { X = i }) + node - _firstAt[place], node);
                }
            }
        }
    }

    private IEnumerable<Index3> OwnedRows() => Block.IsIdle ? [] : OwnedVertices.Layer(Side.XMinus).Cells();

    private byte[] FindCellsAround()
    {
        byte[] around = new byte[Block.Padded.Count];
        int[] entryAt = Cells.EntryAt;
        (_, int alongY, int alongZ) = Block.Strides;
        int length = OwnedVertices.Size.X;
        foreach (Index3 start in OwnedRows())
        {
            // The four cells at one x are above one vertex, and below the next.
            int first = Block.Padded.Offset(start);
            int below = FourCells(first - 1);
            for (int place = first; place < first + length; place++)
            {
                int above = FourCells(place);
                around[place] = (byte)(below | above << 1);
                below = above;
            }
        }

        return around;

        [MethodImpl(Inline)]
        int FourCells(int place) =>
            (entryAt[place - alongY - alongZ] < 0 ? 0 : 1) | (entryAt[place - alongZ] < 0 ? 0 : 4)
            | (entryAt[place - alongY] < 0 ? 0 : 16) | (entryAt[place] < 0 ? 0 : 64);
    }

    private int[] NodesIn(CellBox vertices)
    {
        var nodes = new List<int>();
        foreach (int place in Block.Entries(vertices, null))
        {
            for (int node = _firstAt[place]; node < _firstAt[place + 1]; node++)
            {
                nodes.Add(node);
            }
        }

        return [.. nodes];
    }
}
