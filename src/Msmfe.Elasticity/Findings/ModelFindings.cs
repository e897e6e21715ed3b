using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Findings;

internal sealed record EveryCellVoid : Finding;

/// <summary>A rank's block has more cells than 32-bit indices can address.</summary>
internal sealed record BlockTooLarge(long MostCells) : Finding;

/// <summary>The material at the origin is given to no cell.</summary>
internal sealed record UnusedMaterial : Finding;

internal sealed record CellWithoutMaterial(SampledCell Cell) : Finding;

internal sealed record NegativeDensity(double Density) : Finding;

/// <summary>A probe lies in a void, or in a piece that was left out.</summary>
internal sealed record ProbeOutsideSolid(string Name, Vec3 Point) : Finding;

/// <summary>A body force is given, although the exact displacement determines it.</summary>
internal sealed record BodyForceBesideExact : Finding;

/// <summary>Euler angles or an axis vary in a problem with an exact displacement.</summary>
internal sealed record OrientationBesideExact : Finding;

/// <summary>An Euler angle is more than two full turns.</summary>
internal sealed record AnglesLookLikeDegrees(double Largest) : Finding;

/// <summary>Elastic constants that no stable solid has.</summary>
internal abstract record MaterialFault : Finding
{
    /// <summary>Where they were evaluated; null if they are the same in every cell.</summary>
    public SampledCell? Cell { get; init; }
}

internal sealed record YoungNotPositive(double Young) : MaterialFault;

internal sealed record ShearNotPositive(double Shear) : MaterialFault;

internal sealed record BulkNotPositive(double Bulk) : MaterialFault;

internal sealed record PoissonOutOfRange(double Poisson) : MaterialFault;

/// <param name="Bound">−2μ/3, at which the bulk modulus is zero.</param>
internal sealed record LambdaTooSmall(double Lambda, double Bound) : MaterialFault;

/// <summary>A modulus lies outside 1e-100 to 1e100.</summary>
internal sealed record ModuliOutOfRange : MaterialFault;

/// <summary>An entry below the diagonal differs from its mirror image. Rows and columns count from 0.</summary>
internal sealed record StiffnessNotSymmetric(int Row, int Column, double Lower, double Upper) : MaterialFault;

internal sealed record StiffnessNotPositiveDefinite(double LeastEigenvalue, double GreatestEigenvalue) : MaterialFault;

/// <summary>An orthotropic ν_ij is not below √(E_i/E_j) in size. The pairs of axes are yz, xz and xy.</summary>
internal sealed record PoissonBeyondModuli(int Pair, double Poisson, double Bound) : MaterialFault;

/// <summary>Each orthotropic ν_ij is possible alone, but the three together are not.</summary>
internal sealed record PoissonRatiosUnstable(Vec3 Poisson) : MaterialFault;

/// <summary>A quaternion, or else an axis, has no length.</summary>
internal sealed record OrientationIsZero(bool IsQuaternion) : MaterialFault;
