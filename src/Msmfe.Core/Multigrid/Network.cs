using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Multigrid;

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
