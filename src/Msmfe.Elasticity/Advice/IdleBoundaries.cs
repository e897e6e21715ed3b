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
    /// <summary>Collective. Refuses the model if such an entry must apply.</summary>
    public static List<Finding> Warnings(Body body)
    {
        long[] faces = [.. body.Boundary.FacesByRule.Select((own, rule) => own + (body.Pores?.OnSides.FacesByRule[rule] ?? 0))];
        body.World.AllReduce(faces, Reduction.Sum);
        Slices? slices = Array.Exists(faces, count => count == 0) ? new Slices(body.Cells) : null;
        var warnings = new List<Finding>();
        IReadOnlyList<BoundaryRule> rules = body.Problem.Boundaries;
        for (int first = 0, end = 1; first < rules.Count; first = end++)
        {
            while (end < rules.Count && rules[end].ContinuesEntry)
            {
                end++;
            }

            BoundaryRule[] idle = [.. rules.Where((_, rule) => rule >= first && rule < end && faces[rule] == 0)];
            bool doesNothing = idle.Length == end - first;
            Finding? fault = !rules[first].MustApply ? null : doesNothing ? WithoutFaces(idle, slices!) : Replaced(body, first);
            if (fault != null)
            {
                throw MsmfeException.BadInput(rules[first].Origin, fault).Everywhere();
            }

            // Rules without an origin are not the user's.
            if (idle.Length > 0 && rules[first].Origin.Length > 0 && Warning(body, idle, doesNothing, slices!) is { } warning)
            {
                warnings.Add(warning with { Origin = rules[first].Origin });
            }
        }

        return warnings;
    }

    private static BoundaryWithoutFaces WithoutFaces(BoundaryRule[] rules, Slices slices) => new(
        Array.TrueForAll(rules, rule => rule.OnSurface),
        [.. rules.Where(rule => !rule.OnSurface && IsOutOfReach(rule, slices)).Select(rule => PaddingOn(slices, rule.Side))]);

    private static BoundaryReplaced? Replaced(Body body, int entry)
    {
        IReadOnlyList<Condition?> components = body.Problem.Boundaries[entry].Components;
        double OnFluid(int i) => components[i] is { IsDisplacement: true } ? body.Pores?.OnSides.Area(entry, i) ?? 0 : 0;
        int[] lost = [.. Enumerable.Range(0, 3).Where(i => body.Boundary.Area(entry, i) + OnFluid(i) == 0)];
        return lost.Length == 3 ? new BoundaryReplaced(Component: null) : lost
            .Where(i => components[i] is { Kind: ConditionKind.Force, Value.ConstantValue: not 0 })
            .Select(i => new BoundaryReplaced(i))
            .FirstOrDefault();
    }

    private static Finding? Warning(Body body, BoundaryRule[] idle, bool doesNothing, Slices slices)
    {
        Padding[] paddings = [.. idle
            .Where(rule => !rule.OnSurface && (doesNothing || IsMissed(body.Problem, rule)) && IsOutOfReach(rule, slices))
            .Select(rule => PaddingOn(slices, rule.Side))];
        return paddings.Length > 0 ? new BoundaryOnPadding(paddings) : doesNothing ? new IdleBoundary() : null;
    }

    private static bool IsOutOfReach(BoundaryRule rule, Slices slices) =>
        Math.Abs(PaddingOn(slices, rule.Side).SolidEndsAt - slices.Coordinate(rule.Side, 0)) > rule.Depth;

    // A list of sides, such as "all", may name an empty one harmlessly. Not so if that side is to bring a load or to bear one.
    // The rules that an exact solution adds have the file as their origin.
    private static bool IsMissed(Problem problem, BoundaryRule rule) => rule.Origin != problem.Origin
        && (rule.LoadsOrMoves() || (rule.Components.Any(condition => condition is { IsSupport: true })
            && problem.Boundaries.Any(other => other.Side.Axis() == rule.Side.Axis() && other.LoadsOrMoves())));

    private static Padding PaddingOn(Slices slices, Side side)
    {
        int empty = Array.FindIndex(slices.AreasFrom(side), area => area > 0);
        return new Padding(side, empty, slices.Coordinate(side, empty));
    }
}
