using System.Text.Json;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>The tables and the summary's keys of an effective stiffness.</summary>
internal sealed class StiffnessResults(
    Problem problem, ModelSummary model, string conditions, EffectiveMaterial material, IReadOnlyList<Convergence> cases)
{
    private static readonly string[] Moduli = ["young_x", "young_y", "young_z", "shear_yz", "shear_xz", "shear_xy"];
    private static readonly (int Along, int Across)[] Pairs = [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)];

    /// <summary>Null unless a bracket was due.</summary>
    public (StiffnessBracket Values, BracketWords Words)? Bracket { get; init; }

    /// <summary>The last of its tables has the load cases, and the others have results.</summary>
    public RunRecord ToRecord() => new(problem, model, UnitCellCases.OverAll(cases))
    {
        EffectiveStiffness = material.Stiffness.ToRowMajorArray(),
        MoreKeys = WriteKeys,
        Bracket = Bracket?.Words,
        MoreTables = [ConstantsTable(), .. ExpansionTables(), .. BracketTables(), UnitCellCases.Table(cases, UnitCell.NameOf)],
    };

    private static NamedValue[] ModuliOf(EngineeringConstants constants) =>
        [.. Moduli.Select((name, index) => new NamedValue(name, constants.Modulus(index))),
            new NamedValue("bulk", constants.Bulk)];

    private static NamedValue[] PoissonRatios(EngineeringConstants constants) => Array.ConvertAll(Pairs, pair => new NamedValue(
        $"poisson_{"xyz"[pair.Along]}{"xyz"[pair.Across]}", constants.Poisson(pair.Along, pair.Across)));

    private static void WriteConstants(Utf8JsonWriter json, EngineeringConstants constants) =>
        json.WriteNamedValues("engineering_constants", [.. ModuliOf(constants), .. PoissonRatios(constants)]);

    private static void WriteStiffness(Utf8JsonWriter json, string key, double[]? stiffness, EngineeringConstants? constants)
    {
        if (stiffness is null || constants is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        json.WriteMatrix("effective_stiffness", stiffness, 6);
        WriteConstants(json, constants);
        json.WriteEndObject();
    }

    private TextTable[] BracketTables()
    {
        if (Bracket?.Values is not { TrilinearConstants: { } trilinear, Agrees: false } bracket)
        {
            return [];
        }

        NamedValue[] upper = ModuliOf(trilinear);
        NamedValue[]? estimates = bracket.EstimatedConstants is { } estimated ? ModuliOf(estimated) : null;
        string[] Row(NamedValue mixed, int n) =>
        [
            mixed.Name, Numbers.Real(mixed.Value, 4), estimates is null ? "-" : Numbers.Real(estimates[n].Value, 4),
            Numbers.Real(upper[n].Value, 4),
        ];
        string[] header = ["bracket", problem.Traits.Name, "best estimate", "trilinear"];
        return [new TextTable("The moduli from both sides", header, [.. ModuliOf(material.Constants).Select(Row)])];
    }

    private TextTable ConstantsTable()
    {
        NamedValue[] lower = ModuliOf(new EngineeringConstants(material.Bounds.Reuss));
        NamedValue[] upper = ModuliOf(new EngineeringConstants(material.Bounds.Voigt));
        string title = $"Engineering constants, with {conditions} conditions";
        return new TextTable(title, ["constant", "effective", "Reuss bound", "Voigt bound"],
        [
            .. ModuliOf(material.Constants).Select((modulus, n) =>
                new[] { modulus.Name, Numbers.Real(modulus.Value), Numbers.Real(lower[n].Value), Numbers.Real(upper[n].Value) }),
            .. PoissonRatios(material.Constants).Select(ratio =>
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

    private void WriteKeys(Utf8JsonWriter json)
    {
        if (material.Expansion is { } expansion)
        {
            json.WriteReals("effective_expansion", expansion);
        }

        json.WriteString("conditions", conditions);
        json.WriteReal("asymmetry", material.Asymmetry);
        WriteConstants(json, material.Constants);
        if (Bracket is var (bracket, words))
        {
            json.WriteStartObject("bracket");
            WriteStiffness(json, "trilinear", bracket.Trilinear?.ToRowMajorArray(), bracket.TrilinearConstants);
            WriteStiffness(json, "estimate", bracket.Estimate?.ToRowMajorArray(), bracket.EstimatedConstants);
            BracketKeys.WriteWords(json, words);
            json.WriteEndObject();
        }

        json.WriteMatrix("voigt_bound", material.Bounds.Voigt.ToRowMajorArray(), 6);
        json.WriteMatrix("reuss_bound", material.Bounds.Reuss.ToRowMajorArray(), 6);
        UnitCellCases.WriteKeys(json, problem, model, cases);
    }
}
