using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the [[boundary]] entries as one rule for each side that they name.</summary>
/// <param name="scope">It knows the time if the problem has [flow].</param>
/// <param name="exact">The displacement of [exact], if there is one.</param>
internal sealed class BoundarySection(Grid grid, FormulaScope scope, IReadOnlyList<Formula>? exact)
{
    private const string Surface = "surface";

    /// <summary>What the entries that have been read prescribe for the fluid.</summary>
    public List<FlowRule> FlowRules { get; } = [];

    /// <summary>Returns what the entries prescribe for the solid.</summary>
    public List<BoundaryRule> Read(Entry? section, List<string> warnings)
    {
        var rules = new List<BoundaryRule>();
        var alone = new BoundaryRule?[Sides.All.Count];
        var aloneForFluid = new BoundaryRule?[Sides.All.Count];
        var origins = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (Entry entry in section?.OneOrMany ?? [])
        {
            Table table = entry.Table(Keys.Boundary);
            if (table["name"] is { } name && !origins.TryAdd(name.Label(), name.Origin))
            {
                throw name.Fault($"another boundary has this name, at {origins[name.Label()]}. Rename one of them.");
            }

            (List<BoundaryRule> solid, List<FlowRule> fluid) = ReadEntry(table);
            rules.AddRange(solid);
            FlowRules.AddRange(fluid);
            string ofSolid = scope.KnowsTime ? " on the solid" : "";
            WarnOfHidden(solid, alone, ofSolid, warnings);
            WarnOfHidden(fluid.ConvertAll(rule => rule.Faces), aloneForFluid, " on the fluid", warnings);
        }

        return rules;
    }

    // An entry for one side that is wholly replaced was most likely copied, and its side left unchanged.
    private static void WarnOfHidden(List<BoundaryRule> ofEntry, BoundaryRule?[] alone, string onWhat, List<string> warnings)
    {
        foreach (BoundaryRule rule in ofEntry.Where(rule => rule.IsOnSideOnly))
        {
            ref BoundaryRule? earlier = ref alone[(int)rule.Side];
            if (earlier is not null && Hides(rule, earlier))
            {
                warnings.Add($"{earlier.Origin}: this boundary has no effect{onWhat}, because the later one at {rule.Origin} "
                    + $"replaces it on all of {rule.Side.Name()}. Check their sides and their order.");
                earlier = null;
            }

            earlier = ofEntry.Count == 1 && !rule.MustApply ? rule : earlier;
        }
    }

    private static bool Hides(BoundaryRule later, BoundaryRule earlier) =>
        later.Where is null && Enumerable.Range(0, 3).All(i => earlier.Components[i] is null || later.Components[i] is not null);

    private (List<BoundaryRule> Solid, List<FlowRule> Fluid) ReadEntry(Table table)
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
        var solid = new List<BoundaryRule>();
        var fluid = new List<FlowRule>();
        foreach ((int n, (Side side, bool onSurface)) in sides.Index())
        {
            FormulaScope names = WithNormal(side);
            FormulaScope timeless = names with { KnowsTime = false };
            var faces = new BoundaryRule(side, [null, null, null])
            {
                Origin = table.Origin,
                Name = table["name"]?.Label(),
                ContinuesEntry = n > 0,
                OnSurface = onSurface,
                Depth = depth,
                Where = table["where"]?.Formula(timeless),
                Outside = table["outside"]?.Formula(timeless),

                // Files without these keys ran with a warning in the first release, and must still run.
                MustApply = anyOnSurface || table.Present("name", "depth", "force", "spring").Count > 0,
            };
            var conditions = new BoundaryConditions(names, exact);
            if (conditions.ReadFlow(table, faces) is { } flow)
            {
                fluid.Add(flow);
            }

            if (conditions.Read(table, side) is { } rule)
            {
                solid.Add(faces with { Components = rule.Components, TakesExactTraction = rule.TakesExactTraction });
            }
        }

        return (solid, fluid);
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
