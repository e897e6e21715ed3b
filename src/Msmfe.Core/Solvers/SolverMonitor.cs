using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;

namespace Msmfe.Core.Solvers;

/// <summary>Keeps a solve's history, and shows its progress and its iterate to the observer.</summary>
/// <param name="unknowns">What the observer sees: the unknowns, and any further values that a checkpoint must hold.</param>
internal sealed class SolverMonitor(IUnknowns unknowns, ErrorGauge gauge, RunContext context) : IIterate
{
    // Room for this many iterations from the start, so that an iteration allocates nothing.
    private readonly List<double> _history = new(10_000);

    public ErrorGauge Gauge => gauge;

    public Profiler Profiler => context.Profiler;

    public int Iteration => _history.Count - 1;

    public double RelativeResidual => _history[^1];

    public bool AttentionWanted { get; private set; }

    public IUnknowns Unknowns => unknowns;

    /// <summary>One if this rank wants the observer's attention, else zero. The solver's own reduction sums the votes.</summary>
    public double AttentionVote => context.AttentionWanted?.Invoke() == true ? 1 : 0;

    /// <summary>A solve that goes on from an earlier one keeps its history and its count.</summary>
    public void Begin(double relativeResidual)
    {
        if (_history.Count == 0)
        {
            _history.Add(relativeResidual);
        }
    }

    public void Iterated(double relativeResidual, double attentionVotes)
    {
        _history.Add(relativeResidual);
        AttentionWanted = attentionVotes > 0;
        context.Observer?.Iterated(this);
    }

    public Convergence End(string solver, bool converged, double relativeResidual, bool atRoundingLevel) =>
        new(solver, converged, Iteration, relativeResidual, atRoundingLevel, _history) { EstimatedError = gauge.Error };

    /// <summary>For a solution that leaves no residual at all.</summary>
    public Convergence EndExactly(string solver) => new(solver, true, Iteration, 0, false, _history) { EstimatedError = 0 };
}
