using Msmfe.Model;
using Msmfe.Problems;

namespace Msmfe;

/// <summary>Predicts a solve's peak resident memory.</summary>
internal static class MemoryEstimate
{
    /// <summary>Bytes summed over the ranks. With no solid cells it is the floor that the box alone sets.</summary>
    public static long Bytes(Problem problem, long solidCells, int ranks) =>
        ranks * 60_000_000L + 8 * problem.Grid.Cells.Product + solidCells * (problem.Method == Method.Msmfe0 ? 800 : 500);

    public static long OnThisRank(Body body) => Bytes(body.Problem, body.Count, 1);
}
