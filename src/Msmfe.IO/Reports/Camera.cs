using Msmfe.Core.Mesh;

namespace Msmfe.IO.Reports;

/// <summary>A parallel projection with z upward, as three orthogonal unit vectors.</summary>
internal sealed record Camera(Vec3 Right, Vec3 Up, Vec3 Toward)
{
    /// <summary>From above a corner of the box, turned so that the longer horizontal axis lies across the picture.</summary>
    public static Camera Above(Vec3 size, bool fromUpperX, bool fromUpperY)
    {
        double x = size.Y > 1.5 * size.X ? 0.85 : 0.53;
        double y = Math.Sqrt(1 - x * x);
        Vec3 level = new(fromUpperX ? x : -x, fromUpperY ? y : -y, 0);
        const double Elevation = 0.47;
        Vec3 toward = Math.Cos(Elevation) * level + Vec3.Along(2, Math.Sin(Elevation));
        Vec3 right = new(-level.Y, level.X, 0);
        return new Camera(right, toward.Cross(right), toward);
    }

    /// <summary>From the opposite corner, which shows the other three sides.</summary>
    public Camera Opposite() => new(-1 * Right, Up, -1 * Toward);

    /// <summary>How far a point lies to the right, upward, and toward the viewer.</summary>
    public Vec3 Project(Vec3 point) => new(Right.Dot(point), Up.Dot(point), Toward.Dot(point));
}
