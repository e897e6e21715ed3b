namespace Msmfe.Core.Mesh;

/// <summary>Points of a cell in its local coordinates, which run from −1 to 1.</summary>
internal static class LocalPoints
{
    /// <summary>The coordinate of the two-point Gauss rule.</summary>
    public static readonly double Gauss = 1 / Math.Sqrt(3);

    /// <summary>Bit d of the number is set for the upper end of the axis d.</summary>
    [MethodImpl(Inline)]
    public static Vec3 Corner(int number) => new(2 * (number & 1) - 1, (number & 2) - 1, (number & 4) / 2 - 1);
}
