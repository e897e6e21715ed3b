using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Multigrid;

internal enum EdgeKind : byte
{
    /// <summary>To a later node of this rank.</summary>
    Inner,

    /// <summary>
    /// To a ghost: another rank's node, or a periodic image. The owner of that node has the same edge in reverse.
    /// </summary>
    Ghost,

    /// <summary>To the ghost that is the node's own periodic image.</summary>
    Self,

    /// <summary>To the boundary, where the solution is prescribed.</summary>
    Ground,
}

/// <param name="Weight">How strongly the edge couples its two nodes.</param>
/// <param name="Girth">
/// For an inner edge: the weight times the squared radius of gyration of the contact between the nodes. Pairing avoids
/// contacts that are thin beside their length. An equation to which that does not matter gives infinity.
/// </param>
/// <param name="Side">
/// The side of the rank's block that the edge crosses; for an edge that starts at a cell, that cell's face.
/// </param>
internal readonly record struct Edge(int From, int To, float Weight, float Girth, EdgeKind Kind, byte Side);

/// <summary>What an equation keeps for a node. An aggregate gets the sum over its members.</summary>
internal interface INodeData<TSelf>
    where TSelf : unmanaged, INodeData<TSelf>
{
    void Add(in TSelf other, double times);
}

/// <summary>What an equation keeps for an edge, as seen from the position of its first node.</summary>
internal interface IEdgeData<TSelf>
    where TSelf : unmanaged, IEdgeData<TSelf>
{
    /// <summary>Adds an edge in parallel, whose first node lies at <paramref name="offset"/> from this one's.</summary>
    void Add(in TSelf other, Vec3 offset);

    void Scale(double factor);

    /// <summary>See <see cref="Edge.Girth"/>.</summary>
    double Girth();
}

/// <summary>
/// Nodes in space, coupled along edges. Joining nodes into aggregates leaves a network again, so this is the form of every
/// level of the multigrid.
/// </summary>
internal abstract unsafe class Network(RankLayout ranks)
{
    public RankLayout Ranks { get; } = ranks;

    /// <summary>Ghosts included. No edge starts at a ghost.</summary>
    public int Count { get; protected init; }

    /// <summary>In the solver's units. A periodic image has its own.</summary>
    public Vec3* Positions { get; protected init; }

    /// <summary>In the order of their first nodes.</summary>
    public Edge* Edges { get; protected init; }

    public int EdgeCount { get; protected init; }

    public abstract Halo Halo { get; }
}

/// <summary>A network with an equation's data on its nodes and edges.</summary>
internal abstract unsafe class Network<TNode, TEdge>(RankLayout ranks) : Network(ranks)
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    /// <summary>Adds each of the rank's own nodes to its aggregate, if it has one.</summary>
    public abstract void SumNodes(int* aggregates, TNode* sums);

    /// <summary>Adds an edge to a coarse one whose first node lies at <paramref name="about"/>.</summary>
    public abstract void AddEdge(int edge, in Vec3 about, ref TEdge sum);
}
