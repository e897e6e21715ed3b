using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;
using static System.FormattableString;

namespace Msmfe.Cli.Scaling;

/// <summary>One number of ranks in a study.</summary>
/// <param name="Run">The run with the median time; of an even number, the faster of the middle two.</param>
/// <param name="SpeedUp">Unknowns a second, relative to the first row's.</param>
/// <param name="Efficiency">The speed-up over the growth in ranks.</param>
internal sealed record ScalingRow(
    RunTimes Run, int Runs, double Fastest, double Slowest, double SpeedUp, double Efficiency, bool Oversubscribed)
{
    public double CommunicationShare => Run.Communication / Run.Seconds;
}

/// <summary>The outcome of a study. Speed is counted in unknowns, so one definition serves strong and weak studies.</summary>
internal sealed class ScalingTable
{
    /// <param name="sizes">The runs of each number of ranks, the baseline's first.</param>
    public ScalingTable(IReadOnlyList<RunTimes[]> sizes, int cores)
    {
        static RunTimes Median(RunTimes[] runs) => runs.OrderBy(run => run.Seconds).ElementAt((runs.Length - 1) / 2);
        RunTimes first = Median(sizes[0]);
        Rows = [.. sizes.Select(runs =>
        {
            RunTimes run = Median(runs);
            double speedUp = run.Unknowns / run.Seconds / (first.Unknowns / first.Seconds);
            return new ScalingRow(
                run, runs.Length, runs.Min(each => each.Seconds), runs.Max(each => each.Seconds),
                speedUp, speedUp * first.Ranks / run.Ranks, run.Ranks > cores);
        })];
    }

    public ScalingRow[] Rows { get; }

    public string ToText(string kind)
    {
        string[] header =
            ["ranks", "cells", "unknowns", "iterations", "seconds", "spread", "speed-up", "efficiency", "communication"];
        var table = new TextTable(kind, header, [.. Rows.Select(row => new[]
        {
            Invariant($"{row.Run.Ranks}{(row.Oversubscribed ? "*" : "")}"),
            Numbers.Shape(row.Run.Cells),
            Numbers.Count(row.Run.Unknowns),
            Numbers.Count(row.Run.Iterations),
            Numbers.Real(row.Run.Seconds, 3),
            Numbers.Percent((row.Slowest - row.Fastest) / row.Run.Seconds),
            Invariant($"{row.SpeedUp:0.00}"),
            Numbers.Percent(row.Efficiency),
            Numbers.Percent(row.CommunicationShare),
        })]);
        string footnote = Rows.Any(row => row.Oversubscribed)
            ? "* More ranks than cores: the iterations count, but not the times.\n"
            : "";
        return $"A {kind} scaling study of {Rows[0].Run.Method}\n{table.ToText()}{footnote}";
    }

    public string ToCsv() =>
        "ranks,nx,ny,nz,unknowns,iterations,runs,seconds,fastest_seconds,slowest_seconds,setup_seconds,solve_seconds,"
        + "speed_up,efficiency,communication_share,oversubscribed\n"
        + string.Concat(Rows.Select(row => Line(
            row.Run.Ranks, row.Run.Cells.X, row.Run.Cells.Y, row.Run.Cells.Z, row.Run.Unknowns, row.Run.Iterations, row.Runs,
            row.Run.Seconds, row.Fastest, row.Slowest, row.Run.Setup, row.Run.Solve,
            row.SpeedUp, row.Efficiency, row.CommunicationShare, row.Oversubscribed ? 1 : 0)));

    private static string Line(params double[] values) =>
        string.Join(',', values.Select(value => Numbers.Real(value, double.IsInteger(value) ? 17 : 6))) + "\n";
}
