using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Results;
using Msmfe.Runtime;

namespace Msmfe.Krylov;

/// <summary>Keeps a solve's history, and shows its progress and its iterate to the observer.</summary>
internal sealed class SolverMonitor(Body body, CellVector<double> x, RunContext context) : IIterate, IUnknowns
{
    private readonly List<double> _history = [];

    public int Iteration => _history.Count - 1;

    public double RelativeResidual => _history[^1];

    public bool AttentionWanted { get; private set; }

    public IUnknowns Unknowns => this;

    public CellBox Block => body.Block.Owned;

    public int ValuesPerCell => x.Components;

    /// <summary>One or zero, to be summed over the ranks in the solver's own reduction.</summary>
    public double AttentionVote => context.AttentionWanted?.Invoke() == true ? 1 : 0;

    /// <summary>A solve that goes on from an earlier one keeps its history and its count.</summary>
    public void Begin(double relativeResidual)
    {
        if (_history.Count == 0)
        {
            _history.Capacity = Math.Min(body.Problem.Solver.MaxIterations, 10_000) + 1;
            _history.Add(relativeResidual);
        }
    }

    public void Iterated(double relativeResidual, double attentionVotes)
    {
        _history.Add(relativeResidual);
        AttentionWanted = attentionVotes > 0;
        context.Observer?.Iterated(this);
    }

    public Convergence End(string solver, bool converged, double relativeResidual, bool atRoundingLevel, double error) =>
        new(solver, converged, Iteration, relativeResidual, atRoundingLevel, _history) { EstimatedError = error };

    public void ReadRow(int j, int k, Span<double> values) => x.ReadCells(Row(j, k), 1, values);

    public void WriteRow(int j, int k, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> entries = Row(j, k);
        for (int n = 0; n < entries.Length; n++)
        {
            for (int c = 0; c < x.Components && entries[n] >= 0; c++)
            {
                x[c, entries[n]] = values[n * x.Components + c];
            }
        }
    }

    private ReadOnlySpan<int> Row(int j, int k) =>
        body.EntryAt.AsSpan(body.Block.Padded.Offset(new Index3(Block.Start.X, j, k)), Block.Size.X);
}
