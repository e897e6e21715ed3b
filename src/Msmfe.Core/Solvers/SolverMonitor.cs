using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;

namespace Msmfe.Core.Solvers;

/// <summary>Keeps a solve's history, and shows its progress and its iterate to the observer.</summary>
/// <param name="x">What the observer sees: the unknowns, and any further components that a checkpoint must hold.</param>
internal sealed class SolverMonitor(CellNumbering cells, CellVector<double> x, ErrorGauge gauge, RunContext context)
    : IIterate, IUnknowns
{
    // Room for this many iterations from the start, so that an iteration allocates nothing.
    private readonly List<double> _history = new(10_000);

    public ErrorGauge Gauge => gauge;

    public Profiler Profiler => context.Profiler;

    public int Iteration => _history.Count - 1;

    public double RelativeResidual => _history[^1];

    public bool AttentionWanted { get; private set; }

    public IUnknowns Unknowns => this;

    public CellBox Block => cells.Block.Owned;

    public int ValuesPerCell => x.Components;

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

    public void ReadRow(int j, int k, Span<double> values) => x.ReadCells(cells.Row(j, k), 1, values);

    public void WriteRow(int j, int k, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> entries = cells.Row(j, k);
        for (int n = 0; n < entries.Length; n++)
        {
            if (entries[n] < 0)
            {
                continue;
            }

            for (int c = 0; c < x.Components; c++)
            {
                x[c, entries[n]] = values[n * x.Components + c];
            }
        }
    }
}
