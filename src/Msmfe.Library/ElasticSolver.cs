using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;

namespace Msmfe.Library;

/// <summary>
/// A problem that is set up, from <see cref="ElasticProblem.SetUp"/>. It solves any number of problems that have the same matrix,
/// each from the last solution where that helps. All the ranks make the same calls, one at a time.
/// </summary>
public sealed class ElasticSolver : IDisposable
{
    private readonly ICommunicator _world;
    private readonly Simulation _simulation;
    private readonly Relay _relay;
    private readonly CallerObserver _ofSetUp;
    private bool _isDisposed;

    internal ElasticSolver(Problem problem, Ranks? ranks, CancellationToken cancellation)
    {
        _world = ranks?.World ?? SingleRank.Instance;
        _ofSetUp = new CallerObserver(_world, null, cancellation);
        _relay = new Relay { Call = _ofSetUp };
        _simulation = Simulation.Create(Prepared(problem), _relay.ContextOn(_world));
    }

    /// <summary>
    /// Solves a problem that differs from the one that was set up only in its loads, its boundary values, its tolerance and the
    /// fields that only loads use. The functions given to <see cref="ElasticProblem.WithField"/> are asked again, so the same
    /// problem serves if they read arrays that you have changed. Earlier solutions stay valid, and so does this solver if the
    /// call fails.
    /// </summary>
    /// <param name="problem">The problem with the new loads.</param>
    /// <param name="progress">Called after each iteration, on the solving thread.</param>
    /// <param name="cancellation">Cancelling on any rank stops all, within an iteration.</param>
    /// <exception cref="SolverException">The input is bad or has another matrix, or the solver did not converge.</exception>
    /// <exception cref="OperationCanceledException">The solve was cancelled.</exception>
    public ElasticSolution Solve(
        ElasticProblem problem, Action<SolveProgress>? progress = null, CancellationToken cancellation = default) =>
        SolveAgain(problem, BracketChoice.Never, progress, cancellation);

    /// <summary>
    /// As <see cref="Solve"/>, and then finds the solution's <see cref="ElasticSolution.Bracket"/>. The first call sets up the
    /// trilinear elements, which stay until the solver is disposed of. The method must be a mixed one.
    /// </summary>
    /// <inheritdoc cref="Solve"/>
    public ElasticSolution SolveWithBracket(
        ElasticProblem problem, Action<SolveProgress>? progress = null, CancellationToken cancellation = default) =>
        SolveAgain(problem, BracketChoice.Always, progress, cancellation);

    /// <summary>Frees the set-up. The solutions stay valid.</summary>
    public void Dispose()
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            _simulation.Dispose();
        }
    }

    /// <summary>Solves the problem that was set up, and keeps nothing for another.</summary>
    internal ElasticSolution SolveOnce(Action<SolveProgress>? progress)
    {
        _ofSetUp.Progress = progress;
        return Finish(BracketChoice.Never);
    }

    private ElasticSolution SolveAgain(
        ElasticProblem problem, BracketChoice bracket, Action<SolveProgress>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        return SolverException.Translate(() =>
        {
            if (bracket == BracketChoice.Always && !_simulation.WouldBracket(bracket))
            {
                throw MsmfeException.BadInput(
                    nameof(SolveWithBracket),
                    "a bracket follows a mixed solve with a trilinear one. "
                    + $"Set up the problem {LibraryWording.Instance.ChooseMethod(Method.Msmfe0)}.").Everywhere();
            }

            _relay.Call = new CallerObserver(_world, progress, cancellation);
            _relay.Call.Warnings.AddRange(_ofSetUp.Warnings);
            Problem next = problem.Definition with
            {
                Fields = [.. problem.Definition.Fields.Select(field => field is ComputedField own ? own with { } : field)],
            };
            _simulation.ChangeLoads(Prepared(next));
            return Finish(bracket);
        });
    }

    private Problem Prepared(Problem problem)
    {
        if (problem.Flow is { } flow)
        {
            throw MsmfeException.BadInput(
                flow.Origin,
                "this problem has a flowing fluid, and is solved step by step. "
                + $"Call {nameof(ElasticProblem.SetUpFlow)}, and then {nameof(FlowSolver.Step)} for each time.").Everywhere();
        }

        Problem cropped = Cropping.Apply(problem, _world);
        return _world.Together(() => ManufacturedSolution.Apply(cropped));
    }

    private ElasticSolution Finish(BracketChoice bracket)
    {
        Problem problem = _simulation.Body.Problem;
        if (problem.Cases.Count > 0)
        {
            _relay.Note(new TextFinding("this is the solution under the file's own loads, and not that of a [[case]]. Get each "
                + $"case from {nameof(ElasticProblem)}.{nameof(ElasticProblem.Case)}."));
        }

        Solution solution = _simulation.Solve(new SolveOptions { Bracket = bracket });
        if (!solution.Summary.Convergence.Converged)
        {
            Finding failure = StoppingAdvice.OnFailure(solution.Summary.Convergence, problem, _simulation.Model);
            throw new MsmfeException(FailureKind.NotConverged, failure).Everywhere();
        }

        return new ElasticSolution(solution, _simulation.Model, _relay.Call);
    }
}
