using Msmfe.Core.Multigrid;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>The values of the trilinear elements' preconditioner that were chosen by experiment, each with its reason.</summary>
internal sealed record TrilinearTuning
{
    public static TrilinearTuning Default { get; } = new();

    /// <summary>A product on the nodes is cheap beside the coarse levels, so further steps repay their work.</summary>
    public Smoothing Smoothing { get; init; } = new(4, 20);

    /// <summary>The coarse levels are as soft as the mixed method, so their correction is too large for these elements.</summary>
    public double CoarseDamping { get; init; } = 0.75;

    /// <summary>A weld's stiffness, over shear modulus times width for the cells on its two sides in series.</summary>
    public double WeldStiffness { get; init; } = 0.6;

    /// <summary>
    /// A weld resists turning as if it had this squared radius, over the squared width of its cell. It is truly a ball joint, but
    /// the coarse levels must not let a piece that hangs by one swing far for nothing.
    /// </summary>
    public double WeldGyration { get; init; } = 0.01;
}
