namespace Msmfe.Core.Mesh;

/// <summary>A point or vector in space.</summary>
internal readonly record struct Vec3(double X, double Y, double Z)
{
    public double Length
    {
        [MethodImpl(Inline)]
        get => Math.Sqrt(Dot(this));
    }

    public double this[int axis]
    {
        [MethodImpl(Inline)]
        get => axis == 0 ? X : axis == 1 ? Y : Z;
    }

    [MethodImpl(Inline)]
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(Inline)]
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(Inline)]
    public static Vec3 operator *(double s, Vec3 a) => new(s * a.X, s * a.Y, s * a.Z);

    [MethodImpl(Inline)]
    public static Vec3 Along(int axis, double length) => default(Vec3).With(axis, length);

    [MethodImpl(Inline)]
    public Vec3 With(int axis, double value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    [MethodImpl(Inline)]
    public double Dot(Vec3 b) => X * b.X + Y * b.Y + Z * b.Z;

    [MethodImpl(Inline)]
    public Vec3 Cross(Vec3 b) => new(Y * b.Z - Z * b.Y, Z * b.X - X * b.Z, X * b.Y - Y * b.X);

    /// <summary>The least component.</summary>
    public double Min() => Math.Min(X, Math.Min(Y, Z));

    /// <summary>The greatest component.</summary>
    public double Max() => Math.Max(X, Math.Max(Y, Z));

    public override string ToString() => FormattableString.Invariant($"({X:G6}, {Y:G6}, {Z:G6})");
}
