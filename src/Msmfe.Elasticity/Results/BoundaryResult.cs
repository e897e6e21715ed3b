using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Results;

/// <summary>What one boundary entry does to the body: integrals over the faces on which it governs some component.</summary>
/// <param name="Name">Null if the user gave none. Only named entries are reported.</param>
/// <param name="Force">Of the components that the entry governs.</param>
/// <param name="Moment">Of that force, about <paramref name="Centre"/>, which is the centroid of the faces.</param>
/// <param name="ForceByMaterial">By entry in the list of materials.</param>
internal sealed record BoundaryResult(
    string? Name, Vec3 Force, Vec3 Moment, Vec3 Centre, double Area, Vec3 MeanDisplacement, IReadOnlyList<Vec3> ForceByMaterial)
{
    /// <summary>The mean of the displacement that the entry prescribes; zero in the other components.</summary>
    public Vec3 PrescribedDisplacement { get; init; }

    /// <summary>Force over displacement, along the direction in which it is moved or pushed; null if it is neither.</summary>
    public double? Stiffness { get; init; }

    /// <summary>The outward normal that all its faces share; null if they differ.</summary>
    public Side? Side { get; init; }

    /// <summary>The index of the entry's first rule, and the integrals from which the rest follows.</summary>
    public (int Entry, BoundaryTotals.Sums Sums) Source { get; init; }
}
