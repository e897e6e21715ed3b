using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Display;

/// <summary>The short result at the end of a run.</summary>
internal static class ResultPrinter
{
    /// <summary>What was solved, and whether it converged.</summary>
    public static void PrintHeading(TextWriter output, RunRecord run)
    {
        output.WriteLine(
            $"{run.Problem.Origin}: {ResultTables.Method(run.Problem)}, cells {ResultTables.Cells(run.Model)}, "
            + $"{Numbers.Count(run.Model.Unknowns, "unknown")}, {Numbers.Count(run.Costs.Ranks, "rank")}");
        output.WriteLine($"{ResultTables.Outcome(run)}.");
    }

    /// <summary>The energy, the forces on the sides that have any, the probes and the errors.</summary>
    public static void PrintResults(TextWriter output, RunRecord run)
    {
        if (run.Summary is { } summary)
        {
            double share = summary.StabilizationEnergyFraction;
            output.WriteLine($"Strain energy {Numbers.Real(summary.StrainEnergy, 7)}"
                + (share >= 0.0005 ? $", {Numbers.Percent(share)} of it in the stabilization." : "."));
            Print(output, ResultTables.Forces(summary).WithoutZeroRows());
            Print(output, summary.Probes.Count > 0
                ? ResultTables.ProbeDisplacements(summary)
                : ResultTables.SideDisplacements(summary).WithoutZeroRows());
            Print(output, ResultTables.ProbeStresses(summary));
        }

        if (run.Errors is { } errors)
        {
            Print(output, ResultTables.Errors(errors));
        }
    }

    public static void PrintCosts(TextWriter output, RunCosts costs, bool profile)
    {
        if (profile)
        {
            Print(output, ResultTables.Profile(costs));
        }

        string communication = profile && costs.Ranks > 1 ? $"; communication {Numbers.Seconds(costs.Communication)}" : "";
        output.WriteLine();
        output.WriteLine(
            $"Took {Numbers.Seconds(costs.Total)} (set-up {Numbers.Seconds(costs.Setup)}, solve {Numbers.Seconds(costs.Solve)}, "
            + $"output {Numbers.Seconds(costs.Output)}{communication}) and {Numbers.Bytes(costs.PeakMemoryBytes)} of memory.");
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
}
