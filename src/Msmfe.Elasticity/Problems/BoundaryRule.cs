using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Problems;

/// <summary>What a condition prescribes for one Cartesian component on a face. Checkpoints hold these numbers.</summary>
internal enum ConditionKind
{
    /// <summary>The force per area, σn.</summary>
    Traction,
    Displacement,

    /// <summary>The total force on all the faces of the entry, spread evenly over their area.</summary>
    Force,

    /// <summary>The stiffness k per area of springs to the ground: σn = −k u.</summary>
    Spring,
}

internal sealed record Condition(ConditionKind Kind, Formula Value)
{
    public bool IsDisplacement => Kind == ConditionKind.Displacement;

    public bool IsSupport => IsDisplacement || (Kind == ConditionKind.Spring && Value.ConstantValue != 0);

    public static Condition Displacement(Formula value) => new(ConditionKind.Displacement, value);

    public static Condition Traction(Formula value) => new(ConditionKind.Traction, value);
}

/// <summary>Conditions on some faces that look the same way. Rollers and pressures are written out by component.</summary>
/// <param name="Side">The direction of the faces' outward normal.</param>
/// <param name="Components">For x, y and z; null leaves a component as earlier rules set it.</param>
internal sealed record BoundaryRule(Side Side, IReadOnlyList<Condition?> Components)
{
    /// <summary>"file:line", for messages.</summary>
    public string Origin { get; init; } = "";

    /// <summary>Under which the entry's results are reported; null for none.</summary>
    public string? Name { get; init; }

    /// <summary>An entry that names several sides has a rule for each. This is set on all but its first.</summary>
    public bool ContinuesEntry { get; init; }

    /// <summary>The faces are those between the solid and voids, and not those on the grid's side.</summary>
    public bool OnSurface { get; init; }

    /// <summary>The faces are the first solid ones that are seen from the side, up to this far from it.</summary>
    public double Depth { get; init; }

    /// <summary>With <see cref="OnSurface"/>: a condition at the centre of the void cell beyond the face.</summary>
    public Formula? Outside { get; init; }

    /// <summary>Whether it is an error if the entry applies to no face. Otherwise that gives a warning.</summary>
    public bool MustApply { get; init; }

    public bool IsOnSideOnly => !OnSurface && Depth == 0;

    /// <summary>Taken at face centres; null for all the faces.</summary>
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

internal static class BoundaryEntries
{
    /// <summary>By rule: the index of the first rule of its entry.</summary>
    public static int[] FirstRules(this IReadOnlyList<BoundaryRule> rules)
    {
        int[] firsts = new int[rules.Count];
        for (int rule = 0; rule < firsts.Length; rule++)
        {
            firsts[rule] = rules[rule].ContinuesEntry ? firsts[rule - 1] : rule;
        }

        return firsts;
    }
}
