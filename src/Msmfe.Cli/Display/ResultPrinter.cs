using Msmfe.Elasticity.Results;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Display;

/// <summary>The short result at the end of a run.</summary>
internal static class ResultPrinter
{
    // A polycrystal may have hundreds. The summary and the report list them all.
    private const int MostMaterials = 8;

    /// <summary>What was solved, and whether it converged.</summary>
    public static void PrintHeading(TextWriter output, RunRecord run)
    {
        output.WriteLine(
            $"{run.Problem.Origin}: {ResultTables.Method(run.Problem)}, cells {ResultTables.Cells(run.Model)}, "
            + $"{Numbers.Count(run.Model.Unknowns, "unknown")}, {Numbers.Count(run.Costs.Ranks, "rank")}");
        output.WriteLine($"{ResultTables.Outcome(run)}.");
    }

    /// <summary>The energy, the forces, the probes, the numbers that people quote, and the errors.</summary>
    public static void PrintResults(TextWriter output, RunRecord run)
    {
        if (run.Summary is { } summary)
        {
            double share = summary.StabilizationEnergyFraction;
            output.WriteLine($"Strain energy {Numbers.Real(summary.StrainEnergy, 7)}"
                + (share >= 0.0005 ? $", {Numbers.Percent(share)} of it in the stabilization." : "."));
            PrintForcesAndDisplacements(output, summary);
            Print(output, ResultTables.ProbeStresses(summary));
            Print(output, QuotedNumbers.Extremes(summary));
            PrintMaterials(output, QuotedNumbers.Shares(summary));
            if (run.Problem.Load is { MeanStrain: not null } or { MeanStress: not null })
            {
                Print(output, QuotedNumbers.BoxMeans(summary));
            }

            string[] sentences = [.. QuotedNumbers.Sentences(summary)];
            if (sentences.Length > 0)
            {
                output.WriteLine();
                Array.ForEach(sentences, output.WriteLine);
            }
        }

        Print(output, run.Bracket);
        if (run.Errors is { } errors)
        {
            Print(output, ResultTables.Errors(errors));
        }
    }

    /// <summary>After a blank line, if there is a bracket.</summary>
    public static void Print(TextWriter output, BracketWords? bracket)
    {
        if (bracket?.Lines.Count > 0)
        {
            output.WriteLine($"{output.NewLine}{string.Join(output.NewLine, bracket.Lines)}");
        }
    }

    public static void PrintCosts(TextWriter output, RunCosts costs, bool profile)
    {
        if (profile)
        {
            Print(output, ResultTables.Profile(costs));
        }

        string communication = profile && costs.Ranks > 1 ? $"; communication {Numbers.Seconds(costs.Communication)}" : "";
        string bracket = costs.Bracket > 0 ? $"bracket {Numbers.Seconds(costs.Bracket)}, " : "";
        output.WriteLine();
        output.WriteLine(
            $"Took {Numbers.Seconds(costs.Total)} (set-up {Numbers.Seconds(costs.Setup)}, solve {Numbers.Seconds(costs.Solve)}, "
            + $"{bracket}output {Numbers.Seconds(costs.Output)}{communication}) "
            + $"and {Numbers.Bytes(costs.PeakMemoryBytes)} of memory.");
    }

    /// <summary>After a blank line, unless the table has no rows.</summary>
    public static void Print(TextWriter output, TextTable table)
    {
        if (table.Rows.Count > 0)
        {
            output.WriteLine();
            output.Write(table.ToText());
        }
    }

    // Named boundaries take the place of the sides, unless an entry without a name also has a force.
    private static void PrintForcesAndDisplacements(TextWriter output, SolveSummary summary)
    {
        TextTable named = QuotedNumbers.BoundaryForces(summary);
        if (named.Rows.Count == 0 || summary.Boundaries.Any(entry => entry.Name is null && entry.Force != default))
        {
            Print(output, ResultTables.Forces(summary).WithoutZeroRows());
        }

        Print(output, named);
        Print(output, summary.Probes.Count > 0 ? ResultTables.ProbeDisplacements(summary)
            : named.Rows.Count > 0 ? QuotedNumbers.BoundaryDisplacements(summary).WithoutZeroRows()
            : ResultTables.SideDisplacements(summary).WithoutZeroRows());
    }

    private static void PrintMaterials(TextWriter output, TextTable shares)
    {
        Print(output, shares with { Rows = [.. shares.Rows.Take(MostMaterials)] });
        if (shares.Rows.Count > MostMaterials)
        {
            output.WriteLine($"and {Numbers.Count(shares.Rows.Count - MostMaterials)} more in summary.json");
        }
    }
}
