using Msmfe.Cli.Runs;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using static System.FormattableString;

namespace Msmfe.Cli.Scaling;

/// <summary>Makes a problem's cells as many times more as its ranks. The body and the shape of its cells stay the same.</summary>
internal static class WeakGrowth
{
    public static StudySize Grow(ProblemOptions options, Problem problem, StudySize baseline, int ranks)
    {
        double growth = (double)ranks / baseline.Ranks;
        int parts = (int)Math.Round(Math.Cbrt(growth));
        Index3 cells = baseline.Cells;

        // An axis with one cell, as in plane strain, keeps it.
        int growing = Math.Max(1, Enumerable.Range(0, 3).Count(axis => cells[axis] > 1));
        var wanted = Index3.Of(axis => cells[axis] == 1 ? 1 : (int)Math.Round(cells[axis] * Math.Pow(growth, 1.0 / growing)));
        if (growth > 1 && problem.Fields.Count == 0 && Recount(options, problem.Grid, wanted) is { } settings)
        {
            return new StudySize(ranks, wanted, 1, settings);
        }

        return (long)parts * parts * parts * baseline.Ranks == ranks
            ? new StudySize(ranks, Index3.Of(axis => cells[axis] * parts), baseline.Refine * parts, [])
            : throw MsmfeException.BadInput(
                problem.Origin,
                "a grid with fields or listed nodes can only grow by splitting its cells, so a weak study needs ranks in the "
                + Invariant($"ratios 1 : 8 : 27. Try --ranks {baseline.Ranks},{8L * baseline.Ranks},{27L * baseline.Ranks}."));
    }

    /// <summary>The overrides that give the same box so many cells, if the file's way of stating its grid has any.</summary>
    private static string[]? Recount(ProblemOptions options, Grid grid, Index3 cells)
    {
        string count = Invariant($"grid.cells=[{cells.X}, {cells.Y}, {cells.Z}]");
        string spacing =
            Invariant($"grid.spacing=[{grid.X.Length / cells.X}, {grid.Y.Length / cells.Y}, {grid.Z.Length / cells.Z}]");
        string[][] candidates = [[count], [count, spacing]];
        return Array.Find(candidates, settings =>
        {
            try
            {
                Grid grown = ProblemFile.Load(options.ProblemPath, [.. options.Overrides, .. settings]).Grid;
                return Enumerable.Range(0, 3).All(axis => Math.Abs(grown[axis].Length / grid[axis].Length - 1) < 1e-12);
            }
            catch (MsmfeException)
            {
                return false;
            }
        });
    }
}
