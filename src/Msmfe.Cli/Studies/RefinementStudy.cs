using System.Globalization;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Plots;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Studies;

/// <summary>The results of one problem on grids whose cells are halved from each to the next.</summary>
internal abstract class RefinementStudy(Problem problem, IReadOnlyList<Level> levels)
{
    public abstract TextTable Table { get; }

    public abstract LogLogPlot Plot { get; }

    /// <summary>What the user should know before trusting the figures.</summary>
    public abstract IEnumerable<string> Doubts { get; }

    /// <summary>One row for each level. A value that cannot be had is left empty.</summary>
    public string Csv
    {
        get
        {
            IEnumerable<(string Name, double? Value)> Row(int n) =>
            [
                ("nx", Levels[n].Model.Cells.X), ("ny", Levels[n].Model.Cells.Y), ("nz", Levels[n].Model.Cells.Z),
                ("h", Levels[n].CellSize), ("unknowns", Levels[n].Model.Unknowns),
                ("iterations", Levels[n].Summary.Convergence.Iterations), .. Columns(n), .. Brackets.Columns(n),
            ];
            return string.Concat(Levels
                .Select((_, n) => Row(n).Select(cell => cell.Value?.ToString(CultureInfo.InvariantCulture) ?? ""))
                .Prepend(Row(0).Select(cell => PlainText.CsvField(cell.Name)))
                .Select(cells => string.Join(',', cells) + "\n"));
        }
    }

    public BracketStudy Brackets { get; } = new(levels, problem.Traits.Name);

    protected IReadOnlyList<Level> Levels { get; } = levels;

    protected string Subject { get; } = $"{Path.GetFileName(problem.Origin)}, {problem.Traits.Name}";

    /// <summary>The relative size of the differences that the solver's tolerance alone can cause.</summary>
    protected double Noise { get; } = Math.Clamp(10 * problem.Solver.Tolerance, 1e-11, 1e-4);

    public static RefinementStudy Of(Problem problem, IReadOnlyList<Level> levels) =>
        problem.ExactDisplacement is null ? new QuantityStudy(problem, levels) : new ErrorStudy(problem, levels);

    protected abstract IEnumerable<(string Name, double? Value)> Columns(int level);

    /// <summary>Plots the curves against the cell size, with slopes of order 1 and 2 to compare them with.</summary>
    protected LogLogPlot Against(string quantity, IReadOnlyList<Curve> curves)
    {
        (double X, double Y)[] points = [.. curves.SelectMany(curve => curve.Points).Where(point => point.Y > 0)];
        Curve Guide(int order, double factor) =>
            new($"order {order}", [.. points.Select(p => p.X).Distinct().Select(h => (h, factor * Math.Pow(h, order)))],
                IsGuide: true);
        Curve[] guides = points.Length == 0 ? []
            : [Guide(1, 1.5 * points.Max(p => p.Y / p.X)), Guide(2, points.Min(p => p.Y / (p.X * p.X)) / 1.5)];
        return new LogLogPlot(Subject, "longest cell edge h", quantity, [.. curves, .. guides]);
    }
}
