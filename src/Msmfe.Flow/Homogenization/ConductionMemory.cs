using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Flow.Homogenization;

/// <summary>Predicts the peak resident memory of a run for the conductivity, in bytes, as fitted to measured runs.</summary>
internal static class ConductionMemory
{
    // For each solid cell, at the peak of the multigrid's set-up: with aggregates that are boxes, and with free ones.
    private const int CellInBoxes = 200;
    private const int FreeCell = 350;

    /// <summary>Summed over the ranks, before any cell is read.</summary>
    public static long AtLeast(Problem problem, int ranks) =>
        ranks * MemoryEstimate.ForEachRank + OfBox(problem, problem.Grid.Cells.Product) + CellInBoxes * problem.LeastSolidCells;

    /// <summary>This rank's.</summary>
    public static long ForBody(Body body, bool joinsBoxes) => MemoryEstimate.ForEachRank
        + OfBox(body.Problem, body.Block.Padded.Count) + (long)body.Cells.Count * (joinsBoxes ? CellInBoxes : FreeCell);

    private static long OfBox(Problem problem, long cells) => cells * MemoryEstimate.ForBoxCell(problem);
}
