using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Flow.Diffusion;

namespace Msmfe.Flow.Homogenization;

/// <summary>
/// The potential T = x + w, where x is the position along one axis and w the fluctuation, and its flows. All is in the solver's
/// units. The ghosts of w must be filled.
/// </summary>
internal sealed class UnitGradient(ConductingCell unitCell, Conductances faces, Paths paths, int axis, CellVector<double> w)
{
    // Opposite flows that differ by a smaller share differ by rounding.
    private const double Rounding = 2e-15;

    public int Axis => axis;

    public Paths Paths => paths;

    public CellVector<double> Fluctuation => w;

    /// <summary>Writes b = −L x, which the fluctuation must balance. The fluctuation must still be zero.</summary>
    public void WriteLoad(CellVector<double> b)
    {
        foreach ((Index3 cell, int place, int entry) in faces.Cells.Owned)
        {
            if (paths.Carries(place))
            {
                double below = Face(cell, place, entry, axis, -1).Flow;
                double above = Face(cell, place, entry, axis, 1).Flow;
                b[0, entry] = Math.Abs(above - below) > Rounding * above ? above - below : 0;
            }
        }
    }

    /// <summary>κ∇T at the centre of an owned cell: the mean over two opposite faces.</summary>
    public double FluxAt(Index3 cell, int place, int entry, int along) => paths.Carries(place)
        ? (Face(cell, place, entry, along, -1).Flow + Face(cell, place, entry, along, 1).Flow) / (2 * faces.Area(cell, along))
        : 0;

    /// <summary>Collective.</summary>
    public FlowTotals Totals()
    {
        // The flux times the volume along each axis, the power, and the squares of the flows.
        Span<double> sums = stackalloc double[5];
        foreach ((Index3 cell, int place, int entry) in faces.Cells.Owned)
        {
            if (!paths.Carries(place))
            {
                continue;
            }

            for (int along = 0; along < 3; along++)
            {
                FaceFlow below = Face(cell, place, entry, along, -1);
                FaceFlow above = Face(cell, place, entry, along, 1);
                sums[along] += (below.Flow + above.Flow) * faces.Sizes.HalfWidth(along, cell[along]);
                sums[3] += below.Power + above.Power;
                sums[4] += above.Flow * above.Flow;
            }
        }

        faces.Cells.World.AllReduce(sums, Reduction.Sum);
        Grid grid = faces.Cells.Grid;
        double unit = faces.Sizes.Unit;
        double volume = grid.X.Length / unit * (grid.Y.Length / unit) * (grid.Z.Length / unit);
        return new FlowTotals(1 / volume * new Vec3(sums[0], sums[1], sums[2]), sums[3] / volume, Math.Sqrt(sums[4]));
    }

    // The face of an owned cell in the direction of the sign.
    [MethodImpl(Inline)]
    private FaceFlow Face(Index3 cell, int place, int entry, int along, int sign)
    {
        CellNumbering cells = faces.Cells;
        int index = cell[along];

        // Outside the grid the half width is zero.
        double beyond = faces.Sizes.HalfWidth(along, index + sign);
        double rise = along == axis ? faces.Sizes.HalfWidth(along, index) + beyond : 0;
        if (cells.EntryAt[place + sign * cells.Block.Strides[along]] is >= 0 and int other)
        {
            rise += sign * (w[0, other] - w[0, entry]);
            double flow = faces.Above(along, sign > 0 ? entry : other) * rise;
            return new FaceFlow(flow, flow * rise / 2);
        }

        if (beyond == 0 && unitCell.Holds(along, axis))
        {
            rise -= sign * w[0, entry];
            double flow = faces.HalfCell(cell, along) * rise;
            return new FaceFlow(flow, flow * rise);
        }

        return default;
    }

    /// <param name="Flow">κ ∂T/∂x times the area, along the face's axis.</param>
    /// <param name="Power">This cell's share of the flow times the rise in T.</param>
    private readonly record struct FaceFlow(double Flow, double Power);
}

/// <param name="MeanFlux">The mean of κ∇T over the box.</param>
/// <param name="Power">
/// The mean of ∇T·κ∇T. For the exact solution it equals the mean flux along the gradient, but its error is only the square of
/// the solution's.
/// </param>
/// <param name="FlowNorm">The root of the sum of the squared flows through the faces.</param>
internal readonly record struct FlowTotals(Vec3 MeanFlux, double Power, double FlowNorm);
