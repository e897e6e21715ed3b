using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Advice;

/// <summary>
/// Finds plates and beams on which a continuous rotation locks: those whose cells are long beside the part's own thickness.
/// The shape of a cell alone does not tell, since flat cells in a thick body do no harm.
/// </summary>
internal static class BendingLock
{
    private const double SeriousStiffening = 1.15;

    // Cubes never reach that stiffening in a part that the method accepts.
    private const double LeastElongation = 1.05;

    // In thicknesses, less a little for rounding. A shorter part does not bend, and a narrower ridge bends with its base.
    private const double LeastSpan = 1.999;
    private const double LeastRidgeHeight = 2.999;

    /// <summary>Collective.</summary>
    public static Finding? Warning(Body body)
    {
        if (!body.Problem.Traits.HasVertexRotations)
        {
            return null;
        }

        var worst = new WorstCell(body.Cells);
        for (int across = 0; across < 3; across++)
        {
            int[] longAxes = LongAxes(body, across);
            if (longAxes.Length == 0 || LoadPatterns.IsPlaneNormalTo(body.Problem, across))
            {
                continue;
            }

            foreach (CellRuns runs in CellRuns.OfParts(body, across))
            {
                Search(body, across, longAxes, runs, worst);
            }
        }

        return worst.Warning();
    }

    /// <summary>Whether a thin part can bend, given the runs of it that go along it and sideways.</summary>
    /// <remarks>One cell that nothing restrains is the depth of a plane model.</remarks>
    public static bool Bends(Grid grid, int across, int along, double thickness, Run span, Run width) =>
        (span.Cells > 1 || IsAttached(span, across))
        && span.Length(grid[along]) >= LeastSpan * thickness
        && (!IsAttached(width, across) || width.Length(grid[3 - across - along]) >= LeastRidgeHeight * thickness);

    public static bool IsAttached(Run run, int across) =>
        !run.IsEndless && (Restrains(run.Lower, across) || Restrains(run.Upper, across));

    /// <summary>
    /// The computed bending stiffness over the true one, fitted to cantilevers near the point where it becomes serious. The
    /// first term is the locking, and the second what the vertex rule loses across the thickness.
    /// </summary>
    private static double Stiffening(double cellLength, double thickness, double coarseness) =>
        1 + 1.6 * Math.Pow(cellLength / thickness, 2) - 1.3 * coarseness;

    // Those whose cells are long enough to lock the thinnest part that the body could have. Most models have none.
    private static int[] LongAxes(Body body, int across)
    {
        Grid grid = body.Grid;
        bool isOnePart = !body.Cells.HasVoids && body.Materials.Contrast < CellRuns.SoftContrast;
        double thinnestCell = grid[across].Narrowest;
        double thinnest = isOnePart ? grid[across].Length : thinnestCell;
        bool CanLock(double length) =>
            length > LeastElongation * thinnestCell && Stiffening(length, thinnest, 0) > SeriousStiffening;

        return [.. Enumerable.Range(0, 3).Where(axis => axis != across && CanLock(grid[axis].Widest))];
    }

    private static void Search(Body body, int across, int[] longAxes, CellRuns runs, WorstCell worst)
    {
        Grid grid = body.Grid;
        Section[] sections = [.. runs.All
            .Where(run => !run.IsEndless && !Restrains(run.Lower, across) && !Restrains(run.Upper, across))
            .Select(run => new Section(run, run.Length(grid[across]), run.Coarseness(grid[across])))];
        foreach (int along in longAxes)
        {
            var locked = new List<Section>();
            foreach (Section section in sections)
            {
                double length = grid[along].Widths[section.Run.Owned.Start[along]];
                if (Stiffening(length, section.Thickness, section.Coarseness) > SeriousStiffening
                    && length > LeastElongation * section.Thickness / section.Run.Cells)
                {
                    locked.Add(section);
                }
            }

            if (CellRuns.Mark(body.Cells, locked.Select(section => section.Run)) is { } marks)
            {
                TakeSlender(body, across, along, locked, marks, worst);
            }
        }
    }

    private static void TakeSlender(Body body, int across, int along, List<Section> locked, bool[] marks, WorstCell worst)
    {
        int sideways = 3 - across - along;
        var spans = new CellRuns(body, along, marks);
        var widths = new CellRuns(body, sideways, marks);
        foreach (Section section in locked)
        {
            double length = body.Grid[along].Widths[section.Run.Owned.Start[along]];
            double stiffening = Stiffening(length, section.Thickness, section.Coarseness);
            foreach ((Index3 cell, _, int entry) in body.Cells.SolidIn(section.Run.Owned))
            {
                bool bends = Bends(body.Grid, across, along, section.Thickness, spans.Through(entry), widths.Through(entry));
                if (bends && worst.WouldTake(stiffening, cell))
                {
                    worst.Take(stiffening, cell, Describe(body, cell, across, along, section.Thickness));
                }
            }
        }
    }

    private static bool Restrains(RunEnd end, int across) =>
        end.Holds(across) || end.Stiffness * CellRuns.SoftContrast > 1 + 1e-9;

    private static BendingLocks Describe(Body body, Index3 cell, int across, int along, double thickness) =>
        new(body.Problem.Method, CellPlace.Of(body.Grid, cell), across, thickness, along, body.Grid.Widths(cell)[along]);

    /// <summary>A run through the thickness of a part that is free on both faces.</summary>
    private readonly record struct Section(Run Run, double Thickness, double Coarseness);
}
