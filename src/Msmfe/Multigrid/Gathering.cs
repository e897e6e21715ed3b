using System.Runtime.Intrinsics;
using Msmfe.Geometry;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>
/// Moves a level from each cube of neighbouring ranks onto the cube's first rank, its leader. Messages then stay few and
/// large on the coarse levels, and nodes that a cut had parted can be joined.
/// </summary>
internal sealed unsafe class Gathering : ICoarseSolver
{
    private readonly RankLayout _ranks;
    private readonly int _width;
    private readonly int _owned;
    private readonly int _leader;
    private readonly int[] _members = [];
    private readonly int[] _firsts = [0];
    private readonly ProfileEntry _traffic;

    /// <summary>Collective.</summary>
    /// <param name="width">The ranks along an edge of a cube.</param>
    public Gathering(CoarseNetwork network, int width, ProfileEntry traffic, Arena arena, Arena networkMemory)
    {
        (_ranks, _width, _owned, _traffic) = (network.Ranks, width, network.Owned, traffic);
        Forces = arena.Take<Vector256<float>>(_owned + 1);
        Motions = arena.Take<Vector256<float>>(_owned + 1);
        Spare = _owned;
        Index3 corner = Index3.Of(d => _ranks.Position[d] / width * width);
        _leader = _ranks.IsIdle ? -1 : _ranks.RankAt(corner);
        ICommunicator world = _ranks.World;
        Leaders = world.Split(_leader == world.Rank);
        if (_ranks.IsIdle)
        {
            return;
        }

        if (Leaders is not null)
        {
            var cube = new CellBox(corner, Index3.Of(d => Math.Min(corner[d] + width, _ranks.Blocks[d])));
            _members = [.. cube.Cells().Select(_ranks.RankAt)];
        }

        Vec3[][] positions = world.Exchange([_leader], [new Span<Vec3>(network.Positions, _owned).ToArray()], _members);
        _firsts = new int[_members.Length + 1];
        for (int m = 0; m < _members.Length; m++)
        {
            _firsts[m + 1] = _firsts[m] + positions[m].Length;
        }

        int first = world.Exchange(_members, Array.ConvertAll(_firsts[..^1], value => new[] { value }), [_leader])[0][0];
        (Edge[] edges, Spring[] springs) = Renumber(network, first);
        Matter[][] matter = world.Exchange([_leader], [new Span<Matter>(network.Matter, _owned).ToArray()], _members);
        Edge[][] allEdges = world.Exchange([_leader], [edges], _members);
        Spring[][] allSprings = world.Exchange([_leader], [springs], _members);
        if (Leaders is not null)
        {
            RankLayout layout = _ranks with { World = Leaders, Blocks = Index3.Of(d => (_ranks.Blocks[d] + width - 1) / width) };
            Gathered = Merge(layout, positions, matter, allEdges, allSprings, networkMemory);
        }
    }

    /// <summary>Null but on the leaders.</summary>
    public ICommunicator? Leaders { get; }

    /// <summary>Null but on the leaders.</summary>
    public CoarseNetwork? Gathered { get; }

    /// <summary>The solver of <see cref="Gathered"/>.</summary>
    public ICoarseSolver? Inner { get; set; }

    public Vector256<float>* Forces { get; }

    public Vector256<float>* Motions { get; }

    public int Spare { get; }

    public void Solve()
    {
        Move(toLeader: true);
        Inner?.Solve();
        Move(toLeader: false);
    }

    private static CoarseNetwork Merge(
        RankLayout layout, Vec3[][] positions, Matter[][] matter, Edge[][] edges, Spring[][] springs, Arena arena)
    {
        List<(int, int)>[] crossings = GhostNodes.NoCrossings();
        var own = new List<Vec3>();
        int count = 0;
        for (int m = 0; m < edges.Length; m++)
        {
            own.AddRange(positions[m]);
            count += edges[m].Length;
            foreach (Edge edge in edges[m])
            {
                if (edge.Kind is EdgeKind.Ghost or EdgeKind.Self)
                {
                    crossings[edge.Side].Add((edge.From, edge.To));
                }
            }
        }

        var ghosts = new GhostNodes(layout, own.Count, crossings);
        Edge* allEdges = arena.Take<Edge>(count);
        Spring* allSprings = arena.Take<Spring>(count);
        Matter* allMatter = arena.Take<Matter>(own.Count);
        for (int m = 0, next = 0, node = 0; m < edges.Length; node += matter[m++].Length)
        {
            matter[m].CopyTo(new Span<Matter>(allMatter + node, matter[m].Length));
            springs[m].CopyTo(new Span<Spring>(allSprings + next, springs[m].Length));
            foreach (Edge edge in edges[m])
            {
                bool crosses = edge.Kind is EdgeKind.Ghost or EdgeKind.Self;
                allEdges[next++] = crosses ? edge with { To = ghosts.Find(edge.Side, edge.To) } : edge;
            }
        }

        Vec3* allPositions = CoarseNetwork.WithGhostPositions([.. own], ghosts, layout, arena);
        return new CoarseNetwork(layout, own.Count, ghosts, allPositions, allMatter, allEdges, allSprings, count);
    }

    // Gives both ends of each edge their numbers on their leaders. An edge between two members is kept by the earlier one.
    private (Edge[], Spring[]) Renumber(CoarseNetwork network, int first)
    {
        int[] numbers = new int[network.Count];
        for (int node = 0; node < _owned; node++)
        {
            numbers[node] = first + node;
        }

        network.Halo.Update<int>(numbers);
        var edges = new Edge[network.EdgeCount];
        var springs = new Spring[network.EdgeCount];
        int count = 0;
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            var side = (Side)edge.Side;
            bool withinCube = edge.Kind == EdgeKind.Ghost && !_ranks.IsOuter(side)
                && _ranks.Position[side.Axis()] / _width == (_ranks.Position[side.Axis()] + side.Sign()) / _width;
            if (!withinCube || side.IsUpper())
            {
                springs[count] = network.Springs[n];
                edges[count++] = edge with
                {
                    From = numbers[edge.From],
                    To = edge.To < 0 ? -1 : numbers[edge.To],
                    Kind = withinCube ? EdgeKind.Inner : edge.Kind,
                };
            }
        }

        return (edges[..count], springs[..count]);
    }

    private void Move(bool toLeader)
    {
        using var timing = _traffic.Time();
        Vector256<float>* own = toLeader ? Forces : Motions;
        if (Inner is null)
        {
            Start(own, _owned, _leader, send: toLeader);
        }
        else
        {
            Vector256<float>* all = toLeader ? Inner.Forces : Inner.Motions;
            for (int m = 1; m < _members.Length; m++)
            {
                Start(all + _firsts[m], _firsts[m + 1] - _firsts[m], _members[m], send: !toLeader);
            }

            Vector256<float>* source = toLeader ? own : all, target = toLeader ? all : own;
            new Span<Vector256<float>>(source, _owned).CopyTo(new Span<Vector256<float>>(target, _owned));
        }

        _ranks.World.WaitAll();
    }

    private void Start(Vector256<float>* nodes, int count, int rank, bool send)
    {
        if (count > 0 && send)
        {
            _ranks.World.StartSend(nodes, count * sizeof(Vector256<float>), rank);
            _traffic.CountMessage(count * sizeof(Vector256<float>));
        }
        else if (count > 0)
        {
            _ranks.World.StartReceive(nodes, count * sizeof(Vector256<float>), rank);
        }
    }
}
