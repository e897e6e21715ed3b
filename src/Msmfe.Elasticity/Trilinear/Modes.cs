using System.Numerics;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// A trilinear function in a cell is Σ a_m φ_m. The mode φ_m is the product of the local coordinates ξ_d, from -1 to 1, over the
/// bits d of m. Modes are orthogonal, and a derivative takes one to another, so the element's matrix is very sparse in them.
/// </summary>
internal static class Modes
{
    public const int Count = 8;

    /// <summary>The mean of φ_m² over the cell.</summary>
    [MethodImpl(Inline)]
    public static double MeanSquare(int mode) => BitOperations.PopCount((uint)mode) switch
    {
        0 => 1,
        1 => 1.0 / 3,
        2 => 1.0 / 9,
        _ => 1.0 / 27,
    };

    /// <summary>φ_m at a corner.</summary>
    [MethodImpl(Inline)]
    public static int AtCorner(int mode, int corner) => 1 - 2 * (BitOperations.PopCount((uint)(mode & ~corner)) & 1);

    /// <summary>φ_m at a point with these local coordinates.</summary>
    [MethodImpl(Inline)]
    public static double At(int mode, Vec3 local) =>
        ((mode & 1) == 0 ? 1 : local.X) * ((mode & 2) == 0 ? 1 : local.Y) * ((mode & 4) == 0 ? 1 : local.Z);

    /// <summary>One mode of the strain, from all modes of the displacement.</summary>
    [MethodImpl(Inline)]
    public static SymmetricTensor Strain(ReadOnlySpan<Vec3> displacement, int mode, Vec3 inverseHalfWidths)
    {
        Vec3 x = (mode & 1) == 0 ? inverseHalfWidths.X * displacement[mode | 1] : default;
        Vec3 y = (mode & 2) == 0 ? inverseHalfWidths.Y * displacement[mode | 2] : default;
        Vec3 z = (mode & 4) == 0 ? inverseHalfWidths.Z * displacement[mode | 4] : default;
        return new SymmetricTensor(new Vec3(x.X, y.Y, z.Z), 0.5 * new Vec3(x.Y + y.X, y.Z + z.Y, x.Z + z.X));
    }

    [MethodImpl(Inline)]
    public static Vec3 InverseHalfWidths(this CellSizes sizes, Index3 cell) =>
        new(1 / sizes.HalfWidth(0, cell.X), 1 / sizes.HalfWidth(1, cell.Y), 1 / sizes.HalfWidth(2, cell.Z));
}
