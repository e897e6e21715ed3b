using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Results;

/// <summary>Under a mean strain E the unknown is the periodic fluctuation. The displacement is that plus E x.</summary>
internal static class WholeDisplacement
{
    /// <summary>Collective. Adds E x to every displacement of a solution. The cells' values are changed in place.</summary>
    /// <param name="strain">In Voigt order, with engineering shear.</param>
    public static Solution Of(Solution solution, IReadOnlyList<double> strain)
    {
        var cells = (CellResults)solution.Cells;
        Body body = cells.Body;
        AddToCells(cells.Displacement, body, strain);
        SolveSummary summary = solution.Summary;
        Vec3 At(Vec3 point) => MeanComponents.Displacement(strain, point);
        return solution with
        {
            Summary = summary with
            {
                Sides = [.. summary.Sides.Zip(Sides.All, (result, side) =>
                    result with { MeanDisplacement = result.MeanDisplacement + At(Centroid(body, side)) })],
                Boundaries = [.. summary.Boundaries.Select(result =>
                    result with { MeanDisplacement = result.MeanDisplacement + At(result.Centre) })],
                Probes = [.. summary.Probes.Zip(body.Problem.Probes, (result, probe) =>
                    result with { Displacement = result.Displacement + At(probe.Point) })],
            },
        };
    }

    private static void AddToCells(CellVector<double> displacement, Body body, IReadOnlyList<double> strain)
    {
        Grid grid = body.Grid;
        foreach ((Index3 cell, _, int entry) in body.Cells.SolidIn(body.Block.Padded))
        {
            var centre = new Vec3(Centre(grid.X, cell.X), Centre(grid.Y, cell.Y), Centre(grid.Z, cell.Z));
            Vec3 uniform = MeanComponents.Displacement(strain, centre);
            for (int i = 0; i < 3; i++)
            {
                displacement[i, entry] += uniform[i];
            }
        }
    }

    // A ghost across a periodic side lies one period from the cell that it copies.
    private static double Centre(GridAxis axis, int cell) =>
        axis.Centre(axis.Wrap(cell)) + (cell < 0 ? -axis.Length : cell >= axis.Cells ? axis.Length : 0);

    // Of the solid part of a side; zero if there is none.
    private static Vec3 Centroid(Body body, Side side)
    {
        int d = side.Axis();
        double level = side.IsUpper() ? body.Grid[d].Nodes[^1] : body.Grid[d].Nodes[0];
        double area = 0;
        Vec3 moment = default;
        foreach ((Index3 cell, _, _) in body.Cells.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
        {
            Vec3 widths = body.Grid.Widths(cell);
            double face = widths[(d + 1) % 3] * widths[(d + 2) % 3];
            area += face;
            moment += face * body.Grid.Centre(cell).With(d, level);
        }

        double[] sums = [moment.X, moment.Y, moment.Z, area];
        body.World.AllReduce(sums, Reduction.Sum);
        return sums[3] == 0 ? default : 1 / sums[3] * new Vec3(sums[0], sums[1], sums[2]);
    }
}
