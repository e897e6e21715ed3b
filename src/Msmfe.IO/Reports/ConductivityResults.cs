using System.Text.Json;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Flow.Homogenization;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>The tables and the summary's keys of an effective conductivity.</summary>
internal sealed class ConductivityResults(
    Problem problem, ModelSummary model, string conditions, EffectiveConductivity conductivity, WienerBounds bounds,
    IReadOnlyList<Convergence> cases)
{
    private static readonly string[] Axes = ["x", "y", "z"];

    /// <summary>The last of its tables has the load cases, and the others have results.</summary>
    public RunRecord ToRecord() => new(problem, model, UnitCellCases.OverAll(cases))
    {
        MoreKeys = WriteKeys,
        MoreTables = [TensorTable(), BoundsTable(), UnitCellCases.Table(cases, ConductingCell.NameOf)],
    };

    // An entry is noise beside √(K_ii K_jj), and not beside the largest: a laminate's axes may differ by many orders.
    private TextTable TensorTable()
    {
        string Entry(int i, int j)
        {
            double scale = Math.Sqrt(conductivity.Tensor[i, i]) * Math.Sqrt(conductivity.Tensor[j, j]);
            double entry = conductivity.Tensor[i, j];
            return Numbers.Real(Math.Abs(entry) < ResultTables.Visible * scale ? 0 : entry);
        }

        return new TextTable(
            $"Effective conductivity, with {conditions} conditions", ["conductivity", .. Axes],
            [.. Axes.Select((name, i) => new[] { name, Entry(i, 0), Entry(i, 1), Entry(i, 2) })]);
    }

    private TextTable BoundsTable() => new(
        "Between the materials in series and in parallel", ["along", "effective", "lower Wiener bound", "upper Wiener bound"],
        [
            .. Axes.Select((name, d) => new[]
            {
                name, Numbers.Real(conductivity.Tensor[d, d]), Numbers.Real(bounds.Lower[d]), Numbers.Real(bounds.Upper[d]),
            }),
        ]);

    private void WriteKeys(Utf8JsonWriter json)
    {
        json.WriteMatrix("effective_conductivity", conductivity.Tensor.ToRowMajorArray(), 3);
        json.WriteReals("principal_conductivities", conductivity.Principal);
        json.WriteString("conditions", conditions);
        json.WriteReal("asymmetry", conductivity.Asymmetry);
        json.WriteVector("wiener_lower_bound", bounds.Lower);
        json.WriteVector("wiener_upper_bound", bounds.Upper);
        UnitCellCases.WriteKeys(json, problem, model, cases);
    }
}
