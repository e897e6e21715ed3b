using Msmfe.Model;
using Msmfe.Problems;
using Msmfe.Results;

namespace Msmfe;

/// <summary>Predicts a solve's peak resident memory.</summary>
internal static class MemoryEstimate
{
    /// <summary>Bytes summed over the ranks. With no solid cells it is the floor that the box alone sets.</summary>
    public static long Bytes(Problem problem, long solidCells, int ranks) =>
        ranks * 60_000_000L + 8 * problem.Grid.Cells.Product + solidCells * (problem.Method == Method.Msmfe0 ? 800 : 500);

    /// <summary>What the solver for nearly incompressible materials adds: its Krylov basis, and the pressures.</summary>
    public static long ForPressures(ModelSummary model) =>
        model.NearlyIncompressibleCells == 0 ? 0 : 140 * model.Unknowns + 1050 * model.NearlyIncompressibleCells;

    // The pressures are taken to be shared out like the solid.
    public static long OnThisRank(Body body, ModelSummary model) =>
        Bytes(body.Problem, body.Count, 1) + (long)((double)body.OwnedCount / model.SolidCells * ForPressures(model));
}
