using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Model;

/// <summary>Which materials are so nearly incompressible that their pressure must be an unknown of its own.</summary>
internal static class Incompressibility
{
    // Bulk over shear compliance is (1 − 2ν)/(1 + ν), so this is ν = 0.485. Beyond it, CG's iterations soar.
    private const double Threshold = 0.02;

    // That of ν = 0.4925, for a grid with cells that are this many times as wide as they are thick.
    private const double FlatThreshold = 0.01;
    private const double LeastFlatness = 8;

    public static bool IsNearlyIncompressible(this in CellMaterial material) => material.IsBelow(Threshold);

    /// <summary>Of the solid cells that this rank owns.</summary>
    public static long NearlyIncompressibleCells(this Body body) => body.CellsBelow(Threshold);

    /// <summary>The ratio of bulk to shear compliance below which a cell of this grid gets pressures.</summary>
    /// <remarks>
    /// CG's iterations grow with the root of the bulk modulus, while the pressures add a fixed cost to each cycle. On flat cells
    /// they cost more, and smoothing in lines slows CG's growth, so they pay later.
    /// All ranks know the grid, and so choose alike.
    /// </remarks>
    public static double PressureThreshold(this Grid grid)
    {
        Span<double> narrowest = [double.MaxValue, double.MaxValue, double.MaxValue];
        Span<double> widest = [0, 0, 0];
        for (int axis = 0; axis < 3; axis++)
        {
            foreach (double width in grid[axis].Widths)
            {
                narrowest[axis] = Math.Min(narrowest[axis], width);
                widest[axis] = Math.Max(widest[axis], width);
            }
        }

        for (int axis = 0; axis < 3; axis++)
        {
            if (Math.Min(widest[(axis + 1) % 3], widest[(axis + 2) % 3]) > LeastFlatness * narrowest[axis])
            {
                return FlatThreshold;
            }
        }

        return Threshold;
    }

    /// <summary>Of the solid cells that this rank owns.</summary>
    public static long CellsWithPressures(this Body body) => body.CellsBelow(body.Grid.PressureThreshold());

    public static bool IsBelow(this in CellMaterial material, double threshold) => material.Bulk < threshold * material.Shear;

    private static long CellsBelow(this Body body, double threshold)
    {
        bool anyKind = false;
        foreach (ref readonly CellMaterial kind in body.Materials.Kinds)
        {
            anyKind |= kind.IsBelow(threshold);
        }

        if (!anyKind)
        {
            return 0;
        }

        long count = 0;
        foreach ((_, int place, _) in body.Cells.Owned)
        {
            count += body.Materials.At(place).IsBelow(threshold) ? 1 : 0;
        }

        return count;
    }
}
