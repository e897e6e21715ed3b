using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Advice;

/// <summary>Finds models on which trilinear elements are far too stiff. The methods are collective.</summary>
internal static class TrilinearLock
{
    // Bulk over shear compliance is (1 − 2ν)/(1 + ν), so this is ν = 0.463.
    private const double LockingCompliance = 0.05;

    // A cell of a thin member that is not this much longer than it is thick counts as a cube.
    private const double LeastElongation = 1.5;

    // In thicknesses, less a little for rounding.
    private const double LeastSpan = 3.999;

    // Every scan has some thin members of cubes, which the rest of it braces. They count if they are this share of the solid,
    // or if one of them reaches over this share of the grid's longest side.
    private const double TellingShare = 0.25;

    // In thicknesses, for that one.
    private const double LoneSpan = 9.999;

    private const double SeriousStiffening = 1.1;

    /// <summary>A cell cannot change its shape and keep its volume at every point, so it resists with its bulk modulus.</summary>
    public static Finding? OnVolume(Body body)
    {
        var worst = new WorstCell(body.Cells);
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            ref readonly CellMaterial material = ref body.Materials.At(place);
            double ratio = material.Bulk / material.Shear;
            if (ratio < LockingCompliance && worst.WouldTake(1 - ratio, cell))
            {
                worst.Take(1 - ratio, cell, new VolumeLocks(CellPlace.Of(body.Grid, cell), (1 - ratio) / (2 + ratio)));
            }
        }

        return worst.Warning();
    }

    /// <summary>A cell cannot bend without shearing, nor contract across its thickness as a bent part does.</summary>
    public static Finding? OnBending(Body body)
    {
        var worst = new WorstCell(body.Cells);
        for (int across = 0; across < 3; across++)
        {
            if (LoadPatterns.IsPlaneNormalTo(body.Problem, across))
            {
                continue;
            }

            foreach (CellRuns runs in CellRuns.OfParts(body, across))
            {
                Search(body, across, runs, worst);
            }
        }

        return worst.Warning();
    }

    // The computed bending stiffness over the true one, at ν = 0.3. The spurious shear adds (G/E)(h/t)².
    private static double Stiffening(double cellLength, double thickness, double coarseness) =>
        1 + 0.385 * Math.Pow(cellLength / thickness, 2) + 0.15 * coarseness;

    private static void Search(Body body, int across, CellRuns runs, WorstCell worst)
    {
        Grid grid = body.Grid;
        Run[] sections = [.. runs.All.Where(run => !run.IsEndless && !BendingLock.IsAttached(run, across))];
        double longestSide = grid.Lengths.Max();
        foreach (int along in (int[])[(across + 1) % 3, (across + 2) % 3])
        {
            double CellLength(Run run) => grid[along].Widths[run.Owned.Start[along]];
            double StiffeningOf(Run run) => Stiffening(CellLength(run), run.Length(grid[across]), run.Coarseness(grid[across]));
            Run[] locked = Array.FindAll(sections, run => StiffeningOf(run) > SeriousStiffening);
            if (CellRuns.Mark(body.Cells, locked) is not { } marks)
            {
                continue;
            }

            var spans = new CellRuns(body, along, marks);
            var widths = new CellRuns(body, 3 - across - along, marks);
            var slender = new List<(Run Section, Index3 Cell, double Span)>();
            foreach (Run section in locked)
            {
                double thickness = section.Length(grid[across]);
                foreach ((Index3 cell, _, int entry) in body.Cells.SolidIn(section.Owned))
                {
                    double span = spans.Through(entry).Length(grid[along]);
                    if (span >= LeastSpan * thickness
                        && BendingLock.Bends(grid, across, along, thickness, spans.Through(entry), widths.Through(entry)))
                    {
                        slender.Add((section, cell, span));
                    }
                }
            }

            bool areMany = body.World.Sum((long)slender.Count) >= TellingShare * body.Cells.TotalCount;
            foreach ((Run section, Index3 cell, double span) in slender)
            {
                double thickness = section.Length(grid[across]);
                bool tells = areMany || CellLength(section) > LeastElongation * thickness / section.Cells
                    || (span >= TellingShare * longestSide && span >= LoneSpan * thickness);
                if (tells && worst.WouldTake(StiffeningOf(section), cell))
                {
                    var finding = new BendingLocks(
                        Method.Trilinear, CellPlace.Of(grid, cell), across, thickness, along, CellLength(section));
                    worst.Take(StiffeningOf(section), cell, finding);
                }
            }
        }
    }
}
