using Msmfe.Geometry;

namespace Msmfe.Supports;

/// <summary>A rigid motion u = Linear + Angular × r, or else a force and its moment. Their dot product is the work.</summary>
internal readonly record struct Screw(Vec3 Linear, Vec3 Angular)
{
    /// <summary>How many doubles it holds.</summary>
    public const int Width = 6;

    public static Screw operator +(Screw a, Screw b) => new(a.Linear + b.Linear, a.Angular + b.Angular);

    public static Screw operator -(Screw a, Screw b) => new(a.Linear - b.Linear, a.Angular - b.Angular);

    public static Screw operator *(double s, Screw a) => new(s * a.Linear, s * a.Angular);

    public static Screw Force(Vec3 force, Vec3 arm) => new(force, arm.Cross(force));

    public double Dot(Screw b) => Linear.Dot(b.Linear) + Angular.Dot(b.Angular);
}
