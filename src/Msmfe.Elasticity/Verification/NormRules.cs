namespace Msmfe.Elasticity.Verification;

/// <summary>A rule of integration on [−½, ½], used along each axis of a cell.</summary>
internal sealed record Quadrature(IReadOnlyList<double> Points, IReadOnlyList<double> Weights)
{
    /// <summary>Exact for the square of an ERT0 stress.</summary>
    public static Quadrature Gauss3 { get; } = new([-Math.Sqrt(0.15), 0, Math.Sqrt(0.15)], [5 / 18.0, 8 / 18.0, 5 / 18.0]);

    public static Quadrature Gauss4 { get; } = FourGaussPoints();

    /// <summary>The trapezoid rule on three intervals.</summary>
    public static Quadrature Trapezoid3 { get; } = new([-0.5, -1 / 6.0, 1 / 6.0, 0.5], [1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0]);

    private static Quadrature FourGaussPoints()
    {
        double near = Math.Sqrt((3 - 2 * Math.Sqrt(1.2)) / 28);
        double far = Math.Sqrt((3 + 2 * Math.Sqrt(1.2)) / 28);
        double heavy = (18 + Math.Sqrt(30)) / 72;
        double light = 0.5 - heavy;
        return new Quadrature([-far, -near, near, far], [light, heavy, heavy, light]);
    }
}

/// <summary>How errors are measured. The defaults give the true L² norms; the paper's tables used the others.</summary>
internal sealed record NormRules
{
    public Quadrature Quadrature { get; init; } = Quadrature.Gauss3;

    /// <summary>Within each cell, add the norms of the divergence's three rows, not their squares.</summary>
    public bool AddDivergenceRows { get; init; }

    /// <summary>Compare only the rotation about x.</summary>
    public bool RotationAboutXOnly { get; init; }

    /// <summary>For the scaled method, compare the scaled rotation, not the physical one.</summary>
    public bool ScaledRotation { get; init; }
}
