using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Elasticity.Advice;

/// <summary>The area of solid in each slice of cells, along each axis.</summary>
internal sealed class Slices
{
    // Areas are summed as whole numbers, with this many to a side's length, so that no partition changes their rounding.
    private const double Ticks = 1 << 30;

    private readonly Grid _grid;
    private readonly long[][] _widths = new long[3][];
    private readonly long[][] _areas = new long[3][];

    /// <summary>Collective.</summary>
    public Slices(CellNumbering cells)
    {
        _grid = cells.Grid;
        for (int axis = 0; axis < 3; axis++)
        {
            double length = _grid[axis].Length;
            _widths[axis] = Array.ConvertAll(_grid[axis].Widths.ToArray(), width => (long)Math.Ceiling(Ticks * width / length));
            _areas[axis] = new long[_grid[axis].Cells];
        }

        foreach ((Index3 cell, _, _) in cells.Owned)
        {
            long x = _widths[0][cell.X];
            long y = _widths[1][cell.Y];
            long z = _widths[2][cell.Z];
            _areas[0][cell.X] += y * z;
            _areas[1][cell.Y] += x * z;
            _areas[2][cell.Z] += x * y;
        }

        Array.ForEach(_areas, areas => cells.World.AllReduce(areas, Reduction.Sum));
    }

    /// <summary>In the user's units, in order from a side inwards.</summary>
    public double[] AreasFrom(Side side)
    {
        int axis = side.Axis();
        double unit = _grid.Volume / _grid[axis].Length / (Ticks * Ticks);
        double[] areas = Array.ConvertAll(_areas[axis], area => unit * area);
        if (side.IsUpper())
        {
            Array.Reverse(areas);
        }

        return areas;
    }

    /// <summary>The coordinate that lies some slices in from a side.</summary>
    public double Coordinate(Side side, int slices)
    {
        GridAxis axis = _grid[side.Axis()];
        return axis.Nodes[side.IsUpper() ? axis.Cells - slices : slices];
    }
}
