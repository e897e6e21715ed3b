using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Problems;

/// <summary>The six components of a mean strain or stress, by Voigt index.</summary>
internal static class MeanComponents
{
    public static IReadOnlyList<string> Names { get; } = ["xx", "yy", "zz", "yz", "xz", "xy"];

    /// <summary>The axes that a component names: one for a normal component, and two for a shear.</summary>
    public static int[] Axes(int index) => index < 3 ? [index] : [.. Enumerable.Range(0, 3).Where(axis => axis != index - 3)];

    /// <summary>The engineering strain that equals a tensor component of 1.</summary>
    public static double EngineeringFactor(int index) => index < 3 ? 1 : 2;

    public static double[] Unit(int index) => [.. Enumerable.Range(0, 6).Select(n => n == index ? 1.0 : 0)];

    /// <summary>From the order of the results, xx, yy, zz, xy, yz, xz.</summary>
    public static double[] FromResults(IReadOnlyList<double> tensor) =>
        [tensor[0], tensor[1], tensor[2], tensor[4], tensor[5], tensor[3]];

    /// <summary>E x, for a uniform strain E with engineering shear. It has no rotation.</summary>
    public static Vec3 Displacement(IReadOnlyList<double> strain, Vec3 at) => new(
        strain[0] * at.X + 0.5 * (strain[5] * at.Y + strain[4] * at.Z),
        strain[1] * at.Y + 0.5 * (strain[5] * at.X + strain[3] * at.Z),
        strain[2] * at.Z + 0.5 * (strain[4] * at.X + strain[3] * at.Y));
}
