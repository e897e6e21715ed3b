using System.Diagnostics;
using Msmfe.Cli.Display;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>
/// The life of a run that solves one problem, for one load case or several: admission, progress, checkpoints, and the
/// publishing of its summary, report and fields. Its methods are collective.
/// </summary>
internal sealed class SolverRun : IDisposable
{
    private const string Summary = "summary.json", ReportPage = "report.html", Fields = "solution.pvtr";

    // A run that did not converge writes under this prefix where it would otherwise replace good results.
    private const string Aside = "unconverged-";

    private static readonly string[] AsideResults = [Aside + Summary, Aside + ReportPage, Aside + Fields];
    private static readonly string[] AllResults = [Fields, ReportPage, Summary, .. AsideResults];

    private readonly Session _session;
    private readonly ResumableOptions _options;
    private readonly long _start = Stopwatch.GetTimestamp();

    // The files of an earlier run's cases or steps, which go with the rest of its results.
    private readonly HashSet<string> _earlierParts = [];
    private bool _hasPublishedParts;
    private IDisposable? _deferral;
    private string _prefix = "";

    private SolverRun(
        Session session, ResumableOptions options, Problem problem, string task, MemoryGate memory, OutputFolder output)
    {
        _session = session;
        _options = options;
        Output = output;
        Observer = new RunObserver(session, options.Quiet) { Tolerance = problem.Solver.Tolerance };
        Checkpoints = new Checkpointer(
            session, new CheckpointFolder(session.World, output), Fingerprint.Of(task, problem, session.World),
            problem.Solver, options.CheckpointSeconds, Observer);
        Observer.AfterIteration = Checkpoints.Iterated;
        Context = new RunContext(session.World)
        {
            Observer = Observer,
            AttentionWanted = Checkpoints.WantsAttention,
            Admit = memory.Admit,
        };
    }

    /// <summary>For <see cref="Simulation.Create"/>.</summary>
    public RunContext Context { get; }

    public RunObserver Observer { get; }

    public OutputFolder Output { get; }

    public Checkpointer Checkpoints { get; }

    /// <summary>What the flags ask for.</summary>
    public BracketChoice Bracket { get; private init; }

    /// <summary>Makes every refusal that needs no set-up: of the memory, the output folder and the checkpoint.</summary>
    /// <param name="task">The verb, and those of its options that change the answer, for the checkpoint's fingerprint.</param>
    /// <param name="moreResults">The names of further files that the verb will publish in <see cref="Output"/>.</param>
    public static SolverRun Start(
        Session session, ResumableOptions options, Problem problem, string task, params string[] moreResults)
    {
        if (!(options.CheckpointSeconds >= 0))
        {
            throw MsmfeException.BadInput("--checkpoint-every", "give a time in seconds, or 0 for every iteration.").Everywhere();
        }

        BracketChoice bracket = options.BracketFor(problem);
        var memory = new MemoryGate(session.World, options.MemoryLimit);
        memory.AdmitUnread(problem);
        var output = OutputFolder.Open(session.World, options.OutputPath, [.. AllResults, .. moreResults]);
        try
        {
            var run = new SolverRun(session, options, problem, task, memory, output) { Bracket = bracket };
            if (problem.Flow is null)
            {
                run.Checkpoints.Begin(options.Resume);
            }

            run.FindEarlierParts(moreResults);
            return run;
        }
        catch
        {
            output.Dispose();
            throw;
        }
    }

    /// <summary>From now on there is something to lose, so a signal waits for the next iteration or for the results.</summary>
    public void DeferSignals() => _deferral ??= _session.Signals.Defer();

    /// <summary>Solves a load case, from the checkpoint if that has it.</summary>
    public Solution Solve(Simulation simulation, SolveOptions options, int loadCase = 0)
    {
        DeferSignals();
        return simulation.Solve(options with { Start = Checkpoints.StartCase(loadCase) ?? options.Start });
    }

    /// <summary>Writes the results, and returns the record with its costs, warnings and notes filled in.</summary>
    /// <param name="cells">The fields for the VTK files and the report's pictures, if the run has any.</param>
    /// <param name="figures">The report's pictures, for a run without <paramref name="cells"/>.</param>
    /// <param name="lastFields">Fields that are published already, and are to have the name of a single solve's too.</param>
    public RunRecord Publish(RunRecord record, ICellResults? cells, Html? figures = null, string? lastFields = null)
    {
        ICommunicator world = _session.World;
        Observer.Stage("writing the results");
        _prefix = !record.Convergence.Converged && world.Any(world.Rank == 0 && HoldsGoodResults()) ? Aside : "";
        Output.Publish(_prefix == Aside ? AsideResults : [.. AllResults, .. _earlierParts], staging =>
        {
            using (Context.Profiler["output"].Time())
            {
                if (cells is not null && !_options.NoFields)
                {
                    VtkWriter.Write(staging, _prefix + Fields, cells);
                }

                if (lastFields is not null)
                {
                    staging.WriteText(Fields, () => File.ReadAllText(Path.Combine(Output.FullPath, lastFields)));
                }

                figures = cells is null ? figures : SliceFigures.Draw(cells, world);
            }

            record = Completed(record);
            staging.WriteText(_prefix + ReportPage, () => Report.Page(record, figures));
            staging.Write(_prefix + Summary, file => SummaryFile.Write(file, record));
        });
        if (record.Convergence.Converged)
        {
            Checkpoints.Discard();
        }

        Observer.Dispose();
        return record;
    }

    /// <summary>The record with the costs, warnings and notes so far.</summary>
    public RunRecord Completed(RunRecord record) => record with
    {
        Costs = CostMeter.Measure(_session.World, Context.Profiler, Stopwatch.GetElapsedTime(_start).TotalSeconds),
        ResumedAtIteration = Checkpoints.ResumedAtIteration,
        Warnings = Observer.Warnings,
        Notes = Observer.Notes,
    };

    /// <summary>Takes over files of an earlier run's cases or steps as this run's own. Not collective.</summary>
    public void Keep(IEnumerable<string> results) => _earlierParts.ExceptWith(results);

    /// <summary>Publishes files of cases or steps. The first call removes an earlier run's results, lest two mix.</summary>
    public void PublishPart(string[] results, Action<Staging> write)
    {
        using Staging staging = Output.Stage();
        write(staging);
        PublishPart(results, staging);
    }

    /// <inheritdoc cref="PublishPart(string[], Action{Staging})"/>
    public void PublishPart(string[] results, Staging staging)
    {
        Output.Publish(_hasPublishedParts ? results : [.. results.Union([.. AllResults, .. _earlierParts])], staging);
        _hasPublishedParts = true;
        _earlierParts.Clear();
    }

    /// <summary>Ends the printed result with the costs and the files. Throws if the run did not converge.</summary>
    /// <param name="step">The last that was tried, if the run has steps.</param>
    /// <param name="canResume">Whether the steps before it are in the checkpoint.</param>
    public void Conclude(RunRecord published, string? step = null, bool canResume = false)
    {
        string[] files = Array.FindAll([_prefix + Fields, _prefix + ReportPage, _prefix + Summary], Output.Holds);
        if (_hasPublishedParts && step is not null)
        {
            files = [.. Array.FindAll(StepFiles.Lists, Output.Holds), .. files];
        }
        else if (_hasPublishedParts)
        {
            files = [.. _options.NoFields ? [] : (string[])[CaseFiles.List], .. files, "and case-NNN.* for each case"];
        }

        ResultPrinter.PrintCosts(_session.Out, published.Costs, _options.Profile);
        _session.Out.WriteLine($"Results in {Output.Name}: {string.Join(", ", files)}");
        if (!published.Convergence.Converged)
        {
            Finding failure = StoppingAdvice.OnFailure(published.Convergence, published.Problem, published.Model);
            string message = new CommandLineWording(canResume || Checkpoints.HasIterate).Say(failure);
            throw new MsmfeException(FailureKind.NotConverged, step is null ? message : $"in {step}: {message}").Everywhere();
        }
    }

    public void Dispose()
    {
        Observer.Dispose();
        Output.Dispose();
        _deferral?.Dispose();
    }

    private void FindEarlierParts(string[] moreResults)
    {
        // Steps replace the list of a unit cell's fields, which then go too.
        bool hasSteps = moreResults.Contains(StepFiles.Fluid);
        bool IsPart(string name) =>
            CaseFiles.IsOfACase(name) || StepFiles.IsOfSteps(name) || (hasSteps && UnitCellFields.Files.Contains(name));
        string[] found = Output.IntactResults(name => name == CaseFiles.List || IsPart(name));

        // A verb without cases or steps that writes the list does so by itself.
        bool listIsTaken = moreResults.Contains(CaseFiles.List) && !moreResults.Any(IsPart);
        if (found.Any(IsPart))
        {
            _earlierParts.UnionWith(found.Where(name => name != CaseFiles.List || !listIsTaken));
        }
    }

    private bool HoldsGoodResults() =>
        Output.Holds(Summary) && !SummaryFile.SaysNotConverged(Path.Combine(Output.FullPath, Summary));
}
