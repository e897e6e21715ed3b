using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Flow.Steps;

/// <summary>Puts a time into the formulas of a problem with flow.</summary>
internal static class ProblemInTime
{
    public static Problem At(this Problem problem, double time)
    {
        Formula[]? Vector(IReadOnlyList<Formula>? formulas) => formulas?.Select(formula => formula.AtTime(time)).ToArray();
        Condition? Value(Condition? condition) =>
            condition is null ? null : condition with { Value = condition.Value.AtTime(time) };
        Load load = problem.Load;
        FlowSettings flow = problem.Flow!;
        return problem with
        {
            Boundaries = [.. problem.Boundaries.Select(rule => rule with { Components = [.. rule.Components.Select(Value)] })],
            Load = load with
            {
                BodyForce = Vector(load.BodyForce),
                Gravity = Vector(load.Gravity),
                Temperature = load.Temperature?.AtTime(time),
            },
            Flow = flow with
            {
                Source = flow.Source?.AtTime(time),
                Boundaries = [.. flow.Boundaries.Select(rule => rule with { Value = rule.Value.AtTime(time) })],
            },
        };
    }

    /// <summary>Whether the loads on the skeleton depend on the time.</summary>
    public static bool LoadsChange(this Problem problem) => AnyChanges(
    [
        .. problem.Load.BodyForce ?? [],
        .. problem.Load.Gravity ?? [],
        problem.Load.Temperature,
        .. problem.LoadCase.BoundaryValues.SelectMany(values => values),
    ]);

    /// <summary>Whether what drives the fluid does.</summary>
    public static bool FluidLoadsChange(this Problem problem) =>
        AnyChanges([.. problem.Load.Gravity ?? [], problem.Flow!.Source, .. problem.Flow.Boundaries.Select(rule => rule.Value)]);

    private static bool AnyChanges(Formula?[] formulas) => Array.Exists(formulas, formula => formula?.DependsOnTime == true);
}
