using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Supports;

/// <summary>A rigid motion u = Linear + Angular × r, or else a force and its moment. Their dot product is the work.</summary>
internal readonly record struct SpatialVector(Vec3 Linear, Vec3 Angular)
{
    /// <summary>How many doubles it holds.</summary>
    public const int Width = 6;

    public static SpatialVector operator +(SpatialVector a, SpatialVector b) => new(a.Linear + b.Linear, a.Angular + b.Angular);

    public static SpatialVector operator -(SpatialVector a, SpatialVector b) => new(a.Linear - b.Linear, a.Angular - b.Angular);

    public static SpatialVector operator *(double s, SpatialVector a) => new(s * a.Linear, s * a.Angular);

    public static SpatialVector Force(Vec3 force, Vec3 arm) => new(force, arm.Cross(force));

    public double Dot(SpatialVector b) => Linear.Dot(b.Linear) + Angular.Dot(b.Angular);
}
