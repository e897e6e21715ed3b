using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Results;

/// <summary>The solution within an owned cell that a probe touches, in the user's units. Coordinates run from −1 to 1.</summary>
internal interface IProbedCells
{
    /// <summary>Under a mean strain it is the fluctuation.</summary>
    Vec3 DisplacementAt(Index3 cell, Vec3 local);

    /// <summary>The symmetric stress σ_ij.</summary>
    double StressAt(Index3 cell, Vec3 local, int i, int j);
}
