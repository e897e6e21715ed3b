using Msmfe.Cli.Display;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Flow;
using Msmfe.Flow.Steps;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>
/// Solves the steps of a problem with [flow]. Finished steps are published, and then entered in the checkpoint. The last one
/// never is, because the report needs its cells. The methods are collective, and only rank 0 holds the history.
/// </summary>
internal sealed class StepRun(Session session, SolverRun run, Problem problem, ResumableOptions options) : IDisposable
{
    private const long LargeBlock = 100_000;

    private readonly FlowSettings _flow = problem.Flow!;
    private readonly StepHistory _history = new();
    private readonly SavePace _pace = new(options.CheckpointSeconds);
    private readonly StepCheckpoint _checkpoint = run.Checkpoints.ForSteps(problem);

    // The fields of the steps that are finished and not yet published.
    private readonly List<string> _stagedFields = [];
    private Staging? _staging;
    private Convergence? _lastEnd;
    private int _resumedAfter;
    private int _warningsEntered;

    private ICommunicator World => session.World;

    private bool IsAskedToStop => session.Signals.Pending is Signal.Interrupt or Signal.Terminate;

    /// <summary>All that the steps may publish.</summary>
    public static string[] FileNames(FlowSettings flow) => [.. StepFiles.Lists, .. flow.WithFields().Select(flow.FieldsOf)];

    /// <summary>Stops at the first step that does not converge, and then throws once those before it are published.</summary>
    public void Solve()
    {
        Load();
        RequireSpace(problem.LeastSolidCells);
        (ModelSummary model, StepResult last) = TakeSteps();
        using var cells = (IDisposable)last.Solution.Cells;
        Conclude(model, last);
    }

    public void Dispose() => _staging?.Dispose();

    private void RequireSpace(long solidCells)
    {
        if (!options.NoFields)
        {
            run.Output.RequireSpace(
                VtkWriter.LeastBytes(problem.Grid, solidCells, VtkWriter.ValuesWithFlow),
                _flow.WithFields(_resumedAfter).Count(),
                "Or let fewer steps write their fields, with write_fields in [flow].");
        }
    }

    private void Load()
    {
        if (run.Checkpoints.Find(options.Resume) is not { } saved)
        {
            return;
        }

        _checkpoint.Load(saved, _history);
        _resumedAfter = _checkpoint.Steps;
        run.Observer.Note($"resuming from {run.Checkpoints.Name}, after {_flow.Describe(_resumedAfter - 1)}.");
        _history.Warnings.ToList().ForEach(run.Observer.Warn);
        _warningsEntered = run.Observer.Warnings.Count;
        string before = $"the steps up to t = {Numbers.Real(_flow.Times[_resumedAfter - 1])}";
        if (_checkpoint.HadOtherProbes)
        {
            run.Observer.Warn($"the probes have changed, but {before} keep their values at the old ones. "
                + "Run without --resume for whole histories.");
        }

        if (_checkpoint.WasLooser)
        {
            run.Observer.Warn($"the tolerance is tighter now, but {before} are not solved again. Run without --resume for that.");
        }

        if (_history.KeepFields(run.Output.IntactResults(StepFiles.IsOfSteps).ToHashSet()) is > 0 and int lost)
        {
            run.Observer.Warn($"the fields of {Numbers.Count(lost, "finished step")} are no longer in {run.Output.Name}, "
                + $"so {CaseFiles.List} leaves them out. Run without --resume to write them again.");
        }

        run.Keep(_history.FieldFiles);
    }

    // Returns the last step, or the one that failed. The simulation is gone by then, which leaves its memory to the report.
    private (ModelSummary Model, StepResult Last) TakeSteps()
    {
        using IDisposable? reuse = run.Context.ReuseFreedMemory();
        run.Observer.AfterIteration = StopIfAsked;
        using var simulation = CoupledSimulation.Create(problem, run.Context with { AttentionWanted = () => IsAskedToStop });
        RequireSpace(simulation.Model.SolidCells);
        _checkpoint.Restore(simulation);
        run.DeferSignals();
        if (_resumedAfter > 0)
        {
            Publish();
        }

        // The set-up gives its warnings again in a resumed run.
        _warningsEntered = _resumedAfter > 0 ? _warningsEntered : run.Observer.Warnings.Count;
        StepResult? last;
        while ((last = TakeStep(simulation)) is null)
        {
            SaveIfDue(simulation);

            // A step leaves a few arrays as large as the grid behind, and the next one needs the room.
            if (simulation.Model.MostCellsOnARank > LargeBlock)
            {
                GC.Collect();
            }
        }

        return (simulation.Model, last);
    }

    // Returns the step if no other follows it.
    private StepResult? TakeStep(CoupledSimulation simulation)
    {
        StepResult step = Advance(simulation);
        Convergence end = step.Solution.Summary.Convergence;
        if (!end.Converged)
        {
            Save(simulation);
            return step;
        }

        Enter(step);
        _lastEnd = end;
        if (simulation.StepsDone < _flow.Times.Count)
        {
            ((IDisposable)step.Solution.Cells).Dispose();
            return null;
        }

        Publish();
        ShowFinished();
        return step;
    }

    private StepResult Advance(CoupledSimulation simulation)
    {
        string name = _flow.Describe(simulation.StepsDone);
        run.Observer.BeginStep(name);
        try
        {
            return simulation.Advance();
        }
        catch (MsmfeException failure) when (failure.OnAllRanks || World.Size == 1)
        {
            Save(simulation);
            if (failure.Kind == FailureKind.Interrupted)
            {
                throw Interruption(failure.Message);
            }

            if (_checkpoint.Steps > 0)
            {
                var none = new Convergence(_lastEnd?.Solver ?? "", false, 0, double.NaN, false, []);
                PublishSummary(simulation.Model, simulation.StepsDone, none, last: null);
            }

            throw new MsmfeException(failure.Kind, $"in {name}: {CommandLineWording.Default.Say(failure.Finding)}").Everywhere();
        }
    }

    private void Enter(StepResult step)
    {
        using var timing = run.Context.Profiler["output"].Time();
        string? fields = !options.NoFields && _flow.WritesFields(step.Index) ? _flow.FieldsOf(step.Index) : null;
        if (fields is not null)
        {
            _staging ??= run.Output.Stage();
            if (_stagedFields.Count > 0)
            {
                // Steps that are saved in groups are so quick that a flush of each file would take longer than they do.
                _staging.FlushTogether();
            }

            VtkWriter.Write(_staging, fields, step.Solution.Cells);
            _stagedFields.Add(fields);
        }

        if (session.IsRoot)
        {
            string[] warnings = [.. run.Observer.Warnings.Skip(_warningsEntered)];
            _history.Add(StepKeys.Entry(step, _flow.Number(step.Index), fields, warnings));
            _warningsEntered += warnings.Length;
        }
    }

    // A step's iterate is of no use to a resumed run, so the step is given up.
    private void StopIfAsked(IIterate iterate)
    {
        if (iterate.AttentionWanted && StopSignal() is not Signal.None and var signal)
        {
            throw new MsmfeException(FailureKind.Interrupted, signal.Name()).Everywhere();
        }
    }

    private Signal StopSignal() => (Signal)World.Max(IsAskedToStop ? (long)session.Signals.Pending : 0);

    private void SaveIfDue(CoupledSimulation simulation)
    {
        if (!World.Any(session.Signals.Pending != Signal.None || (session.IsRoot && _pace.IsDue)))
        {
            return;
        }

        Save(simulation);
        Signal own = session.Signals.Take();
        var stop = (Signal)World.Max(own is Signal.Interrupt or Signal.Terminate ? (long)own : 0);
        if (stop != Signal.None)
        {
            throw Interruption(stop.Name());
        }
    }

    private MsmfeException Interruption(string signal) => new MsmfeException(
        FailureKind.Interrupted,
        _checkpoint.Steps == 0
            ? $"interrupted by {signal} in the first step, so there is nothing to save."
            : $"interrupted by {signal} after {_flow.Describe(_checkpoint.Steps - 1)}. The state is saved in "
                + $"{run.Checkpoints.Name}: run the same command with --resume, on any number of ranks, to go on.").Everywhere();

    private void Save(CoupledSimulation simulation)
    {
        if (simulation.StepsDone == _checkpoint.Steps)
        {
            return;
        }

        _pace.Time(() =>
        {
            Publish();
            using var timing = run.Context.Profiler["output"].Time();
            _checkpoint.Save(simulation, _history, _lastEnd!);
        });
        ShowFinished();
    }

    private void ShowFinished() => run.Observer.ShowStep(
        _flow.Describe(Math.Max(_history.Count - 1, 0)),
        $"{Numbers.Count(_lastEnd!.Iterations, "iteration")}, residual {Numbers.Small(_lastEnd.RelativeResidual)}");

    private void Publish()
    {
        using var timing = run.Context.Profiler["output"].Time();
        if (_checkpoint.Steps == 0)
        {
            // An earlier run must not be resumed with this one's files for its own.
            run.Checkpoints.DiscardAny();
        }

        using Staging staging = _staging ?? run.Output.Stage();
        _staging = null;
        _history.WriteLists(staging);
        run.PublishPart([.. StepFiles.Lists, .. _stagedFields], staging);
        _stagedFields.Clear();
    }

    private void Conclude(ModelSummary model, StepResult step)
    {
        Convergence end = step.Solution.Summary.Convergence;
        RunRecord record = PublishSummary(model, step.Index, end, end.Converged ? step : null);
        run.Conclude(record, _flow.Describe(step.Index), canResume: _checkpoint.Steps > 0);
    }

    // The keys of a single solve hold the last step. If that failed, they tell only of its iterations.
    private RunRecord PublishSummary(ModelSummary model, int index, Convergence end, StepResult? last)
    {
        run.Observer.EndSteps();
        var record = new RunRecord(problem, model, end)
        {
            Summary = last?.Solution.Summary,
            Outcome = Outcome(index, end),
            MoreTables = end.Converged ? [StepFigures.Outflow(_history)] : [],
            MoreKeys = json =>
            {
                json.WriteReal("time", _flow.Times[index]);
                if (last is not null)
                {
                    StepKeys.WriteFluid(json, last.Fluid);
                }

                json.WriteNumber("resumed_steps", _resumedAfter);
                _history.WriteKeys(json);
            },
        };
        string? lastFields = end.Converged && !options.NoFields ? _flow.FieldsOf(index) : null;
        record = run.Publish(record, cells: null, Figures(last), lastFields);
        if (session.IsRoot)
        {
            Print(record);
        }

        return record;
    }

    private string Outcome(int index, Convergence end)
    {
        string resumed = _resumedAfter > 0 ? $" (resumed after step {Numbers.Count(_flow.Number(_resumedAfter - 1))})" : "";
        return end.Converged
            ? $"Reached t = {Numbers.Real(_flow.Times[index])} in {_flow.Count(index + 1)}{resumed}, "
                + $"with {Numbers.Count(_history.Iterations, "iteration")} in all"
            : end.History.Count == 0 ? $"FAILED in {_flow.Describe(index)}{resumed}"
            : $"NOT CONVERGED in {_flow.Describe(index)}{resumed}, after {Numbers.Count(end.Iterations, "iteration")}, "
                + $"relative residual {Numbers.Small(end.RelativeResidual)}";
    }

    private Html Figures(StepResult? last)
    {
        using var timing = run.Context.Profiler["output"].Time();
        Html html = StepFigures.Plots(_history);
        html.Card(StepFigures.Table(_history));
        if (last is not null && SliceFigures.Draw(last.Solution.Cells, World) is { } pictures)
        {
            html.Add($"<h2 class=\"wide part\">At the last step, t = {Numbers.Real(last.Time)}</h2>\n");
            html.AddMarkup(pictures.ToString());
        }

        return html;
    }

    private void Print(RunRecord record)
    {
        ResultPrinter.PrintHeading(session.Out, record);
        ResultPrinter.Print(session.Out, StepFigures.Table(_history));
        if (record.Convergence.Converged)
        {
            session.Out.WriteLine(StepFigures.Balance(_history));
            session.Out.WriteLine();
            session.Out.WriteLine($"At t = {Numbers.Real(_flow.Times[^1])}:");
            ResultPrinter.PrintResults(session.Out, record);
            ResultPrinter.Print(session.Out, StepFigures.Outflow(_history));
        }
    }
}
