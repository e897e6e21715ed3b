using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Advice;

/// <summary>What a problem's formulas alone tell of the way in which it deforms. In doubt, each answer is false.</summary>
internal static class LoadPatterns
{
    /// <summary>Whether the rule prescribes any displacement or traction but zero.</summary>
    public static bool LoadsOrMoves(this BoundaryRule rule) =>
        rule.Components.Any(condition => condition is { Kind: not ConditionKind.Spring } && !IsZero(condition.Value));

    /// <summary>
    /// Whether nothing varies or acts along an axis, as in plane stress or a pulled bar. Nothing then bends across it.
    /// </summary>
    public static bool IsPlaneNormalTo(Problem problem, int axis)
    {
        bool IsEven(Formula? formula) => formula is null or { ConstantValue: not null }
            || (problem.Fields.Count == 0 && ((formula.Term.Axes >> axis) & 1) == 0);
        bool LiesInPlane(IReadOnlyList<Formula?>? vector) => vector is null || (IsZero(vector[axis]) && vector.All(IsEven));

        Load load = problem.Load;
        return load.MeanStrain is null && LiesInPlane(load.BodyForce) && LiesInPlane(load.Gravity)
            && IsEven(load.Temperature) && IsEven(load.PorePressure)
            && problem.Materials.All(material => (material.Elasticity?.Constants ?? [])
                .Concat([material.Where, material.Density, material.Expansion, material.Biot]).All(IsEven))
            && problem.Boundaries.All(rule => rule.Side.Axis() == axis
                ? !rule.LoadsOrMoves() && rule.Components.All(condition => condition is not { IsSupport: true })
                : IsEven(rule.Where) && IsEven(rule.Outside) && LiesInPlane([.. rule.Components.Select(condition => condition?.Value)]));
    }

    /// <summary>Whether the only load is a side normal to the axis that slides as a whole in its own plane.</summary>
    public static bool IsSimpleShearAcross(Problem problem, int axis)
    {
        BoundaryRule[] active = [.. problem.Boundaries.Where(LoadsOrMoves)];
        return problem.Load == new Load() && active.Length > 0 && active.All(rule =>
            rule.Side.Axis() == axis && IsZero(rule.Components[axis]?.Value) && rule.Components.All(condition =>
                IsZero(condition?.Value) || condition is { IsDisplacement: true, Value.ConstantValue: not null }));
    }

    private static bool IsZero(Formula? formula) => formula is null or { ConstantValue: 0 };
}
