using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Advice;

/// <summary>Finds boundary entries that meet no solid, and tells a padded scan from a mistaken `where`.</summary>
internal static class IdleBoundaries
{
    /// <summary>Collective.</summary>
    public static List<Finding> Warnings(Body body)
    {
        long[] faces = [.. body.Boundary.FacesByRule];
        body.World.AllReduce(faces, Reduction.Sum);
        return Array.Exists(faces, count => count == 0) ? Describe(body, faces, new Slices(body.Cells)) : [];
    }

    private static List<Finding> Describe(Body body, long[] faces, Slices slices)
    {
        var warnings = new List<Finding>();

        // An entry has one rule for each of its sides. Rules without an origin are not the user's.
        foreach (var entry in body.Problem.Boundaries.Index().GroupBy(rule => (rule.Item.Origin, rule.Item.Where)))
        {
            BoundaryRule[] idle = [.. entry.Where(rule => faces[rule.Index] == 0).Select(rule => rule.Item)];
            if (entry.Key.Origin.Length == 0 || idle.Length == 0)
            {
                continue;
            }

            bool doesNothing = idle.Length == entry.Count();
            Side[] padded = [.. idle
                .Where(rule => doesNothing || IsMissed(body.Problem, rule))
                .Select(rule => rule.Side).Where(side => slices.AreasFrom(side)[0] == 0).Distinct()];
            if (padded.Length > 0)
            {
                Padding[] paddings = Array.ConvertAll(padded, side => PaddingOn(slices, side));
                warnings.Add(new BoundaryOnPadding(paddings) { Origin = entry.Key.Origin });
            }
            else if (doesNothing)
            {
                warnings.Add(new IdleBoundary { Origin = entry.Key.Origin });
            }
        }

        return warnings;
    }

    // A list of sides, such as "all", may name an empty one harmlessly. Not so if that side is to bring a load or to bear one.
    // The rules that an exact solution adds have the file as their origin.
    private static bool IsMissed(Problem problem, BoundaryRule rule) => rule.Origin != problem.Origin
        && (rule.LoadsOrMoves() || (rule.Components.Any(condition => condition is { IsDisplacement: true })
            && problem.Boundaries.Any(other => other.Side.Axis() == rule.Side.Axis() && other.LoadsOrMoves())));

    private static Padding PaddingOn(Slices slices, Side side)
    {
        int empty = Array.FindIndex(slices.AreasFrom(side), area => area > 0);
        return new Padding(side, empty, slices.Coordinate(side, empty));
    }
}
