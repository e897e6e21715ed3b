using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Results;

/// <summary>What a testing machine would read from a body that one boundary squeezes or pulls along an axis.</summary>
/// <param name="Stress">The boundary's force over the whole section of the box, voids included. Tension is positive.</param>
/// <param name="Strain">The boundary's displacement over the length of the box.</param>
internal sealed record CompressionTest(int Axis, double Stress, double Strain)
{
    // A component this far below the whole displacement is rounding.
    private const double Rounding = 1e-9;

    public double ApparentModulus => Stress / Strain;

    /// <summary>The boundary that is moved; null if none is, or several are.</summary>
    public static BoundaryResult? OneMoved(IReadOnlyList<BoundaryResult> boundaries)
    {
        BoundaryResult[] moved = [.. boundaries.Where(entry => entry.PrescribedDisplacement != default)];
        return moved.Length == 1 ? moved[0] : null;
    }

    /// <summary>Null unless the boundary is moved along its normal, and no load within the body adds to its force.</summary>
    public static CompressionTest? Of(BoundaryResult? moved, Grid grid, Load load)
    {
        if (moved?.Side is not { } side || load != new Load())
        {
            return null;
        }

        int d = side.Axis();
        Vec3 displacement = moved.PrescribedDisplacement;
        double length = grid[d].Length;
        return displacement.With(d, 0).Length > Rounding * displacement.Length
            ? null
            : new CompressionTest(d, side.Sign() * moved.Force[d] * length / grid.Volume, side.Sign() * displacement[d] / length);
    }
}
