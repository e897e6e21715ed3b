using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Advice;

/// <summary>Finds supports and loads on a side that only a tip of the body reaches, as with a rounded specimen.</summary>
internal static class TipContacts
{
    // Of the median section. A lattice that is cut through its struts has its median there too.
    private const double SmallShare = 0.24;

    // Of the narrowest section within. A lattice that is cut through its nodes has the same section at every node.
    private const double NeckShare = 0.49;

    // A tip widens by this factor within this share of the body's length, or two voxels. A post or a fin does not.
    private const double Widening = 1.99;
    private const double NearShare = 0.1001;

    /// <summary>Collective.</summary>
    public static List<Finding> Warnings(Body body)
    {
        var warnings = new List<Finding>();
        if (!body.Cells.HasVoids || body.Problem.Boundaries.Count == 0 || body.Problem.Load.Homogenizes)
        {
            return warnings;
        }

        var slices = new Slices(body.Cells);
        foreach (Side side in Sides.All)
        {
            double[] areas = slices.AreasFrom(side);
            double[] solid = [.. areas.Where(area => area > 0).Order()];
            double median = solid[solid.Length / 2];
            if (areas[0] > 0 && areas[0] < SmallShare * median && areas[0] < NeckShare * NarrowestNeck(areas, median)
                && WidensAtOnce(body, slices, side, areas) && LastActiveRule(body, side) is { } rule)
            {
                int depth = Array.FindIndex(areas, area => area >= median / 2);
                warnings.Add(new BoundaryOnTip(side, areas[0], median, slices.Coordinate(side, depth)) { Origin = rule.Origin });
            }
        }

        return warnings;
    }

    private static double NarrowestNeck(double[] areas, double median)
    {
        int first = Array.FindIndex(areas, area => area >= median);
        int last = Array.FindLastIndex(areas, area => area >= median);
        return areas[first..(last + 1)].Where(area => area > 0).Min();
    }

    private static bool WidensAtOnce(Body body, Slices slices, Side side, double[] areas)
    {
        double Depth(int slice) => Math.Abs(slices.Coordinate(side, slice) - slices.Coordinate(side, 0));

        double near = NearShare * Depth(Array.FindLastIndex(areas, area => area > 0) + 1);
        return Enumerable.Range(0, areas.Length)
            .TakeWhile(slice => slice <= 2 * body.Problem.Refinement || Depth(slice) <= near)
            .Any(slice => areas[slice] >= Widening * areas[0]);
    }

    // Of the rules that hold or load a solid face on the side. An entry that also covers the surface goes on beyond the tip.
    private static BoundaryRule? LastActiveRule(Body body, Side side)
    {
        if (body.Grid[side.Axis()].IsPeriodic)
        {
            return null;
        }

        IReadOnlyList<BoundaryRule> rules = body.Problem.Boundaries;
        HashSet<int> onSurface = [.. rules.Index().Where(at => at.Item.OnSurface).Select(at => body.Boundary.EntryOf(at.Index))];
        long last = BoundaryFace.NoRule;
        foreach ((Index3 cell, _, _) in body.Cells.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
        {
            for (int i = 0; i < 3; i++)
            {
                int rule = body.Boundary.Rule(cell, side, i);
                if (rule > last && rules[rule].IsOnSideOnly && !onSurface.Contains(body.Boundary.EntryOf(rule))
                    && rules[rule].Components[i] is { IsDisplacement: true } or { Value.ConstantValue: not 0 })
                {
                    last = rule;
                }
            }
        }

        last = body.World.Max(last);
        return last == BoundaryFace.NoRule ? null : rules[(int)last];
    }
}
