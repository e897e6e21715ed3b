using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// Decides whether a level is factored, and so is the last. Plates and porous bodies have small separators, so quite large levels
/// of theirs are cheap to factor. They also gain most: aggregates represent slender parts poorly.
/// </summary>
/// <param name="Entries">The most blocks that the factor may have.</param>
/// <param name="Products">The most products of two blocks that making it may take.</param>
internal readonly unsafe record struct DirectBudget(double Entries, double Products)
{
    // About what a plane grid of n nodes takes: so many times n entries, and n^1.5 products. Few networks take less.
    private const double PlaneEntries = 8;
    private const double PlaneProducts = 8;

    /// <summary>Collective. No budget at all if the level is too large to be worth gathering onto one rank for a try.</summary>
    /// <param name="nodes">Of all ranks.</param>
    public static DirectBudget For(Network network, long nodes, CellNumbering cells, Tuning tuning)
    {
        // One rank factors while the others wait, so the budget follows one rank's work.
        long cellsOnARank = cells.TotalCount / cells.Block.Partition.ActiveRanks;
        double work = Math.Max(cellsOnARank, Math.Min(cells.TotalCount, tuning.SmallBlockCells));
        double slenderness = Slenderness(network);
        work *= Math.Clamp(slenderness * Math.Max(1, slenderness / tuning.LockingSlenderness), 1, tuning.MostDirectGrowth);
        var budget = new DirectBudget(
            Math.Min(tuning.DirectEntriesPerCell * work, tuning.MostDirectEntries), tuning.DirectProductsPerCell * work);
        bool mayFit = PlaneEntries * nodes <= budget.Entries && PlaneProducts * Math.Pow(nodes, 1.5) <= budget.Products;
        return mayFit && network.Ranks.Blocks.Product <= tuning.MostRanksGatheredToFactor ? budget : default;
    }

    /// <summary>Whether the level should move onto one rank, where <see cref="Allows"/> can tell.</summary>
    public bool IsWorthTrying => Entries > 0;

    /// <summary>Collective, for a network on one rank, which may have idle ones beside it.</summary>
    public bool Allows<TNode, TEdge>(CoarseNetwork<TNode, TEdge> network)
        where TNode : unmanaged, INodeData<TNode>
        where TEdge : unmanaged, IEdgeData<TEdge> =>
        IsWorthTrying
        && !network.Ranks.World.Any(EliminationOrder.Within(network.Owned, network.JoinedNodes(), Entries, Products) is null);

    // (length / depth)² of the contacts, as a geometric mean by weight. It is 1 for cubes, and less without any girth.
    private static double Slenderness(Network network)
    {
        const double most = 1e6;
        Span<double> sums = [0, 0];
        for (Edge* edge = network.Edges; edge < network.Edges + network.EdgeCount; edge++)
        {
            if (edge->Kind == EdgeKind.Inner && edge->Weight > 0)
            {
                Vec3 step = network.Positions[edge->To] - network.Positions[edge->From];
                double ratio = edge->Girth > 0 ? step.Dot(step) * edge->Weight / (12.0 * edge->Girth) : most;
                sums[0] += edge->Weight * Math.Log(Math.Clamp(ratio, 1 / most, most));
                sums[1] += edge->Weight;
            }
        }

        network.Ranks.World.AllReduce(sums, Reduction.Sum);
        return sums[1] > 0 ? Math.Exp(sums[0] / sums[1]) : 1;
    }
}
