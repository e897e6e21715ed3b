using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Verification;

/// <summary>Makes a problem's exact displacement its solution.</summary>
internal static class ManufacturedSolution
{
    /// <summary>
    /// Derives the body force and the boundary data; a problem without an exact displacement is returned as it is. Sides take
    /// the exact displacement wherever the problem's own rules say nothing. Apply it once. It does not communicate.
    /// </summary>
    public static Problem Apply(Problem problem)
    {
        if (problem.ExactDisplacement is null)
        {
            return problem;
        }

        Load load = problem.Load;
        if ((load.BodyForce ?? []).Concat(load.Gravity ?? []).FirstOrDefault(given => given.ConstantValue != 0) is { } force)
        {
            string origin = force.Origin.Length > 0 ? force.Origin : problem.Origin;
            throw MsmfeException.BadInput(origin, new BodyForceBesideExact()).Everywhere();
        }

        var exact = new ExactFields(problem);
        IReadOnlyList<Formula> u = exact.Displacement;
        return problem with
        {
            Load = load with
            {
                BodyForce = [-exact.Divergence(0), -exact.Divergence(1), -exact.Divergence(2)],
                Gravity = null,
                Temperature = load.Temperature?.BranchByCell(),
                PorePressure = load.PorePressure?.BranchByCell(),
            },
            Boundaries =
            [
                .. Sides.All.Where(side => !problem.Grid[side.Axis()].IsPeriodic)
                    .Select(side => BoundaryRule.Displacement(side, u[0], u[1], u[2]) with { Origin = problem.Origin }),
                .. problem.Boundaries.Select(rule => rule.TakesExactTraction ? WithTraction(rule, exact) : rule),
            ],
        };
    }

    private static BoundaryRule WithTraction(BoundaryRule rule, ExactFields exact) => rule with
    {
        TakesExactTraction = false,
        Components =
        [
            .. rule.Components.Select((condition, i) => condition is { IsDisplacement: false }
                ? Condition.Traction(rule.Side.Sign() * exact.Stress(i, rule.Side.Axis()))
                : condition),
        ],
    };
}
