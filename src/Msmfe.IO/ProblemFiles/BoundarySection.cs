using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the [[boundary]] entries as one rule for each side that they name.</summary>
/// <param name="exact">The displacement of [exact], if there is one.</param>
internal sealed class BoundarySection(Grid grid, FormulaScope scope, IReadOnlyList<Formula>? exact)
{
    public List<BoundaryRule> Read(Entry? section, List<string> warnings)
    {
        var rules = new List<BoundaryRule>();
        var alone = new BoundaryRule?[Sides.All.Count];
        foreach (Entry entry in section?.OneOrMany ?? [])
        {
            Table table = entry.Table(Keys.Boundary);
            Formula? where = table["where"]?.Formula(scope);
            Side[] sides = ReadSides(table);
            Func<Side, BoundaryRule> ruleOn = ReadConditions(table);
            foreach (Side side in sides)
            {
                BoundaryRule rule = ruleOn(side) with { Origin = table.Origin, Where = where };

                // An entry for one side that is wholly replaced was most likely copied, and its side left unchanged.
                if (alone[(int)side] is { } earlier && Hides(rule, earlier))
                {
                    warnings.Add($"{earlier.Origin}: this boundary has no effect, because the later one at {rule.Origin} "
                        + $"replaces it on all of {side.Name()}. Check their sides and their order.");
                    alone[(int)side] = null;
                }

                alone[(int)side] = sides.Length == 1 ? rule : alone[(int)side];
                rules.Add(rule);
            }
        }

        return rules;
    }

    private static bool Hides(BoundaryRule later, BoundaryRule earlier) =>
        later.Where is null && Enumerable.Range(0, 3).All(i => earlier.Components[i] is null || later.Components[i] is not null);

    private Side[] ReadSides(Table table)
    {
        Entry list = table["side"] ?? throw table.Fault("this boundary has no side. Add one, as in side = \"z-\".");
        string[] names = [.. Sides.All.Select(side => side.Name()), "all"];
        var sides = new List<Side>();
        foreach (Entry item in list.OneOrMany)
        {
            Entry plain = item.Value is string text ? item with { Value = text.Replace('−', '-').Replace('–', '-') } : item;
            if (plain.Choice(names) is int index && index == Sides.All.Count)
            {
                sides.AddRange(Sides.All.Where(side => !grid[side.Axis()].IsPeriodic));
            }
            else
            {
                sides.Add(!grid[Sides.All[index].Axis()].IsPeriodic ? Sides.All[index] : throw item.Fault(
                    $"{names[index]} is periodic, so it takes no condition. Remove this side, or change grid.periodic."));
            }
        }

        return sides.Count > 0 ? [.. sides.Distinct()]
            : list.OneOrMany.Count == 0 ? throw list.MustBe("a side, a list of sides or \"all\"")
            : throw list.Fault("every side is periodic, so this boundary applies to none. Remove it, or change grid.periodic.");
    }

    private Func<Side, BoundaryRule> ReadConditions(Table table)
    {
        Entry[] given = [.. table.Entries.Where(e => e.Key is not ("side" or "where") && (e.Key != "roller" || e.Truth()))];
        if (given.Length == 0)
        {
            throw table.Fault(
                "this boundary sets nothing. Add displacement, traction, pressure, roller = true or single components.");
        }

        if (Array.Find(given, entry => !entry.Key.Contains('_')) is not { } whole)
        {
            return ByComponent([Component(table, 'x'), Component(table, 'y'), Component(table, 'z')]);
        }

        if (Array.Find(given, entry => entry.Key != whole.Key) is { } other)
        {
            throw other.Fault($"{other.Key} cannot stand beside {whole.Key}, which sets all three components. Keep one of them; "
                + "or give single components, such as displacement_z beside traction_x; or add a later [[boundary]].");
        }

        if (whole.Key == "roller")
        {
            return BoundaryRule.Roller;
        }

        if (whole.Key == "pressure")
        {
            Formula pressure = whole.Formula(scope);
            return side => BoundaryRule.Pressure(side, pressure);
        }

        return ByComponent(whole.Is("exact") ? [whole, whole, whole] : [.. whole.Triple()]);
    }

    /// <param name="values">For x, y and z: a displacement, a traction or nothing.</param>
    private Func<Side, BoundaryRule> ByComponent(Entry?[] values)
    {
        Entry[] tractions = [.. values.OfType<Entry>().Where(IsTraction)];
        bool takesExact = Array.Exists(tractions, traction => traction.Is("exact"));
        if (takesExact && Array.Find(tractions, traction => !traction.Is("exact")) is { } stated)
        {
            throw stated.Fault("exact and other tractions cannot share an entry. Give the others in a later [[boundary]].");
        }

        Condition?[] components = [.. values.Select(ConditionOf)];
        return side => new BoundaryRule(side, components) { TakesExactTraction = takesExact };
    }

    // An exact traction is left at zero, to be derived when the materials are known.
    private Condition? ConditionOf(Entry? value, int axis) =>
        value is null ? null
        : !value.Is("exact") ? new Condition(KindOf(value), value.Formula(scope))
        : exact is null ? throw value.Fault($"{value.Key} = \"exact\" needs a known solution. Add [exact] with its displacement.")
        : IsTraction(value) ? Condition.Traction(0)
        : Condition.Displacement(exact[axis]);

    private static ConditionKind KindOf(Entry value) => IsTraction(value) ? ConditionKind.Traction : ConditionKind.Displacement;

    private static bool IsTraction(Entry value) => value.Key.StartsWith("traction", StringComparison.Ordinal);

    private static Entry? Component(Table table, char axis) =>
        table.Present($"displacement_{axis}", $"traction_{axis}") is [_, Entry second] ? throw second.Fault(
            $"displacement_{axis} and traction_{axis} cannot both be prescribed: each follows from the other. Keep one.")
        : table[$"displacement_{axis}"] ?? table[$"traction_{axis}"];
}
