using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow;
using Msmfe.Flow.Steps;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Library;

/// <summary>
/// Takes a problem with flow through its steps, from <see cref="ElasticProblem.SetUpFlow"/>. It keeps the values that the
/// problem's fields had then. All the ranks make the same calls, one at a time. A call that fails leaves the solver as it was.
/// </summary>
public sealed class FlowSolver : IDisposable
{
    private readonly ICommunicator _world;
    private readonly Problem _problem;
    private readonly Relay _relay;
    private readonly FlowState _state;
    private readonly CoupledSimulation _simulation;
    private bool _isDisposed;

    internal FlowSolver(Problem problem, Ranks? ranks, CancellationToken cancellation)
    {
        _world = ranks?.World ?? SingleRank.Instance;
        _relay = new Relay { Call = new CallerObserver(_world, null, cancellation) };
        _problem = Cropping.Apply(problem, _world);
        Times = [.. problem.Flow!.Times];
        _state = new FlowState(_world, _problem);
        _simulation = CoupledSimulation.Create(_problem, _relay.ContextOn(_world));
    }

    /// <summary>When each of the problem's steps ends.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>How many of them are finished, with those that <see cref="Resume"/> took up.</summary>
    public int StepsDone => _simulation.StepsDone;

    /// <summary>Takes the next step.</summary>
    /// <param name="progress">Called after each iteration, on the solving thread.</param>
    /// <param name="cancellation">Cancelling on any rank stops all, within an iteration.</param>
    /// <exception cref="SolverException">A load is bad at this time, or the solver did not converge.</exception>
    /// <exception cref="OperationCanceledException">The step was cancelled.</exception>
    /// <exception cref="InvalidOperationException">All the steps are done.</exception>
    public FlowStep Step(Action<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (StepsDone == Times.Count)
        {
            throw new InvalidOperationException("All the steps are done. Call Step only while StepsDone is below Times.Count.");
        }

        var call = new CallerObserver(_world, progress, cancellation);
        call.Warnings.AddRange(_relay.Call.Warnings);
        call.Notes.AddRange(_relay.Call.Notes);
        _relay.Call = call;

        // A step may need no iteration, and must be cancelled even so.
        call.Stage(nameof(Step));
        return SolverException.Translate(Advance);
    }

    /// <summary>
    /// Saves the state after the last finished step, but no results. It replaces the state that was saved there before, which
    /// stays whole if this fails or the process is killed.
    /// </summary>
    /// <param name="folder">All the ranks must see it. It is created if need be, and gets the folder msmfe-flow-state.</param>
    /// <exception cref="SolverException">The folder cannot be written.</exception>
    public void Save(string folder)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        SolverException.Translate(() =>
        {
            _state.Save(_simulation, folder);
            return true;
        });
    }

    /// <summary>
    /// Goes to the state that <see cref="Save"/> wrote, on whatever number of ranks. The saved problem may differ from this one
    /// only in the steps that were still to come, its probes and its stopping rule.
    /// </summary>
    /// <returns>False, with nothing changed, if no state is saved in the folder.</returns>
    /// <exception cref="SolverException">The state is damaged, of another problem, or the msmfe program's.</exception>
    public bool Resume(string folder)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        return SolverException.Translate(() => _state.Resume(_simulation, folder, _relay.Warn));
    }

    /// <summary>Frees the set-up. The steps' results stay valid.</summary>
    public void Dispose()
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            _simulation.Dispose();
        }
    }

    private FlowStep Advance()
    {
        try
        {
            StepResult step = _simulation.Advance();
            if (step.Solution.Summary.Convergence is { Converged: false } end)
            {
                ((IDisposable)step.Solution.Cells).Dispose();
                Finding cause = StoppingAdvice.OnFailure(end, _problem, _simulation.Model);
                throw new MsmfeException(FailureKind.NotConverged, cause).Everywhere();
            }

            return new FlowStep(step.Time, new ElasticSolution(step.Solution, _simulation.Model, _relay.Call), step.Fluid);
        }
        catch (MsmfeException failure) when (failure.OnAllRanks || _world.Size == 1)
        {
            string cause = LibraryWording.Instance.Say(failure.Finding);
            throw new MsmfeException(failure.Kind, $"in {_problem.Flow!.Describe(StepsDone)}: {cause}").Everywhere();
        }
    }
}
