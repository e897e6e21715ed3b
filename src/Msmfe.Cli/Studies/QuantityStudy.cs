using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.Plots;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Studies;

/// <summary>How the strain energy, forces, displacements, probes and failure load settle, and to what.</summary>
internal sealed class QuantityStudy : RefinementStudy
{
    private const int MostCurves = 8;

    private static readonly string[] Axes = ["x", "y", "z"];
    private static readonly string[] StressComponents = ["xx", "yy", "zz", "xy", "yz", "xz"];

    private readonly Quantity[] _all;

    public QuantityStudy(Problem problem, IReadOnlyList<Level> levels)
        : base(problem, levels)
    {
        // A quantity is measured against the largest of its kind, so that one which should be zero is not taken for a result.
        Reading[][] readings = [.. levels.Select(level => Read(level.Summary).ToArray())];
        ILookup<string, double> sizes = readings.SelectMany(level => level).ToLookup(r => r.Kind, r => Math.Abs(r.Value));
        Dictionary<string, double> scales = sizes.ToDictionary(kind => kind.Key, kind => kind.Max());
        _all = [.. readings.SelectMany(level => level).GroupBy(r => (r.Name, r.Kind)).Where(same => same.Count() == levels.Count)
            .Select(same => new Quantity(same.Key.Name, [.. same.Select(r => r.Value)], scales[same.Key.Kind]))];
    }

    public override TextTable Table => new(
        $"Results under refinement: {Subject}",
        ["cells", .. Levels.Select(level => Numbers.Shape(level.Model.Cells)), "rate", "extrapolated"],
        [.. Shown.Select(Row)]);

    public override LogLogPlot Plot => Against("relative change from the coarser grid", [
        .. Shown.Where(q => Trend(q, Levels.Count - 1) is not { IsSettled: true })
            .OrderByDescending(q => q.Size / q.Scale).Take(MostCurves)
            .Select(q => new Curve(
                PlainText.OneLine(q.Name), [.. Levels.Skip(1).Select((level, n) => (level.CellSize, q.Change(n)))])),
        .. Brackets.Curves]);

    public override IEnumerable<string> Doubts
    {
        get
        {
            int unsteady = Shown.Count(q => Trend(q, Levels.Count - 1).Limit is null);
            if (unsteady > 0)
            {
                yield return Levels.Count < 3
                    ? "an extrapolation needs three grids. Run again with --levels 3."
                    : $"no value is extrapolated for {unsteady} of the quantities, as their changes do not shrink steadily. "
                        + "Add a level. The stress at a sharp corner or at the edge of a clamp has no limit at all.";
            }
        }
    }

    private IEnumerable<Quantity> Shown => _all.Where((q, n) => n == 0 || q.Size > Noise * q.Scale);

    protected override IEnumerable<(string Name, double? Value)> Columns(int level) => _all.SelectMany(q => new[]
    {
        (q.Name, q.Values[level]), ($"{q.Name}_rate", Trend(q, level).Order), ($"{q.Name}_extrapolated", Trend(q, level).Limit),
    });

    private static IEnumerable<Reading> Read(SolveSummary summary)
    {
        static IEnumerable<Reading> Vector(string kind, string name, Vec3 value) =>
            Axes.Select((axis, n) => new Reading(kind, $"{name}.{axis}", value[n]));
        static IEnumerable<Reading> IfAny(string kind, string name, double? value) =>
            value is { } number && double.IsFinite(number) ? [new Reading(kind, name, number)] : [];
        return
        [
            new Reading("energy", "strain_energy", summary.StrainEnergy),
            .. Sides.All.SelectMany(side => Vector("force", $"{side.Name()}.force", summary.Sides[(int)side].Force)),
            .. Sides.All.SelectMany(side =>
                Vector("displacement", $"{side.Name()}.mean_displacement", summary.Sides[(int)side].MeanDisplacement)),
            .. summary.Probes.SelectMany(probe => Vector("displacement", $"{probe.Name}.displacement", probe.Displacement)
                .Concat(
                    StressComponents.Select((name, n) => new Reading("stress", $"{probe.Name}.stress.{name}", probe.Stress[n])))),
            .. summary.Probes.SelectMany(probe => IfAny("stress", $"{probe.Name}.pore_pressure", probe.PorePressure)),
            .. summary.Boundaries.Where(entry => entry.Name is not null).SelectMany(entry => (Reading[])[
                .. Vector("force", $"boundaries.{entry.Name}.force", entry.Force),
                .. Vector("displacement", $"boundaries.{entry.Name}.mean_displacement", entry.MeanDisplacement),
                .. IfAny("stiffness", $"boundaries.{entry.Name}.stiffness", entry.Stiffness)]),
            .. IfAny("factor", "failure.factor", summary.Failure?.Factor),
            .. IfAny("failure", "failure.load", summary.Failure?.Load),
        ];
    }

    private Extrapolation Trend(Quantity quantity, int level) =>
        Extrapolation.Of(quantity.Values.AsSpan(0, level + 1), Noise * quantity.Scale);

    private string[] Row(Quantity quantity)
    {
        Extrapolation trend = Trend(quantity, Levels.Count - 1);
        return
        [
            quantity.Name,
            .. quantity.Values.Select(value => Numbers.Real(value)),
            trend.IsSettled ? "settled" : ErrorTable.RateText(trend.Order),
            trend.Limit is { } limit ? Numbers.Real(limit) : "-",
        ];
    }

    private sealed record Reading(string Kind, string Name, double Value);

    private sealed record Quantity(string Name, double[] Values, double Scale)
    {
        public double Size => Values.Max(Math.Abs);

        /// <summary>From this level to the next, relative to the size.</summary>
        public double Change(int level) => Math.Abs(Values[level + 1] - Values[level]) / Size;
    }
}
