using System.Text.Json;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>What homogenization reports of its load cases, whichever the property.</summary>
internal static class UnitCellCases
{
    /// <summary>Several load cases as one solve.</summary>
    public static Convergence OverAll(IReadOnlyList<Convergence> cases) =>
        new(
            cases[0].Solver, cases.All(one => one.Converged), cases.Sum(one => one.Iterations),
            cases.Max(one => one.RelativeResidual), cases.Any(one => one.AtRoundingLevel),
            [.. cases.SelectMany(one => one.History)])
        {
            // A case that was finished before a restart has not kept its estimate.
            EstimatedError = cases.All(one => one.EstimatedError is not null) ? cases.Max(one => one.EstimatedError) : null,
        };

    public static TextTable Table(IReadOnlyList<Convergence> cases, Func<int, string> nameOf) => new(
        "Load cases", ["unit load", "iterations", "relative residual"],
        [.. cases.Select((one, n) => new[] { nameOf(n), Numbers.Count(one.Iterations), Numbers.Small(one.RelativeResidual) })]);

    public static void WriteKeys(Utf8JsonWriter json, Problem problem, ModelSummary model, IReadOnlyList<Convergence> cases)
    {
        json.WriteReals("volume_fractions", [.. model.MaterialVolumes.Select(volume => volume / problem.Grid.Volume)]);
        json.WriteReals("iterations_by_load_case", [.. cases.Select(one => (double)one.Iterations)]);
    }
}
