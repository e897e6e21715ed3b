using System.Runtime.InteropServices;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// Moves a level from each cube of neighbouring ranks onto the cube's first rank, its leader. Messages then stay few and
/// large on the coarse levels, and nodes that a cut had parted can be joined.
/// </summary>
internal sealed unsafe class Gathering<TNode, TEdge> : ICoarseSolver
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    private readonly RankLayout _ranks;
    private readonly int _width;
    private readonly int _owned;
    private readonly int _values;
    private readonly int _leader;
    private readonly ProfileEntry _traffic;

    // On a leader: the ranks of its cube, itself first, and where each one's nodes start in the gathered level.
    private readonly int[] _members = [];
    private readonly int[] _firsts = [0];

    /// <summary>Collective.</summary>
    /// <param name="width">The ranks along an edge of a cube.</param>
    /// <param name="values">The floats of a node in a vector.</param>
    public Gathering(
        CoarseNetwork<TNode, TEdge> network, int width, int values, ProfileEntry traffic, Arena arena, Arena networkMemory)
    {
        _values = values;
        _ranks = network.Ranks;
        _width = width;
        _owned = network.Owned;
        _traffic = traffic;
        RightHandSide = arena.Take<float>(values * (_owned + 1L));
        Solution = arena.Take<float>(values * (_owned + 1L));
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

        // The leader tells each member the new number of its first node.
        int first = world.Exchange(_members, Array.ConvertAll(_firsts[..^1], value => new[] { value }), [_leader])[0][0];
        (Edge[] edges, TEdge[] edgeData) = Renumber(network, first);
        TNode[][] nodeData = world.Exchange([_leader], [new Span<TNode>(network.NodeData, _owned).ToArray()], _members);
        Edge[][] allEdges = world.Exchange([_leader], [edges], _members);
        TEdge[][] allEdgeData = world.Exchange([_leader], [edgeData], _members);
        if (Leaders is not null)
        {
            RankLayout layout = _ranks with { World = Leaders, Blocks = _ranks.Cubes(width) };
            Gathered = Merge(layout, positions, nodeData, allEdges, allEdgeData, networkMemory);
        }
    }

    /// <summary>Null but on the leaders.</summary>
    public ICommunicator? Leaders { get; }

    /// <summary>Null but on the leaders.</summary>
    public CoarseNetwork<TNode, TEdge>? Gathered { get; }

    /// <summary>The solver of <see cref="Gathered"/>.</summary>
    public ICoarseSolver? Inner { get; set; }

    public float* RightHandSide { get; }

    public float* Solution { get; }

    public int Spare { get; }

    public void Solve()
    {
        Move(toLeader: true);
        Inner?.Solve();
        Move(toLeader: false);
    }

    private static CoarseNetwork<TNode, TEdge> Merge(
        RankLayout layout, Vec3[][] positions, TNode[][] nodeData, Edge[][] edges, TEdge[][] edgeData, Arena arena)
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
        TEdge* allEdgeData = arena.Take<TEdge>(count);
        TNode* allNodeData = arena.Take<TNode>(own.Count);
        int next = 0;
        int node = 0;
        for (int m = 0; m < edges.Length; m++)
        {
            nodeData[m].CopyTo(new Span<TNode>(allNodeData + node, nodeData[m].Length));
            node += nodeData[m].Length;
            edgeData[m].CopyTo(new Span<TEdge>(allEdgeData + next, edgeData[m].Length));
            foreach (Edge edge in edges[m])
            {
                bool crosses = edge.Kind is EdgeKind.Ghost or EdgeKind.Self;
                allEdges[next++] = crosses ? edge with { To = ghosts.Find(edge.Side, edge.To) } : edge;
            }
        }

        Vec3* allPositions = CoarseNetwork<TNode, TEdge>.WithGhostPositions([.. own], ghosts, layout, arena);
        return new CoarseNetwork<TNode, TEdge>(
            layout, own.Count, ghosts, allPositions, allNodeData, allEdges, allEdgeData, count);
    }

    // Gives both ends of each edge their numbers on their leaders. An edge between two members is kept by the earlier one.
    private (Edge[], TEdge[]) Renumber(CoarseNetwork<TNode, TEdge> network, int first)
    {
        int[] numbers = new int[network.Count];
        for (int node = 0; node < _owned; node++)
        {
            numbers[node] = first + node;
        }

        network.Halo.Update<int>(numbers);
        var edges = new Edge[network.EdgeCount];
        var edgeData = new TEdge[network.EdgeCount];
        int count = 0;
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            var side = (Side)edge.Side;
            bool withinCube = edge.Kind == EdgeKind.Ghost && !_ranks.IsOuter(side)
                && _ranks.Position[side.Axis()] / _width == (_ranks.Position[side.Axis()] + side.Sign()) / _width;
            if (!withinCube || side.IsUpper())
            {
                edgeData[count] = network.EdgeData[n];
                edges[count++] = edge with
                {
                    From = numbers[edge.From],
                    To = edge.To < 0 ? -1 : numbers[edge.To],
                    Kind = withinCube ? EdgeKind.Inner : edge.Kind,
                };
            }
        }

        return (edges[..count], edgeData[..count]);
    }

    // Right-hand sides go to the leader, and solutions come back.
    private void Move(bool toLeader)
    {
        using var timing = _traffic.Time();
        float* own = toLeader ? RightHandSide : Solution;
        if (Inner is null)
        {
            Start(own, _owned, _leader, send: toLeader);
        }
        else
        {
            float* all = toLeader ? Inner.RightHandSide : Inner.Solution;
            for (int m = 1; m < _members.Length; m++)
            {
                Start(all + (long)_values * _firsts[m], _firsts[m + 1] - _firsts[m], _members[m], send: !toLeader);
            }

            float* source = toLeader ? own : all;
            float* target = toLeader ? all : own;
            NativeMemory.Copy(source, target, (nuint)Bytes(_owned));
        }

        _ranks.World.WaitAll();
    }

    private int Bytes(int nodes) => checked(nodes * _values * sizeof(float));

    private void Start(float* nodes, int count, int rank, bool send)
    {
        if (count > 0 && send)
        {
            _ranks.World.StartSend(nodes, Bytes(count), rank);
            _traffic.CountMessage(Bytes(count));
        }
        else if (count > 0)
        {
            _ranks.World.StartReceive(nodes, Bytes(count), rank);
        }
    }
}
