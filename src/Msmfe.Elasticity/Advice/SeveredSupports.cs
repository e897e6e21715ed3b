using Msmfe.Core.Connectivity;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Advice;

/// <summary>Finds a support that is moved, but that no piece of the solid joins to the supports that should resist it.</summary>
internal static class SeveredSupports
{
    /// <summary>Collective.</summary>
    public static Finding? Warning(Body body, Pieces pieces)
    {
        if (!body.Cells.HasVoids || pieces.Find(_ => true).Count < 2)
        {
            return null;
        }

        IReadOnlyList<BoundaryRule> rules = body.Problem.Boundaries;
        HashSet<Grip> grips = FindGrips(body, pieces);
        bool[] PiecesHeld(int component, Func<int, bool> byRule)
        {
            HashSet<int> held =
                [.. grips.Where(grip => grip.Component == component && byRule(grip.Rule)).Select(grip => grip.Fragment)];
            return pieces.Fragments.AnyInSet(held.Contains);
        }

        for (int index = 0; index < rules.Count; index++)
        {
            for (int i = 0; i < 3; i++)
            {
                if (rules[index].Components[i] is not { IsDisplacement: true, Value.ConstantValue: not 0 })
                {
                    continue;
                }

                bool[] moved = PiecesHeld(i, rule => rule == index);
                bool[] resisting = PiecesHeld(i, rule => Resists(rules[rule], rules[index], i));
                if (body.World.Any(moved.Contains(true)) && body.World.Any(resisting.Contains(true))
                    && pieces.Find(fragment => moved[fragment] && resisting[fragment]).Count == 0)
                {
                    return Describe(body, pieces, rules[index], i, moved);
                }
            }
        }

        return null;
    }

    private static HashSet<Grip> FindGrips(Body body, Pieces pieces)
    {
        var grips = new HashSet<Grip>();
        foreach (BoundaryFace face in body.Boundary.Owned)
        {
            for (int i = 0; i < 3; i++)
            {
                if (face.Holds(i))
                {
                    grips.Add(new Grip(pieces.FragmentOf(face.Cell), face.Rules[i], i));
                }
            }
        }

        return grips;
    }

    // Supports that move alike are one platen. Formulas cannot be compared, so there it is one side that makes a platen.
    private static bool Resists(BoundaryRule other, BoundaryRule moved, int component)
    {
        double? theirs = other.Components[component]!.Value.ConstantValue;
        double? ours = moved.Components[component]!.Value.ConstantValue;
        return other.Components[component]!.Kind == ConditionKind.Spring
            || (theirs is null && ours is null ? other.Side != moved.Side && !other.OnSurface : theirs != ours);
    }

    private static Finding? Describe(Body body, Pieces pieces, BoundaryRule rule, int component, bool[] moved)
    {
        // The gap is next to the cell of the moved pieces that lies furthest from their side.
        int axis = rule.Side.Axis();
        var furthest = new WorstCell(body.Cells);
        int depth = -1;
        Index3 deepest = default;
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            int slices = rule.Side.IsUpper() ? body.Grid[axis].Cells - 1 - cell[axis] : cell[axis];
            if (slices > depth && moved[pieces.FragmentAt[place]])
            {
                depth = slices;
                deepest = cell;
            }
        }

        if (depth >= 0)
        {
            double end = body.Grid[axis].Nodes[deepest[axis] + (rule.Side.IsUpper() ? 0 : 1)];
            var gap = new SupportsNotJoined(rule.Side, component, end, CellPlace.Of(body.Grid, deepest)) { Origin = rule.Origin };
            furthest.Take(depth, deepest, gap);
        }

        return furthest.Warning();
    }

    /// <summary>A rule prescribes this component of the displacement somewhere on this fragment.</summary>
    private readonly record struct Grip(int Fragment, int Rule, int Component);
}
