using Msmfe.Core.Mesh;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// Decides which levels may run two cycles. A second cycle doubles the cost of all the levels below, so it is allowed only
/// while the level then costs less than a share of the finest one, both in all and on its busiest rank. The share falls
/// from level to level, which bounds the whole cycle's cost. Costs are counted in nodes and edges.
/// </summary>
internal readonly record struct CycleBudget(int Level, double Total, double OnARank)
{
    private const double Share = 0.7;
    private const double Decay = 0.93;

    // What a call costs, and what a round of messages costs.
    private const double Overhead = 50;
    private const double Latency = 20_000;

    // Smaller blocks get the budget of this one, so that adding ranks to a small problem does not weaken its cycle.
    private const double SmallBlock = 64 * 64 * 64;

    // The finest level has a node and three edges for each cell.
    public static CycleBudget For(CellNumbering cells) => new(
        Level: 1,
        Total: Share * 4 * (cells.TotalCount + 1000),
        OnARank: Share * 4 * Math.Max(SmallBlock, cells.TotalCount / cells.Block.Partition.ActiveRanks));

    public bool AllowsTwice(long cost, long ranks) =>
        2 * (cost + Overhead) <= Total && 2 * (cost / ranks + (ranks > 1 ? Latency : 0)) <= OnARank;

    public CycleBudget Next(bool twice) => new(Level + 1, Total * Decay / (twice ? 2 : 1), OnARank * Decay / (twice ? 2 : 1));
}
