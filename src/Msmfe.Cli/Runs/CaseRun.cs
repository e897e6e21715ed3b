using Msmfe.Cli.Display;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>
/// Solves a problem's cases on one set-up. Each is published as soon as it is solved, and then entered in the checkpoint.
/// Its methods are collective.
/// </summary>
/// <param name="describe">Makes the record of one solve.</param>
internal sealed class CaseRun(
    Session session, SolverRun run, Problem problem, bool writesFields, Func<Problem, ModelSummary, Solution, RunRecord> describe)
{
    private ICommunicator World => session.World;

    private IEnumerable<(string Name, CaseFiles Files)> Finished =>
        run.Checkpoints.FinishedCases.Select(done => (problem.Cases[done.LoadCase].Name, new CaseFiles(done.LoadCase)));

    /// <summary>All that the cases may publish.</summary>
    public static string[] FileNames(Problem problem) =>
        [CaseFiles.List, .. Enumerable.Range(0, problem.Cases.Count).SelectMany(index => new CaseFiles(index).All)];

    /// <summary>Stops at the first case that does not converge, and then throws once the others are published.</summary>
    public void Solve(Simulation simulation)
    {
        KeepWhatIsStillValid();
        int[] pending = run.Checkpoints.CasesToSolve(problem.Cases.Count);
        if (writesFields)
        {
            run.Output.RequireSpace(VtkWriter.LeastBytes(problem.Grid, simulation.Model.SolidCells), pending.Length);
        }

        foreach (int index in pending)
        {
            NamedCase named = problem.Cases[index];
            run.Observer.Heading = $"case {PlainText.OneLine(named.Name)} ({index + 1} of {problem.Cases.Count})";
            Convergence end = named.Naming(() => Solve(simulation, named, index));
            if (!end.Converged)
            {
                RunRecord published = Publish(new RunRecord(named.On(problem), simulation.Model, end));
                named.Naming(() => run.Conclude(published));
            }

            // A case's fields are native memory that only a finalizer frees, and the next case needs the room.
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        run.Conclude(Publish(new RunRecord(problem, simulation.Model, Overall())));
    }

    private Convergence Solve(Simulation simulation, NamedCase named, int index)
    {
        simulation.TurnTo(named);
        Problem own = simulation.Body.Problem;
        run.Observer.Tolerance = own.Solver.Tolerance;
        run.Checkpoints.MaxIterations = own.Solver.MaxIterations;
        var options = new SolveOptions { KeepInterior = own.ExactDisplacement is not null, Bracket = run.Bracket };
        Solution solution = run.Solve(simulation, options, index);
        if (solution.Summary.Convergence.Converged)
        {
            Publish(named, new CaseFiles(index), describe(own, simulation.Model, solution), solution.Cells);
            run.Checkpoints.FinishCase(solution.Summary.Convergence, Stamp(index));
        }

        return solution.Summary.Convergence;
    }

    private void Publish(NamedCase named, CaseFiles files, RunRecord record, ICellResults cells)
    {
        bool Concerns(string message) => !message.Contains(NamedCase.Marker, StringComparison.Ordinal)
            || message.Contains($"{NamedCase.Marker}{named.Name}\": ", StringComparison.Ordinal);
        run.Observer.Stage("writing the results");
        run.PublishPart([.. files.All, CaseFiles.List], staging =>
        {
            Html? figures;
            using (run.Context.Profiler["output"].Time())
            {
                if (writesFields)
                {
                    VtkWriter.Write(staging, files.Fields, cells);
                    WriteList(staging, Finished.Append((named.Name, files)));
                }

                figures = SliceFigures.Draw(cells, World);
            }

            record = run.Completed(record);
            record = record with
            {
                ResumedAtIteration = run.Checkpoints.EarlierIterations,
                Warnings = [.. record.Warnings.Where(Concerns)],
                Notes = [.. record.Notes.Where(Concerns)],
                MoreKeys = json => json.WriteString("case", named.Name),
            };
            Html heading = new Html().Add($"<h2 class=\"wide\">Case {named.Name}</h2>\n");
            staging.WriteText(files.Report, () => Report.Page(record, heading.AddMarkup($"{CaseResults.Marked(figures)}")));
            staging.Write(files.Summary, file => SummaryFile.Write(file, record));
        });
    }

    private RunRecord Publish(RunRecord record)
    {
        run.Observer.Heading = "";
        (CaseResults? results, Html? figures) = World.Together(() =>
        {
            CaseResults? read = session.IsRoot ? new CaseResults(run.Output.FullPath, [.. Finished]) : null;
            return (read, read?.Figures());
        });
        if (results is not null)
        {
            // Those of the cases that an earlier run finished are new to this one.
            results.Texts("warnings").ToList().ForEach(run.Observer.Warn);
            record = record with { MoreKeys = results.WriteKeys };
        }

        record = run.Publish(record, cells: null, figures);
        ResultPrinter.PrintHeading(session.Out, record);
        foreach (TextTable table in results?.Tables() ?? [])
        {
            ResultPrinter.Print(session.Out, table);
        }

        return record;
    }

    private static void WriteList(Staging staging, IEnumerable<(string Name, CaseFiles Files)> cases) => staging.WriteText(
        CaseFiles.List,
        () => PvdFile.Text(cases.OrderBy(named => named.Files.Index).Select(named => (named.Name, named.Files.Fields))));

    // The iterations of all the cases, the worst of their residuals, and the history of the longest.
    private Convergence Overall()
    {
        Convergence[] all = [.. run.Checkpoints.FinishedCases.Select(done => done.Convergence)];
        return new Convergence(
            all[0].Solver, true, all.Sum(end => end.Iterations), all.Max(end => end.RelativeResidual),
            all.Any(end => end.AtRoundingLevel), all.MaxBy(end => end.Iterations)!.History);
    }

    // A finished case counts only while its input is the same, and its files are the ones that were written for it.
    private void KeepWhatIsStillValid()
    {
        if (run.Checkpoints.FinishedCases.Count == 0)
        {
            return;
        }

        HashSet<string> intact = [.. run.Output.IntactResults(CaseFiles.IsOfACase)];
        foreach (FinishedCase done in run.Checkpoints.FinishedCases)
        {
            var files = new CaseFiles(done.LoadCase);
            if (done.LoadCase >= problem.Cases.Count)
            {
                run.Checkpoints.Forget(done);
            }
            else if (!intact.IsSupersetOf(writesFields ? files.All : [files.Summary, files.Report])
                || !done.Values.SequenceEqual(Stamp(done.LoadCase)))
            {
                run.Checkpoints.Forget(done);
                run.Observer.Note(
                    $"the case {problem.Cases[done.LoadCase].Name} is solved again, because its input or files have changed.");
            }
        }

        if (Finished.Any())
        {
            run.Keep(Finished.SelectMany(named => named.Files.All));
            run.PublishPart([CaseFiles.List], staging =>
            {
                if (writesFields)
                {
                    WriteList(staging, Finished);
                }
            });
        }
    }

    // Hashes of the case and of its summary, in halves that a double holds exactly.
    private double[] Stamp(int index)
    {
        NamedCase named = problem.Cases[index];
        Problem own = named.On(problem);

        // The checkpoint as a whole covers the problem's own tolerance and fields.
        double tolerance = own.Solver.Tolerance == problem.Solver.Tolerance ? 0 : own.Solver.Tolerance;
        own = own with { Fields = [.. own.Fields.Except(problem.Fields)] };
        ulong[] parts = Fingerprint.Of($"{named.Name}\n{named.Signature}", own, World).Parts;
        string summary = Path.Combine(run.Output.FullPath, new CaseFiles(index).Summary);
        long checksum = World.Max(World.Together(() => session.IsRoot ? Checksum.Of(File.ReadAllBytes(summary)) : 0L));
        return [tolerance, checksum, .. parts.SelectMany(part => (double[])[part >> 32, (uint)part])];
    }
}
