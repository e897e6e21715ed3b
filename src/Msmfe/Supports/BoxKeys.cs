using Msmfe.Geometry;

namespace Msmfe.Supports;

/// <summary>Numbers the cells or vertices of a box, however large, with x fastest.</summary>
internal static class BoxKeys
{
    public static long Key(this CellBox box, Index3 cell) =>
        cell.X - box.Start.X + box.Size.X * (cell.Y - box.Start.Y + (long)box.Size.Y * (cell.Z - box.Start.Z));

    public static Index3 At(this CellBox box, long key) => box.Start + new Index3(
        (int)(key % box.Size.X), (int)(key / box.Size.X % box.Size.Y), (int)(key / box.Size.X / box.Size.Y));

    /// <summary>The box's outermost layer on a side.</summary>
    public static CellBox Layer(this CellBox box, Side side)
    {
        int d = side.Axis(), layer = side.IsUpper() ? box.End[d] - 1 : box.Start[d];
        return new CellBox(box.Start.With(d, layer), box.End.With(d, layer + 1));
    }

    /// <summary>The values in that layer, from an array over a box that holds it.</summary>
    public static int[] Rim(this CellBox box, Side side, CellBox holder, int[] values) =>
        [.. box.Layer(side).Cells().Select(cell => values[holder.Offset(cell)])];
}
