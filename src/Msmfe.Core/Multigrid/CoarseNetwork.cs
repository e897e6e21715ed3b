using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Multigrid;

/// <summary>A network that stores its edges' data, each as seen from the first node. The rank's own nodes come first.</summary>
internal sealed unsafe class CoarseNetwork<TNode, TEdge> : Network<TNode, TEdge>
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    public CoarseNetwork(
        RankLayout ranks, int owned, GhostNodes ghosts, Vec3* positions, TNode* nodeData, Edge* edges, TEdge* edgeData,
        int edgeCount)
        : base(ranks)
    {
        Owned = owned;
        Ghosts = ghosts;
        Count = ghosts.Count;
        EdgeCount = edgeCount;
        Positions = positions;
        NodeData = nodeData;
        Edges = edges;
        EdgeData = edgeData;
    }

    public int Owned { get; }

    public GhostNodes Ghosts { get; }

    public TNode* NodeData { get; }

    public TEdge* EdgeData { get; }

    public override Halo Halo => Ghosts.Halo;

    /// <summary>Collective. The positions of the rank's own nodes, followed by those of the ghosts.</summary>
    public static Vec3* WithGhostPositions(ReadOnlySpan<Vec3> own, GhostNodes ghosts, RankLayout ranks, Arena arena)
    {
        Vec3* positions = arena.Take<Vec3>(ghosts.Count);
        var all = new Span<Vec3>(positions, ghosts.Count);
        own.CopyTo(all);
        ghosts.Halo.Update(all);
        for (Side side = Side.XMinus; side <= Side.ZPlus; side++)
        {
            Vec3 shift = ranks.Shift(side);
            foreach (ref Vec3 position in all[ghosts.Across(side)])
            {
                position += shift;
            }
        }

        return positions;
    }

    /// <summary>
    /// From an edge's second node to its first. The ground's node is the first one's mirror image in the side. That is too far
    /// for a support inside the grid, which makes the level a rougher approximation there, but leaves it positive definite.
    /// </summary>
    [MethodImpl(Inline)]
    public Vec3 Arm(in Edge edge)
    {
        if (edge.Kind != EdgeKind.Ground)
        {
            return Positions[edge.From] - Positions[edge.To];
        }

        var side = (Side)edge.Side;
        int d = side.Axis();
        double boundary = side.IsUpper() ? Ranks.Lengths[d] : 0;
        return Vec3.Along(d, 2 * (Positions[edge.From][d] - boundary));
    }

    /// <summary>On one rank: an edge's second node, in place of its periodic image. For the ground, the first.</summary>
    public int OwnerOfEnd(Edge edge) =>
        edge.Kind switch { EdgeKind.Inner => edge.To, EdgeKind.Ground => edge.From, _ => Ghosts.RemoteOf(edge) };

    /// <summary>On one rank: the two nodes of each edge.</summary>
    public List<(int, int)> JoinedNodes()
    {
        var pairs = new List<(int, int)>(EdgeCount);
        for (int n = 0; n < EdgeCount; n++)
        {
            pairs.Add((Edges[n].From, OwnerOfEnd(Edges[n])));
        }

        return pairs;
    }

    public override void SumNodes(int* aggregates, TNode* sums)
    {
        for (int node = 0; node < Owned; node++)
        {
            if (aggregates[node] >= 0)
            {
                sums[aggregates[node]].Add(NodeData[node], 1);
            }
        }
    }

    public override void AddEdge(int edge, in Vec3 about, ref TEdge sum) =>
        sum.Add(EdgeData[edge], Positions[Edges[edge].From] - about);
}
