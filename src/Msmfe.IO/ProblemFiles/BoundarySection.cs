using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the [[boundary]] entries as one rule for each side that they name.</summary>
/// <param name="exact">The displacement of [exact], if there is one.</param>
internal sealed class BoundarySection(Grid grid, FormulaScope scope, IReadOnlyList<Formula>? exact)
{
    private const string Surface = "surface";

    public List<BoundaryRule> Read(Entry? section, List<string> warnings)
    {
        var rules = new List<BoundaryRule>();
        var alone = new BoundaryRule?[Sides.All.Count];
        var origins = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (Entry entry in section?.OneOrMany ?? [])
        {
            Table table = entry.Table(Keys.Boundary);
            if (table["name"] is { } name && !origins.TryAdd(name.Label(), name.Origin))
            {
                throw name.Fault($"another boundary has this name, at {origins[name.Label()]}. Rename one of them.");
            }

            BoundaryRule[] ofEntry = ReadEntry(table);
            rules.AddRange(ofEntry);
            foreach (BoundaryRule rule in ofEntry.Where(rule => rule.IsOnSideOnly))
            {
                // An entry for one side that is wholly replaced was most likely copied, and its side left unchanged.
                ref BoundaryRule? earlier = ref alone[(int)rule.Side];
                if (earlier is not null && Hides(rule, earlier))
                {
                    warnings.Add($"{earlier.Origin}: this boundary has no effect, because the later one at {rule.Origin} "
                        + $"replaces it on all of {rule.Side.Name()}. Check their sides and their order.");
                    earlier = null;
                }

                earlier = ofEntry.Length == 1 && !rule.MustApply ? rule : earlier;
            }
        }

        return rules;
    }

    private static bool Hides(BoundaryRule later, BoundaryRule earlier) =>
        later.Where is null && Enumerable.Range(0, 3).All(i => earlier.Components[i] is null || later.Components[i] is not null);

    private BoundaryRule[] ReadEntry(Table table)
    {
        (Side Side, bool OnSurface)[] sides = ReadSides(table);
        bool anyOnSurface = Array.Exists(sides, side => side.OnSurface);
        if (table["outside"] is { } outside && !Array.TrueForAll(sides, side => side.OnSurface))
        {
            throw outside.Fault("outside tests the void cell beyond a face, so it needs side = \"surface\" and no other side.");
        }

        double depth = table["depth"] is not { } given ? 0
            : anyOnSurface ? throw given.Fault("depth is measured from a side of the grid. Name one in place of \"surface\".")
            : ReadDepth(given);
        return [.. sides.Select((side, n) =>
        {
            FormulaScope names = WithNormal(side.Side);
            Formula? where = table["where"]?.Formula(names);
            return new BoundaryConditions(names, exact).Read(table, side.Side) with
            {
                Origin = table.Origin,
                Name = table["name"]?.Label(),
                ContinuesEntry = n > 0,
                OnSurface = side.OnSurface,
                Depth = depth,
                Where = where,
                Outside = table["outside"]?.Formula(names),

                // Files without these keys ran with a warning in the first release, and must still run.
                MustApply = anyOnSurface || table.Present("name", "depth", "force", "spring").Count > 0,
            };
        })];
    }

    private double ReadDepth(Entry depth) =>
        depth.Value is double.PositiveInfinity || depth.Is("inf") ? double.PositiveInfinity
        : depth.Number(scope) is >= 0 and double length ? length
        : throw depth.MustBe("a length from 0 up, or inf");

    // The user's own constants and fields of these names win.
    private FormulaScope WithNormal(Side side)
    {
        var constants = new Dictionary<string, double>(scope.Constants, StringComparer.Ordinal);
        for (int axis = 0; axis < 3; axis++)
        {
            string name = $"normal_{"xyz"[axis]}";
            if (!scope.Constants.Keys.Concat(scope.Fields).Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                constants[name] = axis == side.Axis() ? side.Sign() : 0;
            }
        }

        return scope with { Constants = constants };
    }

    // "surface" stands for a rule in each of the six directions.
    private (Side Side, bool OnSurface)[] ReadSides(Table table)
    {
        Entry list = table["side"] ?? throw table.Fault("this boundary has no side. Add one, as in side = \"z-\".");
        string[] names = [.. Sides.All.Select(side => side.Name()), "all", Surface];
        var sides = new List<(Side, bool)>();
        foreach (Entry item in list.OneOrMany)
        {
            Entry plain = item.Value is string text ? item with { Value = text.Replace('−', '-').Replace('–', '-') } : item;
            int index = plain.Choice(names);
            if (index >= Sides.All.Count)
            {
                bool onSurface = names[index] == Surface;
                IEnumerable<Side> directions = Sides.All.Where(side => onSurface || !grid[side.Axis()].IsPeriodic);
                sides.AddRange(directions.Select(side => (side, onSurface)));
            }
            else
            {
                sides.Add(!grid[Sides.All[index].Axis()].IsPeriodic ? (Sides.All[index], false) : throw item.Fault(
                    $"{names[index]} is periodic, so it takes no condition. Remove this side, or change grid.periodic."));
            }
        }

        return sides.Count > 0 ? [.. sides.Distinct()]
            : list.OneOrMany.Count == 0 ? throw list.MustBe("a side, a list of sides or \"all\"")
            : throw list.Fault("every side is periodic, so this boundary applies to none. Remove it, or change grid.periodic.");
    }
}
