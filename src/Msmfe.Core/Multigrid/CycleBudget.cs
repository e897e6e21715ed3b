using Msmfe.Core.Mesh;
using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// Decides which levels may run two cycles. A second cycle doubles the cost of all the levels below, so it is allowed only
/// while the level then costs less than a share of the finest one, both in all and on its busiest rank. The share falls
/// from level to level, which bounds the whole cycle's cost. Costs are counted in nodes and edges.
/// </summary>
/// <param name="Visits">To this level, in one iteration.</param>
internal readonly record struct CycleBudget(int Level, long Visits, double Total, double OnARank, Tuning Tuning)
{
    // The finest level has a node and three edges for each cell.
    private const int CostOfACell = 4;

    /// <summary>The budget of the first coarse level.</summary>
    public static CycleBudget For(CellNumbering cells, Tuning tuning)
    {
        double perCell = tuning.BudgetShare * CostOfACell;
        long cellsOnARank = cells.TotalCount / cells.Block.Partition.ActiveRanks;
        return new CycleBudget(
            Level: 1,
            Visits: 1,
            Total: perCell * (cells.TotalCount + tuning.BudgetExtraCells),
            OnARank: perCell * Math.Max(tuning.SmallBlockCells, cellsOnARank),
            tuning);
    }

    public bool AllowsTwice(long cost, long ranks)
    {
        double inAll = cost + Tuning.CallCost;
        double onARank = cost / ranks + (ranks > 1 ? Tuning.MessageRoundCost : 0);
        return 2 * inAll <= Total && 2 * onARank <= OnARank;
    }

    /// <summary>The budget for one visit to the next level.</summary>
    public CycleBudget Next(bool twice)
    {
        int cycles = twice ? 2 : 1;
        return new CycleBudget(
            Level + 1, Visits * cycles, Total * Tuning.BudgetDecay / cycles, OnARank * Tuning.BudgetDecay / cycles, Tuning);
    }
}
