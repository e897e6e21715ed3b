using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using static System.FormattableString;

namespace Msmfe.Elasticity.Advice;

/// <summary>What the user is told when the displacement is not as accurate as was asked.</summary>
internal static class StoppingAdvice
{
    public const string IfMoreDoNotHelp =
        "If that does not help, bring the stiffnesses closer together, or support the parts that hang on a soft or thin joint.";

    // Only a pressure far above the shear stress lets a solve converge with a larger relative residual.
    private const double LargestQuietResidual = 1e-3;

    /// <summary>The warning for a solve that rounding ended too soon; null for any other.</summary>
    public static string? OnRounding(Convergence solve, SolverSettings settings)
    {
        if (solve is { AtRoundingLevel: true, RelativeResidual: > LargestQuietResidual })
        {
            return "the body deforms so little under its pressure that rounding hides the displacement and the "
                + "deviatoric stress; the pressure is accurate. To see them, take poisson further from 0.5";
        }

        return solve.Converged && solve.EstimatedError > ErrorGauge.AllowedError(settings)
            ? Invariant($"rounding hides the displacement of some part, which may be wrong by {solve.EstimatedError:0.0e+00} of ")
                + "the largest. Bring the stiffnesses closer together, support parts that hang on a soft or thin joint, "
                + "or take poisson further from 0.5"
            : null;
    }

    /// <summary>Why a solve has not converged although its residual is small; null if the residual is not.</summary>
    public static string? OnUnsettledError(Convergence solve, SolverSettings settings)
    {
        if (solve.RelativeResidual > settings.Tolerance || solve.EstimatedError is not { } error)
        {
            return null;
        }

        string doubt = error <= ErrorGauge.AllowedError(settings) ? "the displacement's error is still to be checked"
            : error < 1 ? Invariant($"the displacement of a soft or slender part may be wrong by {error:0.0e+00} of the largest")
            : "the displacement of a soft or slender part may be wholly wrong";
        return Invariant($"no convergence: at iteration {solve.Iterations} the relative residual is ")
            + Invariant($"{solve.RelativeResidual:0.0e+00}, but {doubt}.");
    }
}
