using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>Trims the outer slices that hold no solid and no fluid. The cells that are left keep their coordinates.</summary>
internal static class Cropping
{
    /// <summary>
    /// Collective. A problem without <see cref="Problem.Crop"/> is returned as it is. A periodic axis is left whole, since its
    /// length is the period.
    /// </summary>
    public static Problem Apply(Problem problem, ICommunicator world)
    {
        if (!problem.Crop || problem.Materials.All(material => material.Elasticity is not null))
        {
            return problem.Crop ? problem with { Crop = false } : problem;
        }

        long[][] solid = BodyBuilder.FilledByLayer(problem, world);
        if (Array.TrueForAll(solid[0], count => count == 0))
        {
            throw problem.Refusal(new EveryCellVoid());
        }

        // In cells of the fields, which are never cut.
        Grid whole = problem.Grid;
        int parts = problem.Refinement;
        Index3 cells = Index3.Of(d => whole[d].Cells / parts);
        Index3 start = Index3.Of(d => whole[d].IsPeriodic ? 0 : Array.FindIndex(solid[d], count => count > 0) / parts);
        Index3 end =
            Index3.Of(d => whole[d].IsPeriodic ? cells[d] : Array.FindLastIndex(solid[d], count => count > 0) / parts + 1);
        GridAxis Axis(int d) => Slice(whole[d], parts * start[d], parts * end[d]);
        var grid = new Grid(Axis(0), Axis(1), Axis(2));
        var covered = new CellBox(default(Index3) - start, cells - start);
        return problem with
        {
            Crop = false,
            Grid = grid,
            Fields = [.. problem.Fields.Select(field => new ShiftedField(field, covered, double.NaN))],
            Probes = [.. problem.Probes.Select(probe => Within(grid, probe, problem))],
        };
    }

    private static GridAxis Slice(GridAxis axis, int start, int end)
    {
        if (end - start == axis.Cells)
        {
            return axis;
        }

        // Equal cells must stay equal to the last bit, to share their factorizations.
        ReadOnlySpan<double> nodes = axis.Nodes[start..(end + 1)];
        return axis.Widths[start..end].ContainsAnyExcept(axis.Widths[start])
            ? GridAxis.FromNodes(nodes)
            : GridAxis.Uniform(end - start, (end - start) * axis.Widths[start], nodes[0]);
    }

    // A point on one of the new sides may miss it by rounding.
    private static Probe Within(Grid grid, Probe probe, Problem problem)
    {
        double Coordinate(int d)
        {
            double inside = Math.Clamp(probe.Point[d], grid[d].Nodes[0], grid[d].Nodes[^1]);
            return Math.Abs(probe.Point[d] - inside) <= 1e-9 * grid[d].Length
                ? inside
                : throw problem.Refusal(new ProbeOutsideSolid(probe.Name, probe.Point));
        }

        return probe with { Point = new Vec3(Coordinate(0), Coordinate(1), Coordinate(2)) };
    }
}
