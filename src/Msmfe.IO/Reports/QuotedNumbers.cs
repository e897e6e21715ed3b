using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>The tables and sentences of the numbers that people quote. A table that does not apply has no rows.</summary>
internal static class QuotedNumbers
{
    // The peak at the corners is shown only where it tells something new.
    private const double NotablyHigher = 1.001;

    private static readonly string[] Tensor = ["xx", "yy", "zz", "xy", "yz", "xz"];

    public static TextTable Extremes(SolveSummary summary)
    {
        List<IReadOnlyList<string>> rows = [];
        if (summary.Extremes is { } extremes)
        {
            double stress = Math.Max(extremes.MaxPrincipal.Value, -extremes.MinPrincipal.Value);
            Add("von Mises stress", extremes.VonMises, stress);
            if (extremes.PeakVonMises.Value > NotablyHigher * extremes.VonMises.Value + ResultTables.Visible * stress)
            {
                Add("von Mises at corners", extremes.PeakVonMises, stress);
            }

            Add("max principal stress", extremes.MaxPrincipal, stress);
            Add("min principal stress", extremes.MinPrincipal, stress);
            Add("displacement", extremes.Displacement, 0);
        }

        return new TextTable("Extremes, and the centres of their cells", ["extreme", "value", "at x", "y", "z"], rows);

        void Add(string name, Extreme extreme, double scale) => rows.Add([
            name, Shown(extreme.Value, ResultTables.Visible * scale),
            .. ResultTables.Components(extreme.Point).Select(x => Shown(x, 1e-12 * extreme.Point.Length))]);

        static string Shown(double value, double noise) => Numbers.Real(Math.Abs(value) < noise ? 0 : value);
    }

    public static TextTable BoundaryForces(SolveSummary summary)
    {
        TextTable forces = ByBoundary("Forces on the named boundaries", "force on", summary, entry => entry.Force);
        BoundaryResult[] named = Named(summary);
        string Stiffness(int n) => named[n].Stiffness is { } stiffness ? Numbers.Real(stiffness) : "";
        return Array.TrueForAll(named, entry => entry.Stiffness is null) ? forces : forces with
        {
            Header = [.. forces.Header, "stiffness"],
            Rows = [.. forces.Rows.Select(string[] (row, n) => [.. row, Stiffness(n)])],
        };
    }

    public static TextTable BoundaryMoments(SolveSummary summary) => ByBoundary(
        "Moments on the named boundaries, about their centres", "moment on", summary, entry => entry.Moment,
        Named(summary).Select(entry => entry.Force.Length * Math.Sqrt(entry.Area)).DefaultIfEmpty().Max());

    public static TextTable BoundaryDisplacements(SolveSummary summary) =>
        ByBoundary("Mean displacement of the named boundaries", "displacement of", summary, entry => entry.MeanDisplacement);

    /// <summary>Each material's share of the volume, of the energy, and of each named force that several of them carry.</summary>
    public static TextTable Shares(SolveSummary summary)
    {
        int[] solids = Solids(summary);
        double volume = solids.Sum(n => summary.Materials[n].Volume);
        double largest = summary.Boundaries.SelectMany(entry => entry.ForceByMaterial).DefaultIfEmpty().Max(f => f.Length);
        BoundaryResult[] shared = Array.FindAll(
            Named(summary),
            entry => entry.Force.Length > ResultTables.Visible * largest && entry.ForceByMaterial.Count(f => f != default) > 1);
        string[] Row(int n) =>
        [
            Name(summary, n), Numbers.Percent(summary.Materials[n].Volume / volume),
            Numbers.Percent(summary.StrainEnergy > 0 ? summary.Materials[n].StrainEnergy / summary.StrainEnergy : 0),
            .. shared.Select(entry => Numbers.Percent(entry.ForceByMaterial[n].Dot(entry.Force) / entry.Force.Dot(entry.Force))),
        ];
        return new TextTable(
            "Shares by material",
            ["share of", "solid", "energy", .. shared.Select(entry => $"force on {entry.Name}")],
            solids.Length > 1 ? [.. solids.Select(Row)] : []);
    }

    public static TextTable MeanStresses(SolveSummary summary) =>
        Means("Mean stress", summary, summary.MeanStress, material => material.MeanStress);

    public static TextTable MeanStrains(SolveSummary summary) =>
        Means("Mean strain", summary, summary.MeanStrain, material => material.MeanStrain);

    /// <summary>The first row of each of those two.</summary>
    public static TextTable BoxMeans(SolveSummary summary) => new(
        "Means over the box", ["mean", .. Tensor],
        [["stress", .. MeanStresses(summary).Rows[0].Skip(1)], ["strain", .. MeanStrains(summary).Rows[0].Skip(1)]]);

    /// <summary>The apparent modulus and the failure load, each with its definition.</summary>
    public static TextTable Test(SolveSummary summary) => new(
        "The sample as a whole", ["quantity", "value", "meaning"],
        [.. Headlines(summary).Select(line => new[] { line.Name, line.Value, line.Meaning })]);

    public static IEnumerable<string> Sentences(SolveSummary summary) =>
        Headlines(summary).Select(line => $"{line.Name} {line.Value}: {line.Meaning}.");

    private static IEnumerable<(string Name, string Value, string Meaning)> Headlines(SolveSummary summary)
    {
        if (summary.Compression is { } test)
        {
            yield return ("Apparent modulus", Numbers.Real(test.ApparentModulus),
                $"the stress {Numbers.Real(test.Stress)} on the box's whole section, "
                + $"over the strain {Numbers.Real(test.Strain)} along {"xyz"[test.Axis]}");
        }

        if (summary.Fluid is { } fluid)
        {
            yield return ("Fluid pressure", Numbers.Real(fluid.MeanPressure), fluid.Count == 1
                ? "in the one sealed pore"
                : $"the mean of {Numbers.Count(fluid.Count, "sealed pore")}, "
                    + $"which range from {Numbers.Real(fluid.LeastPressure)} to {Numbers.Real(fluid.GreatestPressure)}");
        }

        if (summary.Failure is { } failure)
        {
            string volume = $"{Numbers.Real(100 * failure.Criterion.CriticalVolume)}% of the "
                + (failure.Criterion.Where is null ? "solid" : "chosen cells");
            string meaning = $"at {Numbers.Real(failure.Factor)} times this load, "
                + $"{volume} is strained beyond {Numbers.Real(failure.Criterion.CriticalStrain)} (Pistoia)";
            yield return failure.EffectiveStrain == 0 ? ("Failure load", "none", $"this load strains less than {volume}")
                : failure.Load is { } load ? ("Failure load", Numbers.Real(load), meaning)
                : ("Failure factor", Numbers.Real(failure.Factor), meaning);
        }
    }

    private static BoundaryResult[] Named(SolveSummary summary) => [.. summary.Boundaries.Where(entry => entry.Name is not null)];

    private static int[] Solids(SolveSummary summary) =>
        [.. Enumerable.Range(0, summary.Materials.Count).Where(n => summary.Materials[n] is { IsVoid: false, Volume: > 0 })];

    private static string Name(SolveSummary summary, int material) =>
        summary.Materials[material].Name ?? FormattableString.Invariant($"material {material}");

    private static TextTable ByBoundary(
        string title, string quantity, SolveSummary summary, Func<BoundaryResult, Vec3> vector, double scale = 0)
    {
        BoundaryResult[] named = Named(summary);
        return ResultTables.Vectors(
            title, [quantity, "x", "y", "z"], Array.ConvertAll(named, entry => entry.Name!),
            n => ResultTables.Components(vector(named[n])), scale);
    }

    private static TextTable Means(
        string title, SolveSummary summary, IReadOnlyList<double> ofBox, Func<MaterialTotals, SymmetricTensor> mean)
    {
        int[] solids = summary.Materials.Count > 1 ? Solids(summary) : [];
        return ResultTables.Vectors(
            title, ["mean over", .. Tensor], ["the box", .. solids.Select(n => Name(summary, n))],
            row => row == 0 ? ofBox : mean(summary.Materials[solids[row - 1]]).ToArray());
    }
}
