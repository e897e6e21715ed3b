using Msmfe.Core.Memory;
using Msmfe.Core.Profiling;
using Msmfe.Core.Solvers;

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

/// <summary>A coarse level's operator A, and the block diagonal D that its smoother inverts.</summary>
internal unsafe interface ICoarseOperator
{
    /// <summary>Collective. y ← y − A x, on the rank's own nodes. It fills the ghosts of x, and may spoil those of y.</summary>
    void SubtractProduct(float* x, float* y);

    /// <summary>One over an entry of D's diagonal, or zero for a value that only pads.</summary>
    float InverseDiagonal(long index);

    /// <summary>result ← D⁻¹ r, on the rank's own nodes.</summary>
    void Scale(float* r, float* result);

    /// <summary>One step of <see cref="Chebyshev"/>: new = keep·step + gain·D⁻¹r, x ← x + new + pending·step, step ← new.</summary>
    void Smooth(float keep, float gain, float pending, float* r, float* step, float* x);
}
