using System.Text.Json;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>The tables and the summary's keys that homogenization adds.</summary>
internal sealed class HomogenizationResults(
    Problem problem, ModelSummary model, string conditions, EffectiveMaterial material, IReadOnlyList<Convergence> cases)
{
    private static readonly string[] Moduli = ["young_x", "young_y", "young_z", "shear_yz", "shear_xz", "shear_xy"];
    private static readonly (int Along, int Across)[] Pairs = [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)];

    /// <summary>The last of its tables has the load cases, and the others have results.</summary>
    public RunRecord ToRecord()
    {
        var overAll = new Convergence(
            cases[0].Solver, cases.All(one => one.Converged), cases.Sum(one => one.Iterations),
            cases.Max(one => one.RelativeResidual), cases.Any(one => one.AtRoundingLevel),
            [.. cases.SelectMany(one => one.History)])
        {
            // A case that was finished before a restart has not kept its estimate.
            EstimatedError = cases.All(one => one.EstimatedError is not null) ? cases.Max(one => one.EstimatedError) : null,
        };
        return new RunRecord(problem, model, overAll)
        {
            EffectiveStiffness = material.Stiffness.ToRowMajorArray(),
            MoreKeys = WriteKeys,
            MoreTables = [ConstantsTable(), .. ExpansionTables(), LoadCaseTable()],
        };
    }

    private static NamedValue[] ModuliOf(EngineeringConstants constants) =>
        [.. Moduli.Select((name, index) => new NamedValue(name, constants.Modulus(index))),
            new NamedValue("bulk", constants.Bulk)];

    private NamedValue[] PoissonRatios() => Array.ConvertAll(Pairs, pair => new NamedValue(
        $"poisson_{"xyz"[pair.Along]}{"xyz"[pair.Across]}", material.Constants.Poisson(pair.Along, pair.Across)));

    private TextTable ConstantsTable()
    {
        NamedValue[] lower = ModuliOf(new EngineeringConstants(material.Bounds.Reuss));
        NamedValue[] upper = ModuliOf(new EngineeringConstants(material.Bounds.Voigt));
        string title = $"Engineering constants, with {conditions} conditions";
        return new TextTable(title, ["constant", "effective", "Reuss bound", "Voigt bound"],
        [
            .. ModuliOf(material.Constants).Select((modulus, n) =>
                new[] { modulus.Name, Numbers.Real(modulus.Value), Numbers.Real(lower[n].Value), Numbers.Real(upper[n].Value) }),
            .. PoissonRatios().Select(ratio =>
                new[] { ratio.Name, double.IsNaN(ratio.Value) ? "none" : Numbers.Real(Math.Round(ratio.Value, 6)), "", "" }),
        ]);
    }

    // Components that are only the solver's noise are shown as zero.
    private TextTable[] ExpansionTables()
    {
        if (material.Expansion is not { } expansion)
        {
            return [];
        }

        double noise = 1e-6 * expansion.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        string Text(double value) => double.IsNaN(value) ? "none" : Numbers.Real(Math.Abs(value) > noise ? value : 0);
        string[] row = ["per degree", .. expansion.Select(Text)];
        return [new TextTable("Effective expansion, with engineering shear", ["strain", .. UnitCell.Strains], [row])];
    }

    private TextTable LoadCaseTable() => new("Load cases", ["unit load", "iterations", "relative residual"],
        [.. cases.Select((one, n) =>
            new[] { UnitCell.NameOf(n), Numbers.Count(one.Iterations), Numbers.Small(one.RelativeResidual) })]);

    private void WriteKeys(Utf8JsonWriter json)
    {
        if (material.Expansion is { } expansion)
        {
            json.WriteReals("effective_expansion", expansion);
        }

        json.WriteString("conditions", conditions);
        json.WriteReal("asymmetry", material.Asymmetry);
        json.WriteNamedValues("engineering_constants", [.. ModuliOf(material.Constants), .. PoissonRatios()]);
        json.WriteMatrix("voigt_bound", material.Bounds.Voigt.ToRowMajorArray(), 6);
        json.WriteMatrix("reuss_bound", material.Bounds.Reuss.ToRowMajorArray(), 6);
        json.WriteReals("volume_fractions", [.. model.MaterialVolumes.Select(volume => volume / problem.Grid.Volume)]);
        json.WriteReals("iterations_by_load_case", [.. cases.Select(one => (double)one.Iterations)]);
    }
}
