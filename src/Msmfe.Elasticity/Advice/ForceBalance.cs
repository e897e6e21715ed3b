using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Advice;

/// <summary>
/// Judges a converged solve by its recovered forces. A displacement or an eigenstrain that is prescribed on a stiff part makes
/// ‖b‖ as many times the true forces as the part is stiffer than the rest, and the tolerance that much weaker.
/// </summary>
internal static class ForceBalance
{
    // The equilibrium error in tolerances: what is accepted, and what a further solve aims at. It is usually below 100.
    private const double Accepted = 1000;
    private const double Aim = 10;

    private const double TightestTolerance = 1e-14;
    private const double LargestQuietError = 1e-3;

    /// <summary>The tolerance to go on with; null if the forces balance, or if more iterations would not help.</summary>
    /// <param name="wanted">The user's tolerance.</param>
    public static double? TighterTolerance(SolveSummary summary, double wanted)
    {
        Convergence solve = summary.Convergence;
        return solve is { Converged: true, AtRoundingLevel: false, RelativeResidual: > TightestTolerance }
            && summary.EquilibriumError > Accepted * wanted
            ? Math.Max(TightestTolerance, solve.RelativeResidual * Aim * wanted / summary.EquilibriumError)
            : null;
    }

    /// <summary>Null if the forces balance well enough.</summary>
    public static ForcesOutOfBalance? Warning(SolveSummary summary, SolverSettings wanted)
    {
        if (!summary.Convergence.Converged
            || summary.EquilibriumError <= Math.Max(LargestQuietError, Accepted * wanted.Tolerance))
        {
            return null;
        }

        return new ForcesOutOfBalance(summary.EquilibriumError, summary.Convergence.Iterations >= wanted.MaxIterations);
    }
}
