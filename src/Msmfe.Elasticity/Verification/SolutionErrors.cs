namespace Msmfe.Elasticity.Verification;

/// <summary>Relative L² errors, the same on all ranks.</summary>
/// <param name="Divergence">NaN for trilinear elements, whose traction jumps between cells and so has none in L².</param>
/// <param name="CentreDisplacement">Of the displacement at the cells' centres, where it converges faster.</param>
internal sealed record SolutionErrors(
    double Stress, double Divergence, double Displacement, double CentreDisplacement, double Rotation)
{
    /// <summary>The names in result files, in the order of <see cref="Values"/>.</summary>
    public static IReadOnlyList<string> Names { get; } =
        ["stress", "divergence", "displacement", "centre_displacement", "rotation"];

    public IReadOnlyList<double> Values => [Stress, Divergence, Displacement, CentreDisplacement, Rotation];
}
