using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Results;
using Msmfe.Flow.Homogenization;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>The fields of homogenization's load cases, and their list for ParaView. The methods are collective.</summary>
internal static class UnitCellFields
{
    public const string List = "solution.pvd";

    /// <summary>All that a run may write, for either property.</summary>
    public static string[] Files =>
    [
        List, .. Enumerable.Range(0, UnitCell.Heating + 1).Select(UnitCell.NameOf).Select(FileOf),
        .. Enumerable.Range(0, ConductingCell.Cases).Select(ConductingCell.NameOf).Select(FileOf),
    ];

    /// <summary>
    /// Adds a load case to those that are finished. The files of all others are from an earlier run and are removed, so that the
    /// list never mixes two runs.
    /// </summary>
    public static void Publish(SolverRun run, int loadCase, ICellResults cells, Func<int, string> nameOf)
    {
        run.Observer.Stage("writing the fields");
        using var timing = run.Context.Profiler["output"].Time();
        int[] finished = Finished(run);
        run.Output.Publish([.. Files.Except(finished.Select(nameOf).Select(FileOf))], staging =>
        {
            VtkWriter.Write(staging, FileOf(nameOf(loadCase)), cells);
            staging.WriteText(List, () => ListOf(finished.Append(loadCase), nameOf));
        });
    }

    /// <summary>
    /// For when the summary has been replaced. Lists the fields that belong to it, or removes an earlier run's if there are none.
    /// </summary>
    public static void Settle(SolverRun run, bool written, Func<int, string> nameOf)
    {
        if (written)
        {
            run.Output.Publish([List], staging => staging.WriteText(List, () => ListOf(Finished(run), nameOf)));
        }
        else
        {
            run.Output.Publish(Files, _ => { });
        }
    }

    private static string FileOf(string loadCase) => $"{loadCase.Replace(' ', '-')}.pvtr";

    private static int[] Finished(SolverRun run) => [.. run.Checkpoints.FinishedCases.Select(finished => finished.LoadCase)];

    private static string ListOf(IEnumerable<int> loadCases, Func<int, string> nameOf) =>
        PvdFile.Text(loadCases.Order().Select(nameOf).Select(name => (name, FileOf(name))));
}
