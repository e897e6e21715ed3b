using System.Diagnostics;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.ResultFiles;
using Msmfe.Parallel;
using Msmfe.Problems;
using Msmfe.Results;
using Msmfe.Runtime;

namespace Msmfe.Cli.Runs;

/// <summary>Decides when a run saves its state, and takes a run up again. The methods are collective.</summary>
internal sealed class Checkpointer(
    Session session, CheckpointFolder folder, Fingerprint fingerprint, SolverSettings solver, double interval,
    IRunObserver observer)
{
    private readonly List<FinishedCase> _finished = [];
    private SavedIterate? _toRestore;
    private int _earlierIterations;
    private long _lastSave = Stopwatch.GetTimestamp();

    /// <summary>The load cases that this run, or the one that it resumes, has finished, in their order.</summary>
    public IReadOnlyList<FinishedCase> FinishedCases => _finished;

    /// <summary>The iterations behind the solution from which the run went on.</summary>
    public int ResumedAtIteration { get; private set; }

    /// <summary>Whether the checkpoint has a solution of the load case in hand.</summary>
    public bool HasIterate { get; private set; }

    /// <summary>Not collective.</summary>
    public bool WantsAttention() =>
        session.Signals.Pending != Signal.None || Stopwatch.GetElapsedTime(_lastSave).TotalSeconds >= interval;

    /// <summary>Looks for an earlier run's checkpoint, and loads it if the user asked to <paramref name="resume"/>.</summary>
    public void Begin(bool resume)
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

            return;
        }

        // Load cases that were solved to a looser tolerance are solved again, and the iterate belongs to the case after them.
        Checkpoint checkpoint = folder.Load(fingerprint);
        _finished.AddRange(checkpoint.FinishedCases.TakeWhile(finished => finished.Tolerance <= solver.Tolerance));
        _toRestore = _finished.Count == checkpoint.FinishedCases.Count ? checkpoint.Iterate : null;
        ResumedAtIteration = _earlierIterations = _toRestore?.Iteration ?? 0;
        string cases = checkpoint.FinishedCases.Count > 0 ? $", with {Numbers.Count(_finished.Count, "load case")} finished" : "";
        observer.Note($"resuming from {folder.Name}{cases}{(_toRestore is null ? "" : $", at iteration {ResumedAtIteration}")}.");
    }

    /// <summary>What fills in the next solve's starting guess; null for zero. Not collective.</summary>
    public Action<IUnknowns>? TakeStart()
    {
        (SavedIterate? iterate, _toRestore) = (_toRestore, null);
        HasIterate = iterate is not null;
        return iterate is null ? null : unknowns => folder.Restore(iterate, unknowns);
    }

    /// <summary>Saves if that is due, and stops the solve after SIGINT or SIGTERM. After SIGUSR1 it goes on.</summary>
    public void Iterated(IIterate iterate)
    {
        bool givingUp = iterate.Iteration >= solver.MaxIterations && iterate.RelativeResidual > solver.Tolerance;
        if (!iterate.AttentionWanted && !givingUp)
        {
            return;
        }

        int iteration = _earlierIterations + iterate.Iteration;
        folder.Save(new Checkpoint(fingerprint, _finished, null), iterate.Unknowns, iteration, iterate.RelativeResidual);
        (HasIterate, _lastSave) = (true, Stopwatch.GetTimestamp());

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
        _finished.Add(new FinishedCase(solver.Tolerance, convergence, values));
        folder.Save(new Checkpoint(fingerprint, _finished, null));
        (HasIterate, _earlierIterations, _lastSave) = (false, 0, Stopwatch.GetTimestamp());
    }

    /// <summary>For when the results are safe.</summary>
    public void Discard() => folder.Remove(fingerprint);
}
