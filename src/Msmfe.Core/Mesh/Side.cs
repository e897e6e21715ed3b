namespace Msmfe.Core.Mesh;

/// <summary>A side of the grid or a face of a cell: twice the axis, plus one for the upper end.</summary>
internal enum Side
{
    XMinus,
    XPlus,
    YMinus,
    YPlus,
    ZMinus,
    ZPlus,
}

internal static class Sides
{
    public static IReadOnlyList<Side> All { get; } = [Side.XMinus, Side.XPlus, Side.YMinus, Side.YPlus, Side.ZMinus, Side.ZPlus];

    [MethodImpl(Inline)]
    public static Side Of(int axis, bool upper) => (Side)(2 * axis + (upper ? 1 : 0));

    [MethodImpl(Inline)]
    public static int Axis(this Side side) => (int)side >> 1;

    [MethodImpl(Inline)]
    public static bool IsUpper(this Side side) => ((int)side & 1) == 1;

    /// <summary>The outward normal's component along the side's axis.</summary>
    [MethodImpl(Inline)]
    public static int Sign(this Side side) => side.IsUpper() ? 1 : -1;

    /// <summary>The name that users write: "x-" to "z+".</summary>
    public static string Name(this Side side) => $"{"xyz"[side.Axis()]}{(side.IsUpper() ? '+' : '-')}";
}
