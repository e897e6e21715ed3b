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
