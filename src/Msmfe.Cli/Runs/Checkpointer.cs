using System.Diagnostics;
using Msmfe.Cli.Display;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>Decides when a run saves its state, and takes a run up again. The methods are collective.</summary>
internal sealed class Checkpointer(
    Session session, CheckpointFolder folder, Fingerprint fingerprint, SolverSettings solver, double interval,
    RunObserver observer)
{
    private readonly List<FinishedCase> _finished = [];
    private SavedIterate? _toRestore;
    private int _loadCase;
    private long _lastSave = Stopwatch.GetTimestamp();

    /// <summary>The load cases that this run, or the one that it resumes, has finished, in their order.</summary>
    public IReadOnlyList<FinishedCase> FinishedCases => [.. _finished.OrderBy(finished => finished.LoadCase)];

    /// <summary>The iterations behind the solution from which the run went on.</summary>
    public int ResumedAtIteration { get; private set; }

    /// <summary>Those of them that belong to the load case in hand.</summary>
    public int EarlierIterations { get; private set; }

    /// <summary>Of the load case in hand. Its state is saved when it reaches them.</summary>
    public int MaxIterations { get; set; } = solver.MaxIterations;

    /// <summary>Whether the checkpoint has a solution of the load case in hand.</summary>
    public bool HasIterate { get; private set; }

    /// <summary>Not collective.</summary>
    public bool WantsAttention() =>
        session.Signals.Pending != Signal.None || Stopwatch.GetElapsedTime(_lastSave).TotalSeconds >= interval;

    /// <summary>The path as the user knows it.</summary>
    public string Name => folder.Name;

    /// <summary>For a problem with [flow], which saves steps in place of iterates and load cases. Not collective.</summary>
    public StepCheckpoint ForSteps(Problem problem) => new(session.World, folder, fingerprint, problem);

    /// <summary>Looks for an earlier run's checkpoint, and loads it if the user asked to <paramref name="resume"/>.</summary>
    public Checkpoint? Find(bool resume)
    {
        bool exists = folder.Exists();
        if (!exists || !resume)
        {
            if (exists)
            {
                observer.Note(
                    $"starting afresh. With --resume the run would go on from {folder.Name}, which it may now replace.");
            }
            else if (resume)
            {
                observer.Note($"there is no checkpoint in {folder.Name}, so the run starts from the beginning.");
            }

            return null;
        }

        return folder.Load(fingerprint);
    }

    /// <summary>Takes up the load cases and the iterate of what <see cref="Find"/> finds.</summary>
    public void Begin(bool resume)
    {
        if (Find(resume) is not { } checkpoint)
        {
            return;
        }

        // Load cases that were solved to a looser tolerance are solved again.
        _finished.AddRange(
            checkpoint.FinishedCases.Where(finished => checkpoint.HasPresentResults && finished.Tolerance <= solver.Tolerance));
        _toRestore = checkpoint.Iterate;
        ResumedAtIteration = _toRestore?.Iteration ?? 0;
        string cases = _finished.Count > 0 ? $", with {Numbers.Count(_finished.Count, "load case")} finished" : "";
        observer.Note($"resuming from {folder.Name}{cases}{(_toRestore is null ? "" : $", at iteration {ResumedAtIteration}")}.");
        if (checkpoint.FinishedCases.Count > _finished.Count)
        {
            string reason = checkpoint.HasPresentResults
                ? "the tolerance is tighter now"
                : "an earlier msmfe wrote it, whose results may differ from this one's";
            string again = Numbers.Count(checkpoint.FinishedCases.Count - _finished.Count, "finished load case");
            observer.Note($"{again} in the checkpoint will be solved again, because {reason}.");
        }
    }

    /// <summary>
    /// Those of so many load cases that are not finished. The one with a saved solution comes first, since the next
    /// checkpoint replaces that solution. Not collective.
    /// </summary>
    public int[] CasesToSolve(int count) =>
    [
        .. Enumerable.Range(0, count).Except(_finished.Select(finished => finished.LoadCase))
            .OrderBy(loadCase => loadCase != _toRestore?.LoadCase),
    ];

    /// <summary>Turns to a load case, and returns what fills in its starting guess; null for zero. Not collective.</summary>
    public Action<IUnknowns>? StartCase(int loadCase)
    {
        SavedIterate? iterate = _toRestore?.LoadCase == loadCase ? _toRestore : null;
        _toRestore = null;
        _loadCase = loadCase;
        EarlierIterations = iterate?.Iteration ?? 0;
        HasIterate = iterate is not null;
        return iterate is null ? null : unknowns => folder.Restore(iterate, unknowns);
    }

    /// <summary>Saves if that is due, and stops the solve after SIGINT or SIGTERM. After SIGUSR1 it goes on.</summary>
    public void Iterated(IIterate iterate)
    {
        bool givingUp = iterate.Iteration >= MaxIterations;
        if (!iterate.AttentionWanted && !givingUp)
        {
            return;
        }

        int iteration = EarlierIterations + iterate.Iteration;
        iterate.Unknowns.PrepareToRead();
        folder.Save(
            new Checkpoint(fingerprint, _finished, null), iterate.Unknowns, _loadCase, iteration, iterate.RelativeResidual);
        HasIterate = true;
        _lastSave = Stopwatch.GetTimestamp();

        // Taken after the save, so that a signal which came during it, or late to some rank, asks for no second one.
        Signal own = session.Signals.Take();
        var stop = (Signal)session.World.Max(own is Signal.Interrupt or Signal.Terminate ? (long)own : 0);
        if (stop != Signal.None)
        {
            throw new MsmfeException(
                FailureKind.Interrupted,
                $"interrupted by {stop.Name()} at iteration {iteration}. The state is saved in {folder.Name}: "
                + "run the same command with --resume, on any number of ranks, to go on.").Everywhere();
        }

        observer.Stage($"checkpoint saved at iteration {iteration}");
    }

    /// <summary>Keeps what the verb needs of a load case that has converged, so that a resumed run can skip it.</summary>
    public void FinishCase(Convergence convergence, IReadOnlyList<double> values)
    {
        _finished.Add(new FinishedCase(_loadCase, solver.Tolerance, convergence, values));
        folder.Save(new Checkpoint(fingerprint, _finished, null));
        HasIterate = false;
        _lastSave = Stopwatch.GetTimestamp();
    }

    /// <summary>Has a finished load case solved again. Not collective.</summary>
    public void Forget(FinishedCase finished) => _finished.Remove(finished);

    /// <summary>For when the results are safe.</summary>
    public void Discard() => folder.Remove(fingerprint);

    /// <summary>Removes the checkpoint, whichever problem it is of.</summary>
    public void DiscardAny() => folder.Remove(null);
}
