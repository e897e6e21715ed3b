using System.Text;
using CommandLine;
using Msmfe.Cli.Studies;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Verbs;

[Verb("verify", HelpText = "Recompute the tables of Yazici and Yotov's paper, and compare them with the printed ones.")]
internal sealed class VerifyVerb : IVerb
{
    [Option("table", MetaValue = "N", HelpText = "Only this table, from 1 to 8.")]
    public int? Table { get; set; }

    [Option("csv", MetaValue = "FILE", HelpText = "Also write the computed errors to this file.")]
    public string? CsvPath { get; set; }

    public bool WritesFiles => CsvPath is not null;

    public int Run(Session session)
    {
        PaperRow[] rows = [.. PaperRow.All.Where(row => row.Table == (Table ?? row.Table))];
        return rows.Length > 0
            ? Verify(session, rows)
            : throw MsmfeException.BadInput("--table", $"the paper has no table {Table}. Choose one from 1 to 8.").Everywhere();
    }

    /// <summary>Collective. Throws a failed check if any error does not match.</summary>
    public int Verify(Session session, IEnumerable<PaperRow> rows)
    {
        WithCsv(session, CheckCsv);
        var comparison = new PaperComparison();
        foreach (IGrouping<int, PaperRow> table in rows.GroupBy(row => row.Table))
        {
            foreach (PaperRow row in table)
            {
                comparison.Add(row, Recompute(row, session.World));
            }

            session.Out.WriteLine(comparison.TableText(table.Key));
        }

        foreach (string line in comparison.Conclusion())
        {
            session.Out.WriteLine(line);
        }

        WithCsv(session, path => LoneFile.Replace(path, Encoding.UTF8.GetBytes(comparison.Csv)));
        IReadOnlyList<string> mismatches = comparison.Mismatches;
        return mismatches.Count == 0 ? 0 : throw new MsmfeException(
            FailureKind.CheckFailed,
            $"this build does not reproduce the paper. {mismatches[0]}"
            + (mismatches.Count > 1 ? $"; and {mismatches.Count - 1} more, marked with '!'." : ".")).Everywhere();
    }

    private static SolutionErrors Recompute(PaperRow row, ICommunicator world)
    {
        try
        {
            return Level.Solve(row.LoadProblem(), new RunContext(world), row.Norms).Level.Errors!;
        }
        catch (MsmfeException fault) when (fault.Kind == FailureKind.NotConverged)
        {
            // The usual advice is about options that this verb does not have.
            throw new MsmfeException(
                fault.Kind, $"this build does not reproduce the paper: its solver fails on {row.Place}.").Everywhere();
        }
    }

    /// <summary>Refuses, before the work, a file that cannot be written or that holds something else.</summary>
    private static void CheckCsv(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        if (!Path.Exists(path))
        {
            File.Create(path, 1, FileOptions.DeleteOnClose).Dispose();
            return;
        }

        var file = new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path);
        bool hasContent = file is { Exists: true, Length: > 0 };
        if (Directory.Exists(path) || (hasContent && File.ReadLines(path).FirstOrDefault() != PaperRow.CsvHeader))
        {
            throw MsmfeException.BadInput(
                path, "will not be replaced, because it is no table from verify. Give --csv another file.");
        }
    }

    private void WithCsv(Session session, Action<string> work) => session.World.Together(() =>
    {
        try
        {
            if (session.IsRoot && CsvPath is not null)
            {
                work(CsvPath);
            }
        }
        catch (Exception fault) when (Disk.IsRefusal(fault))
        {
            throw new MsmfeException(
                FailureKind.Environment, $"cannot write {CsvPath}: {Disk.CauseOf(fault)}. Give --csv another file.");
        }
    });
}
