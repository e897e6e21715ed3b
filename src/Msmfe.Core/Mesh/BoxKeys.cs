namespace Msmfe.Core.Mesh;

/// <summary>Numbers the cells or vertices of a box, however large, with x fastest.</summary>
internal static class BoxKeys
{
    public static long Key(this CellBox box, Index3 cell) =>
        cell.X - box.Start.X + box.Size.X * (cell.Y - box.Start.Y + (long)box.Size.Y * (cell.Z - box.Start.Z));

    /// <summary>The values in the box's outermost layer on a side, from an array over a box that holds it.</summary>
    public static int[] Rim(this CellBox box, Side side, CellBox holder, int[] values) =>
        [.. box.Layer(side).Cells().Select(cell => values[holder.Offset(cell)])];
}
