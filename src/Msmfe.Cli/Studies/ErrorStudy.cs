using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.Plots;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Studies;

/// <summary>How the errors against an exact solution fall.</summary>
internal sealed class ErrorStudy(Problem problem, IReadOnlyList<Level> levels) : RefinementStudy(problem, levels)
{
    // The theory promises order 1 for all five errors.
    private const double SlowRate = 0.75;

    public override TextTable Table => new(
        $"Relative L2 errors: {Subject}",
        ["cells", .. ErrorTable.Header, "iterations"],
        [
            .. Levels.Select((level, n) => (string[])
            [
                Numbers.Shape(level.Model.Cells),
                .. ErrorTable.Cells(level.Errors!.Values, Coarser(n), Noise),
                Numbers.Count(level.Summary.Convergence.Iterations),
            ]),
        ]);

    public override LogLogPlot Plot => Against("relative L2 error", [
        .. SolutionErrors.Names.Select((name, n) =>
            new Curve(name.Replace('_', ' '), [.. Levels.Select(level => (level.CellSize, level.Errors!.Values[n]))]))]);

    public override IEnumerable<string> Doubts
    {
        get
        {
            string[] slow = [.. SolutionErrors.Names.Where((_, n) => Rate(Levels.Count - 1, n) < SlowRate)];
            if (slow.Length > 0)
            {
                yield return $"the last rate is well below 1 for: {string.Join(", ", slow)}. The grids may still be too coarse. "
                    + "If not, check that a side holds the body, that the exact displacement and its traction are continuous, "
                    + "that they meet each [[boundary]] and leave voids unloaded, and that the method suits jumps in the "
                    + "material (docs/method.md).";
            }
        }
    }

    protected override IEnumerable<(string Name, double? Value)> Columns(int level) => SolutionErrors.Names.SelectMany(
        (name, n) => new[] { (name, Levels[level].Errors!.Values[n]), ($"{name}_rate", Rate(level, n)) });

    private IReadOnlyList<double>? Coarser(int level) => level == 0 ? null : Levels[level - 1].Errors!.Values;

    private double? Rate(int level, int n) => ErrorTable.Rate(Coarser(level)?[n], Levels[level].Errors!.Values[n], Noise);
}
