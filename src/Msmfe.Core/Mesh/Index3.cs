namespace Msmfe.Core.Mesh;

/// <summary>The position of a cell, vertex or rank along x, y and z, or their counts.</summary>
internal readonly record struct Index3(int X, int Y, int Z)
{
    public long Product => (long)X * Y * Z;

    public int this[int axis]
    {
        [MethodImpl(Inline)]
        get => axis == 0 ? X : axis == 1 ? Y : Z;
    }

    [MethodImpl(Inline)]
    public static Index3 operator +(Index3 a, Index3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(Inline)]
    public static Index3 operator -(Index3 a, Index3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Index3 Of(Func<int, int> alongAxis) => new(alongAxis(0), alongAxis(1), alongAxis(2));

    [MethodImpl(Inline)]
    public Index3 With(int axis, int value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    [MethodImpl(Inline)]
    public Index3 Step(int axis, int steps) => With(axis, this[axis] + steps);

    /// <summary>The least component.</summary>
    public int Min() => Math.Min(X, Math.Min(Y, Z));

    /// <summary>The greatest component.</summary>
    public int Max() => Math.Max(X, Math.Max(Y, Z));

    public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");
}
