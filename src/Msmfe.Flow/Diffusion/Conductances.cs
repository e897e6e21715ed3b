using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;

namespace Msmfe.Flow.Diffusion;

/// <summary>
/// The two-point fluxes of a diagonal coefficient κ: the flow through a face is its conductance times the difference between
/// the values at the two cell centres. Lengths are in the unit of the cells' sizes.
/// </summary>
internal sealed class Conductances
{
    private readonly double[][] _above = new double[3][];
    private double[][]? _coefficient;

    /// <param name="coefficient">By axis and then by entry, ghosts included.</param>
    public Conductances(CellNumbering cells, CellSizes sizes, double[][] coefficient)
    {
        Cells = cells;
        Sizes = sizes;
        _coefficient = coefficient;
        CellBox owned = cells.Block.Owned;
        for (int axis = 0; axis < 3; axis++)
        {
            double[] kappa = coefficient[axis];
            double[] above = _above[axis] = new double[CellVector<double>.StrideFor(cells)];
            int stride = cells.Block.Strides[axis];
            CellBox below = cells.Block.IsIdle ? default : owned with { Start = owned.Start.Step(axis, -1) };
            foreach ((Index3 cell, int place, int entry) in cells.SolidIn(below))
            {
                // The two half cells are resistances in series. One with κ = 0 has an infinite one.
                if (cells.EntryAt[place + stride] is >= 0 and int upper && kappa[entry] > 0 && kappa[upper] > 0)
                {
                    above[entry] = Area(cell, axis) / (sizes.HalfWidth(axis, cell[axis]) / kappa[entry]
                        + sizes.HalfWidth(axis, cell[axis] + 1) / kappa[upper]);
                }
            }
        }
    }

    public CellNumbering Cells { get; }

    public CellSizes Sizes { get; }

    /// <summary>κ·area/(half width): from a solid cell's centre to either of its faces across an axis.</summary>
    public double HalfCell(Index3 cell, int axis)
    {
        double[][] kappa = _coefficient ?? throw new InvalidOperationException("The half cells were dropped.");
        return kappa[axis][Cells.EntryOf(cell)] * Area(cell, axis) / Sizes.HalfWidth(axis, cell[axis]);
    }

    /// <summary>Lets go of the coefficient, which only <see cref="HalfCell"/> needs.</summary>
    public void DropHalfCells() => _coefficient = null;

    /// <summary>
    /// Between a cell and its upper neighbour, and zero without one. The cell is owned, or the ghost below an owned one.
    /// </summary>
    [MethodImpl(Inline)]
    public double Above(int axis, int entry) => _above[axis][entry];

    /// <summary>The same by entry, as long as a vector's component.</summary>
    public double[] Above(int axis) => _above[axis];

    /// <summary>Through a face of an owned cell, to the cell beyond it.</summary>
    [MethodImpl(Inline)]
    public double Through(int place, Side side)
    {
        int lower = Cells.EntryAt[side.IsUpper() ? place : place - Cells.Block.Strides[side.Axis()]];
        return lower < 0 ? 0 : _above[side.Axis()][lower];
    }

    /// <summary>The sum over an owned cell's faces. It leaves out the cell's own periodic images, which take no flow.</summary>
    [MethodImpl(Inline)]
    public double ToNeighbours(int place)
    {
        double sum = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            sum += Cells.Grid[axis].Cells > 1 ? Through(place, Sides.Of(axis, false)) + Through(place, Sides.Of(axis, true)) : 0;
        }

        return sum;
    }

    /// <summary>Of a cell's faces across an axis.</summary>
    [MethodImpl(Inline)]
    public double Area(Index3 cell, int axis) => 4 * (axis == 0 ? Sizes.HalfWidth(1, cell.Y) * Sizes.HalfWidth(2, cell.Z)
        : axis == 1 ? Sizes.HalfWidth(0, cell.X) * Sizes.HalfWidth(2, cell.Z)
        : Sizes.HalfWidth(0, cell.X) * Sizes.HalfWidth(1, cell.Y));
}
