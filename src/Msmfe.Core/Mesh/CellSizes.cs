namespace Msmfe.Core.Mesh;

/// <summary>The cells' sizes, measured in a mean cell width so that no result depends on the user's unit of length.</summary>
internal sealed class CellSizes
{
    private readonly double[][] _halfWidths = new double[3][];

    public CellSizes(Grid grid)
    {
        Vec3 mean = new(grid.X.Length / grid.X.Cells, grid.Y.Length / grid.Y.Cells, grid.Z.Length / grid.Z.Cells);
        Unit = mean.X * Math.Cbrt(mean.Y / mean.X * (mean.Z / mean.X));
        for (int d = 0; d < 3; d++)
        {
            GridAxis axis = grid[d];
            _halfWidths[d] = new double[axis.Cells + 2];
            for (int cell = -1; cell <= axis.Cells; cell++)
            {
                _halfWidths[d][cell + 1] = axis.Wrap(cell) < 0 ? 0 : axis.Widths[axis.Wrap(cell)] / (2 * Unit);
            }
        }
    }

    /// <summary>The mean cell width, in the user's unit.</summary>
    public double Unit { get; }

    /// <summary>The cell may be a ghost. Outside the grid the width is zero.</summary>
    [MethodImpl(Inline)]
    public double HalfWidth(int axis, int cell) => _halfWidths[axis][cell + 1];

    [MethodImpl(Inline)]
    public double Volume(Index3 cell) => 8 * HalfWidth(0, cell.X) * HalfWidth(1, cell.Y) * HalfWidth(2, cell.Z);
}
