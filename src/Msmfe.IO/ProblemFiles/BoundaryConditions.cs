using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads what a [[boundary]] entry prescribes, wherever it applies.</summary>
/// <param name="exact">The displacement of [exact], if there is one.</param>
internal sealed class BoundaryConditions(FormulaScope scope, IReadOnlyList<Formula>? exact)
{
    private const StringComparison IgnoringCase = StringComparison.OrdinalIgnoreCase;

    // The keys that say where an entry applies, what it is called, or what the fluid does.
    private static readonly string[] OtherKeys = ["name", "side", "where", "depth", "outside", "pore_pressure", "flux"];

    /// <summary>What the entry prescribes for the fluid; null if nothing.</summary>
    /// <param name="faces">Those that the entry selects.</param>
    public FlowRule? ReadFlow(Table table, BoundaryRule faces) => table.Present("pore_pressure", "flux") switch
    {
        [] => null,
        [Entry first, ..] when !scope.KnowsTime => throw first.Fault(
            $"{first.Key} in a [[boundary]] is a condition for a flowing fluid, so it needs [flow] with its steps. Add that"
            + (first.Key == "flux" ? "." : "; or write pressure for a load on these faces, or pore_pressure in [load].")),
        [Entry only] => new(faces, only.Key == "flux" ? FlowCondition.Flux : FlowCondition.Pressure, only.Formula(scope)),
        [.., Entry last] => throw last.Fault(
            "pore_pressure and flux cannot both be prescribed: each follows from the other. Keep one."),
    };

    /// <summary>What the entry prescribes for the solid; null if it speaks only of the fluid.</summary>
    public BoundaryRule? Read(Table table, Side side)
    {
        Entry[] given = [.. table.Entries.Where(e => !OtherKeys.Contains(e.Key) && (e.Key != "roller" || e.Truth()))];
        if (given.Length == 0)
        {
            return table.Present("pore_pressure", "flux").Count > 0 ? null : throw table.Fault(
                "this boundary sets nothing. Add displacement, traction, pressure, force, spring, roller = true "
                + (scope.KnowsTime ? "or single components; or pore_pressure or flux." : "or single components."));
        }

        if (Array.Find(given, entry => !entry.Key.Contains('_')) is not { } whole)
        {
            return ByComponent(side, [Component(table, 'x'), Component(table, 'y'), Component(table, 'z')]);
        }

        if (Array.Find(given, entry => entry.Key != whole.Key) is { } other)
        {
            throw other.Fault($"{other.Key} cannot stand beside {whole.Key}, which sets all three components. Keep one of them; "
                + "or give single components, such as displacement_z beside traction_x; or add a later [[boundary]].");
        }

        return whole.Key switch
        {
            "roller" => BoundaryRule.Roller(side),
            "pressure" => BoundaryRule.Pressure(side, whole.Formula(scope)),
            "force" => new BoundaryRule(side, [.. whole.Triple().Select(TotalForce)]),
            "spring" => new BoundaryRule(side, [.. whole.Triple().Select(Spring)]),
            _ => ByComponent(side, whole.Is("exact") ? [whole, whole, whole] : [.. whole.Triple()]),
        };
    }

    private static bool IsUniform(Formula formula) =>
        !Term.InOrder(formula.Term).Exists(term => term.Operation is Operation.Position or Operation.Field);

    // Springs are part of the matrix, which is the same at all times.
    private Condition Spring(Entry value) => new(ConditionKind.Spring, value.Formula(scope with { KnowsTime = false }));

    private Condition TotalForce(Entry value) =>
        value.Formula(scope) is var total && IsUniform(total) && !value.Value.ToString()!.Contains("normal_", IgnoringCase)
            ? new Condition(ConditionKind.Force, total)
            : throw value.Fault("force is the total over all the faces, so it cannot vary with position, fields or the normal. "
                + "For a load that varies, give a traction or a pressure, which are per area.");

    /// <param name="values">For x, y and z: a displacement, a traction or nothing.</param>
    private BoundaryRule ByComponent(Side side, Entry?[] values)
    {
        Entry[] tractions = [.. values.OfType<Entry>().Where(IsTraction)];
        bool takesExact = Array.Exists(tractions, traction => traction.Is("exact"));
        if (takesExact && Array.Find(tractions, traction => !traction.Is("exact")) is { } stated)
        {
            throw stated.Fault("exact and other tractions cannot share an entry. Give the others in a later [[boundary]].");
        }

        Condition?[] components = [.. values.Select(ConditionOf)];
        return new BoundaryRule(side, components) { TakesExactTraction = takesExact };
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
