using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Problems;

/// <summary>What a condition prescribes for one Cartesian component on a face. Checkpoints hold these numbers.</summary>
internal enum ConditionKind
{
    /// <summary>The force per area, σn.</summary>
    Traction,
    Displacement,
}

internal sealed record Condition(ConditionKind Kind, Formula Value)
{
    public bool IsDisplacement => Kind == ConditionKind.Displacement;

    public static Condition Displacement(Formula value) => new(ConditionKind.Displacement, value);

    public static Condition Traction(Formula value) => new(ConditionKind.Traction, value);
}

/// <summary>Conditions on one side, or part of it. Rollers and pressures are written out by component.</summary>
/// <param name="Components">For x, y and z; null leaves a component as earlier rules set it.</param>
internal sealed record BoundaryRule(Side Side, IReadOnlyList<Condition?> Components)
{
    /// <summary>"file:line", for messages.</summary>
    public string Origin { get; init; } = "";

    /// <summary>Taken at face centres; null for the whole side.</summary>
    public Formula? Where { get; init; }

    /// <summary>The values of this rule's traction components are still to be derived from the exact displacement.</summary>
    public bool TakesExactTraction { get; init; }

    public static BoundaryRule Displacement(Side side, Formula x, Formula y, Formula z) =>
        new(side, [Condition.Displacement(x), Condition.Displacement(y), Condition.Displacement(z)]);

    public static BoundaryRule Traction(Side side, Formula x, Formula y, Formula z) =>
        new(side, [Condition.Traction(x), Condition.Traction(y), Condition.Traction(z)]);

    public static BoundaryRule Roller(Side side) => Normal(side, Condition.Displacement(0));

    public static BoundaryRule Pressure(Side side, Formula pressure) =>
        Normal(side, Condition.Traction(side.IsUpper() ? -pressure : pressure));

    private static BoundaryRule Normal(Side side, Condition normal)
    {
        Condition[] components = [Condition.Traction(0), Condition.Traction(0), Condition.Traction(0)];
        components[side.Axis()] = normal;
        return new BoundaryRule(side, components);
    }
}
