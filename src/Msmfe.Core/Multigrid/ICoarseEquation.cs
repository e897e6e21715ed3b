using Msmfe.Core.Memory;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Multigrid;

/// <summary>What an equation supplies, so that <see cref="Hierarchy{TNode, TEdge}"/> can build its coarse levels.</summary>
internal interface ICoarseEquation<TNode, TEdge>
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    /// <summary>The floats of a node in a coarse vector: at most eight.</summary>
    int ValuesPerNode { get; }

    ICoarseOperator CreateOperator(CoarseNetwork<TNode, TEdge> network, ProfileEntry traffic, Arena arena);

    /// <summary>For the last level, which is small and lies on one rank.</summary>
    ICoarseSolver CreateDirectSolver(CoarseNetwork<TNode, TEdge> network, ProfileEntry time, Arena arena);

    /// <summary>Between the first <paramref name="count"/> nodes of a network and their aggregates.</summary>
    Transfer CreateTransfer(Network network, int count, Aggregation aggregation, Arena arena);
}
