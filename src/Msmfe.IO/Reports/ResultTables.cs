using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>The tables and phrases that the console and the report share.</summary>
internal static class ResultTables
{
    // Six digits of the largest entry are shown. What lies below the last of them is the solver's noise, and is shown as 0.
    public const double Visible = 5e-7;

    private static readonly string[] Voigt = ["xx", "yy", "zz", "yz", "xz", "xy"];

    public static string Method(Problem problem) =>
        problem.Traits is { Coupling: not null, HasSprings: false }
            ? $"{problem.Traits.Name} ({problem.Traits.CouplingName} coupling)"
            : problem.Contacts == Contacts.Welded ? $"{problem.Traits.Name} (welded contacts)"
            : problem.MethodName;

    public static string Cells(ModelSummary model) => model.SolidCells == model.Cells.Product
        ? Numbers.Shape(model.Cells)
        : $"{Numbers.Shape(model.Cells)} ({Numbers.Count(model.SolidCells)} solid, "
            + $"{Numbers.Percent((double)model.SolidCells / model.Cells.Product)})";

    public static string Outcome(RunRecord run)
    {
        Convergence convergence = run.Convergence;
        string resumed = run.ResumedAtIteration > 0 ? $" (resumed after {Numbers.Count(run.ResumedAtIteration)})" : "";
        string verdict = convergence.Converged ? "Converged in" : "NOT CONVERGED after";
        return run.Outcome ?? $"{verdict} {Numbers.Count(convergence.Iterations, "iteration")}"
            + $"{resumed}, relative residual {Numbers.Small(convergence.RelativeResidual)}"
            + (convergence.AtRoundingLevel ? ", which is as small as rounding allows" : "");
    }

    public static TextTable Forces(SolveSummary summary) => BySide("Forces on the sides", "force", summary, side => side.Force);

    public static TextTable Moments(SolveSummary summary) =>
        BySide("Moments about the origin", "moment", summary, side => side.Moment);

    public static TextTable SideDisplacements(SolveSummary summary) =>
        BySide("Mean displacement of the sides", "mean displacement", summary, side => side.MeanDisplacement);

    public static TextTable ProbeDisplacements(SolveSummary summary) => Vectors(
        "Displacement at the probes", ["probe displacement", "x", "y", "z"], ProbeNames(summary),
        n => Components(summary.Probes[n].Displacement),
        summary is { Probes: [{ PorePressure: not null }, ..], Extremes: { } extremes } ? extremes.Displacement.Value : 0);

    public static TextTable ProbeStresses(SolveSummary summary) => Vectors(
        "Stress at the probes", ["probe stress", "xx", "yy", "zz", "xy", "yz", "xz"], ProbeNames(summary),
        n => summary.Probes[n].Stress);

    /// <summary>It has no rows unless the flow was solved for.</summary>
    public static TextTable ProbePressures(SolveSummary summary) => Vectors(
        "Pore pressure at the probes", ["probe", "pore pressure"],
        summary.Probes is [{ PorePressure: not null }, ..] ? ProbeNames(summary) : [],
        n => [summary.Probes[n].PorePressure!.Value]);

    /// <summary>The numbers that people quote, for the report. No table is empty.</summary>
    public static IReadOnlyList<TextTable> Quoted(RunRecord run) => run.Summary is not { } summary ? [] : Array.FindAll(
        [
            QuotedNumbers.Test(summary), QuotedNumbers.Extremes(summary), QuotedNumbers.BoundaryForces(summary),
            QuotedNumbers.BoundaryMoments(summary), QuotedNumbers.BoundaryDisplacements(summary), QuotedNumbers.Shares(summary),
            QuotedNumbers.MeanStresses(summary), QuotedNumbers.MeanStrains(summary),
        ],
        table => table.Rows.Count > 0);

    public static TextTable Stiffness(IReadOnlyList<double> stiffness) =>
        Vectors("Effective stiffness", ["stiffness", .. Voigt], Voigt, row => [.. stiffness.Skip(6 * row).Take(6)]);

    public static TextTable Errors(IReadOnlyList<NamedValue> errors) => new(
        "Errors against the exact solution",
        ["error in", "relative L2 norm"],
        [
            .. errors.Where(error => !double.IsNaN(error.Value))
                .Select(error => new[] { error.Name.Replace('_', ' '), Numbers.Real(error.Value, 4) }),
        ]);

    public static TextTable Profile(RunCosts costs) => new(
        "Time by phase, level and communication",
        ["phase", "seconds", "share", "calls", "messages", "sent"],
        [.. costs.Profile.Select(row => new[]
        {
            new string(' ', 2 * row.Name.AsSpan().Count('/')) + row.Name[(row.Name.LastIndexOf('/') + 1)..],
            FormattableString.Invariant($"{row.Seconds:0.000}"),
            Numbers.Percent(row.Seconds / costs.Total),
            row.Calls == 0 ? "" : Numbers.Count(row.Calls),
            row.Messages == 0 ? "" : Numbers.Count(row.Messages),
            row.Messages == 0 ? "" : Numbers.Bytes(row.Bytes),
        })]);

    public static TextTable Materials(Problem problem, ModelSummary model) => new(
        "Materials",
        ["material", problem.IsElastic ? "elasticity" : "conductivity", "share of the volume"],
        [.. problem.Materials.Select((material, n) => new[]
        {
            FormattableString.Invariant($"{n} {material.Name}").TrimEnd(),
            material.Elasticity?.IsAbsent == true ? DescribeAxes(material.Conductivity) : Describe(material.Elasticity),
            Numbers.Real(100 * model.MaterialVolumes[n] / problem.Grid.Volume, 4) + "%",
        })]);

    /// <summary>It has no rows without [flow].</summary>
    public static TextTable FlowMaterials(Problem problem) => new(
        "Materials, for the fluid",
        ["material", "mobility", "storage", "biot"],
        [.. problem.Materials.Index().Where(entry => problem.Flow is not null && entry.Item.Elasticity is not null).Select(
            entry => new[]
            {
                FormattableString.Invariant($"{entry.Index} {entry.Item.Name}").TrimEnd(),
                entry.Item.Mobility is { } mobility ? DescribeAxes([.. mobility.Select(Describe)]) : "none",
                Describe(entry.Item.Storage ?? 0),
                Describe(entry.Item.Biot ?? 1),
            })]);

    /// <summary>The table without its rows of zeros.</summary>
    public static TextTable WithoutZeroRows(this TextTable table) =>
        table with { Rows = [.. table.Rows.Where(row => row.Skip(1).Any(cell => cell != "0"))] };

    /// <summary>A formula's value if it has only one.</summary>
    public static string Describe(Formula formula) =>
        formula.ConstantValue is { } value ? Numbers.Real(value) : formula.DependsOnTime ? "varying in time" : "varying";

    private static string DescribeAxes(string[] values) => values.Distinct().Count() == 1 ? values[0] : string.Join(", ", values);

    private static string DescribeAxes(IReadOnlyList<Formula>? values)
    {
        string[] words = [.. values?.Select(Describe) ?? ["none"]];
        return words.Distinct().Count() == 1 ? words[0] : string.Join(", ", words);
    }

    private static string Describe(ElasticLaw? elasticity)
    {
        string Pair(string first, string second) =>
            $"{first} {Describe(elasticity.Constants[0])}, {second} {Describe(elasticity.Constants[1])}";
        return elasticity?.Form switch
        {
            null => "void",
            ElasticityForm.YoungPoisson => Pair("young", "poisson"),
            ElasticityForm.LambdaMu => Pair("lambda", "mu"),
            ElasticityForm.BulkShear => Pair("bulk", "shear"),
            _ => "anisotropic",
        };
    }

    private static string[] ProbeNames(SolveSummary summary) => [.. summary.Probes.Select(probe => probe.Name)];

    public static double[] Components(Vec3 vector) => [vector.X, vector.Y, vector.Z];

    private static TextTable BySide(string title, string quantity, SolveSummary summary, Func<SideResult, Vec3> vector)
    {
        string[] names = new string[summary.Sides.Count];
        for (int side = 0; side < names.Length; side++)
        {
            names[side] = ((Side)side).Name();
        }

        return Vectors(title, [quantity, "x", "y", "z"], names, side => Components(vector(summary.Sides[side])));
    }

    /// <param name="scale">The size beside which entries are noise, if that is more than the largest of them.</param>
    public static TextTable Vectors(
        string title, string[] header, string[] names, Func<int, IReadOnlyList<double>> values, double scale = 0)
    {
        double largest = scale;
        for (int row = 0; row < names.Length; row++)
        {
            foreach (double value in values(row))
            {
                largest = double.MaxNumber(largest, Math.Abs(value));
            }
        }

        var rows = new List<IReadOnlyList<string>>();
        for (int row = 0; row < names.Length; row++)
        {
            List<string> cells = [names[row]];
            foreach (double value in values(row))
            {
                cells.Add(Numbers.Real(Math.Abs(value) < Visible * largest ? 0 : value));
            }

            rows.Add(cells);
        }

        return new TextTable(title, header, rows);
    }
}
