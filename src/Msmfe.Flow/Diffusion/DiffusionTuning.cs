using Msmfe.Core.Multigrid;
using Msmfe.Core.Solvers;

namespace Msmfe.Flow.Diffusion;

/// <summary>The values of the diffusion's multigrid that were chosen by experiment, each with its reason.</summary>
internal sealed record DiffusionTuning
{
    public static DiffusionTuning Default { get; } = new();

    /// <summary>If no conductance is more than this many times another, every box of 2×2×2 equal cells is an aggregate.</summary>
    public double MildContrast { get; init; } = 4;

    /// <summary>On the cells, above such boxes.</summary>
    public Smoothing BoxSmoothing { get; init; } = new(2, 5);

    /// <summary>On the cells, above aggregates that follow the conductances. Those leave more to the smoother.</summary>
    public Smoothing FreeSmoothing { get; init; } = new(3, 10);

    public Tuning Levels { get; init; } = Tuning.Default;

    /// <summary>
    /// If the flow to its neighbours is at most this share of each cell's diagonal, the diagonal alone inverts the matrix as well
    /// as a cycle would.
    /// </summary>
    public double NegligibleFlow { get; init; } = 0.05;
}
