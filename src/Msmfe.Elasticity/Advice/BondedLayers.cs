using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Advice;

/// <summary>
/// Finds nearly incompressible layers that are bonded on both faces and have too few cells through their thickness. Such a
/// layer yields by bulging towards its edges in a parabola, and a few cells let that happen too easily.
/// </summary>
internal static class BondedLayers
{
    private const double SeriousError = 0.12;

    // K/G, which is 20 at ν = 0.475. Below it the layer is compressed more than it bulges.
    private const double LeastBulkOverShear = 20;

    // A neighbour this many times stiffer holds the layer as a support would.
    private const double StiffContrast = 50;

    // In thicknesses, less a little for rounding. Within a solid, anything narrower is a step in a curved surface.
    private const double LeastEmbeddedWidth = 2.999;

    // In decay lengths. Further from an edge the layer is simply compressed, which any cell gets right.
    private const double EdgeZone = 2;

    /// <summary>Collective.</summary>
    public static Finding? Warning(Body body)
    {
        if (RubberCells(body) is not { } rubber)
        {
            return null;
        }

        var worst = new WorstCell(body.Cells);
        for (int across = 0; across < 3; across++)
        {
            if (!LoadPatterns.IsSimpleShearAcross(body.Problem, across))
            {
                Search(body, across, rubber, worst);
            }
        }

        return worst.Warning();
    }

    private static double BulkOverShear(in CellMaterial material) => 2 * material.Shear / (3 * material.Bulk);

    private static bool[]? RubberCells(Body body)
    {
        ReadOnlySpan<CellMaterial> kinds = body.Materials.Kinds;
        bool[] isRubber = new bool[kinds.Length];
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            isRubber[kind] = !kinds[kind].IsVoid && BulkOverShear(kinds[kind]) >= LeastBulkOverShear;
        }

        if (!body.World.Any(isRubber.Contains(true)))
        {
            return null;
        }

        bool[] rubber = new bool[body.Cells.Count];
        foreach ((_, int place, int entry) in body.Cells.SolidIn(body.Block.Padded))
        {
            rubber[entry] = isRubber[body.Materials.KindAt[place]];
        }

        return rubber;
    }

    private static void Search(Body body, int across, bool[] rubber, WorstCell worst)
    {
        var layers = new List<Layer>();
        foreach (Run run in new CellRuns(body, across, rubber, StiffContrast).All)
        {
            // The stiffness falls at most in proportion to the ease of bulging.
            if (LayerOf(body, across, run) is { } layer && 1 - 1 / layer.Ease > SeriousError)
            {
                layers.Add(layer);
            }
        }

        if (CellRuns.Mark(body.Cells, layers.Select(layer => layer.Run)) is not { } marks)
        {
            return;
        }

        int s = (across + 1) % 3;
        int t = (across + 2) % 3;
        var alongS = new CellRuns(body, s, marks);
        var alongT = new CellRuns(body, t, marks);
        foreach (Layer layer in layers)
        {
            foreach ((Index3 cell, int place, int entry) in body.Cells.SolidIn(layer.Run.Owned))
            {
                double reachS = HalfWidth(body.Grid, s, alongS.Through(entry), layer);
                double reachT = HalfWidth(body.Grid, t, alongT.Through(entry), layer);
                double halfWidth = 1 / Math.Sqrt(1 / (reachS * reachS) + 1 / (reachT * reachT));
                if (halfWidth is > 0 and < double.PositiveInfinity)
                {
                    double ease = Ease(body, layer.Thickness, layer.Coarseness, body.Grid.Widths(cell)[reachS <= reachT ? s : t]);
                    double error = Error(halfWidth / layer.Thickness, BulkOverShear(body.Materials.At(place)), ease);
                    if (error > SeriousError && worst.WouldTake(error, cell))
                    {
                        worst.Take(error, cell, Describe(body, cell, across, layer.Run, error));
                    }
                }
            }
        }
    }

    private static Layer? LayerOf(Body body, int across, Run run)
    {
        bool IsBonded(RunEnd end) => (end.Held & ~(1 << across)) != 0 || end.Stiffness >= StiffContrast;

        bool bothBonded = IsBonded(run.Lower) && IsBonded(run.Upper);
        bool mirrored = (IsBonded(run.Lower) && run.Upper.Holds(across)) || (IsBonded(run.Upper) && run.Lower.Holds(across));
        if (!bothBonded && !mirrored)
        {
            return null;
        }

        // A roller is a plane of symmetry, so the model has half of the layer.
        int halves = bothBonded ? 1 : 2;
        double thickness = halves * run.Length(body.Grid[across]);
        double coarseness = run.Coarseness(body.Grid[across]) / (halves * halves);
        Vec3 widths = body.Grid.Widths(run.Owned.Start);
        double widest = Math.Max(widths[(across + 1) % 3], widths[(across + 2) % 3]);
        return new Layer(run, thickness, coarseness, Ease(body, thickness, coarseness, widest));
    }

    /// <summary>
    /// The computed bulge under a given pressure gradient over the true one, fitted to bonded strips. With n cells it is
    /// 1 + 1/(2n²) if they are narrow and 1 + 1/(2n) if they are wide, and a continuous rotation adds 3/(2n²).
    /// </summary>
    private static double Ease(Body body, double thickness, double coarseness, double cellWidth)
    {
        double flatness = cellWidth * cellWidth / (cellWidth * cellWidth + thickness * thickness);
        return 1 + ((1 - flatness) * coarseness + flatness * Math.Sqrt(coarseness)) / 2
            + (body.Problem.Traits.HasCellRotations ? 0 : 1.5 * coarseness);
    }

    /// <summary>From the layer's middle to where it can bulge: infinite if it cannot, and zero if it is no layer.</summary>
    private static double HalfWidth(Grid grid, int axis, Run run, Layer layer)
    {
        bool IsOpen(RunEnd end) => !end.IsEndless && !end.Holds(axis) && end.Stiffness < StiffContrast;
        bool IsFree(RunEnd end) => IsOpen(end) && end.Stiffness == 0;

        int openEnds = (IsOpen(run.Lower) ? 1 : 0) + (IsOpen(run.Upper) ? 1 : 0);
        double halfWidth = openEnds == 0 ? double.PositiveInfinity : run.Length(grid[axis]) / openEnds;
        return IsFree(run.Lower) || IsFree(run.Upper) || 2 * halfWidth >= LeastEmbeddedWidth * layer.Thickness ? halfWidth : 0;
    }

    /// <summary>
    /// The share of stiffness that is lost. A bonded strip of thickness t and half-width b has the modulus
    /// 4G + K (1 − tanh(x)/x), where x² = 12 G b²/(K t²). Easier bulging divides x² by the ease.
    /// </summary>
    private static double Error(double halfWidthOverThickness, double bulkOverShear, double ease)
    {
        double Modulus(double x) => 4 + bulkOverShear * (x < 1e-3 ? x * x / 3 : 1 - Math.Tanh(x) / x);

        double exact = Math.Min(EdgeZone, halfWidthOverThickness * Math.Sqrt(12 / bulkOverShear));
        return 1 - Modulus(exact / Math.Sqrt(ease)) / Modulus(exact);
    }

    private static CoarseBondedLayer Describe(Body body, Index3 cell, int across, Run run, double error)
    {
        int needed = Math.Max(body.Problem.Traits.HasCellRotations ? 4 : 8, 2 * run.Cells);
        double thickness = run.Length(body.Grid[across]);
        return new CoarseBondedLayer(CellPlace.Of(body.Grid, cell), across, thickness, run.Cells, needed, error);
    }

    /// <summary>A run through a bonded layer, with the measures of the whole layer and the most that its ease can be.</summary>
    private readonly record struct Layer(Run Run, double Thickness, double Coarseness, double Ease);
}
