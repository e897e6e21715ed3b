using Msmfe.Core.Multigrid;

namespace Msmfe.Flow.Diffusion;

/// <summary>The values of the diffusion's multigrid that were chosen by experiment, each with its reason.</summary>
internal sealed record DiffusionTuning
{
    public static DiffusionTuning Default { get; } = new();

    /// <summary>
    /// If no conductance is more than this many times another, every box of 2×2×2 equal cells is an aggregate. Boxes are cheap,
    /// but take 18 iterations at a contrast of 30, and 30 at 100, where free aggregates take 11.
    /// </summary>
    public double MildContrast { get; init; } = 4;

    /// <summary>On the cells, above such boxes. A third step saves no iteration.</summary>
    public Smoothing BoxSmoothing { get; init; } = new(2, 5);

    /// <summary>On the cells, above aggregates that follow the conductances. Two steps take a fifth more iterations.</summary>
    public Smoothing FreeSmoothing { get; init; } = new(3, 10);

    /// <summary>
    /// If the flow to its neighbours is at most this share of each cell's diagonal, the diagonal alone inverts the matrix as well
    /// as a cycle would.
    /// </summary>
    public double NegligibleFlow { get; init; } = 0.05;
}
