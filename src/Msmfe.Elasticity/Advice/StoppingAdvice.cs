using Msmfe.Core.Faults;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Advice;

/// <summary>Finds out why a solve's displacement is not as accurate as was asked.</summary>
internal static class StoppingAdvice
{
    // Only a pressure far above the shear stress lets a solve converge with a larger relative residual.
    private const double LargestQuietResidual = 1e-3;

    // A residual that needs more than this many further iterations has stalled.
    private const double MostFurtherIterations = 1e5;

    // The residual of conjugate gradients often rises at first, so fewer iterations than this show nothing.
    private const int FewestTellingIterations = 100;

    // From this ratio of shear moduli on, a thin stiff layer slows a method with a continuous rotation.
    private const double StrongContrast = 100;

    /// <summary>The warning for a solve that rounding ended too soon; null for any other.</summary>
    public static Finding? OnRounding(Convergence solve, SolverSettings settings)
    {
        if (solve is { AtRoundingLevel: true, RelativeResidual: > LargestQuietResidual })
        {
            return new RoundingHidesDeformation();
        }

        return solve is { Converged: true, EstimatedError: { } error } && error > ErrorGauge.AllowedError(settings)
            ? new RoundingHidesDisplacement(error)
            : null;
    }

    /// <summary>Why a solve did not converge, as far as its residuals and its model show.</summary>
    public static NoConvergence OnFailure(Convergence solve, Problem problem, ModelSummary model)
    {
        NoConvergence failure = OnFailure(solve, problem.Solver);
        failure = failure with { Locks = problem.Traits.HasNodes && model.NearlyIncompressibleCells > 0 };
        failure = failure with { IsOfConduction = !problem.IsElastic };
        return problem.Traits.HasVertexRotations && model.Contrast >= StrongContrast
            ? failure with { StiffLayers = new StiffLayers(problem.Method, model.Contrast) }
            : failure;
    }

    /// <summary>Why a solve did not converge, as far as its residuals show.</summary>
    public static NoConvergence OnFailure(Convergence solve, SolverSettings settings)
    {
        NoConvergence Ended(SolveEnding ending, int limit = 0) =>
            new(ending, solve.Iterations, solve.RelativeResidual, settings.Tolerance)
            {
                SuggestedLimit = Math.Max(new SolverSettings().MaxIterations, limit),
            };

        if (solve.RelativeResidual <= settings.Tolerance && solve.EstimatedError is { } error)
        {
            bool isSmall = error <= ErrorGauge.AllowedError(settings);
            SolveEnding ending = isSmall ? SolveEnding.ErrorUnchecked : SolveEnding.ErrorTooLarge;
            return Ended(ending, 2 * solve.Iterations) with { EstimatedError = error };
        }

        if (solve.Iterations < settings.MaxIterations)
        {
            return Ended(SolveEnding.Stalled);
        }

        double further = FurtherIterations(solve, settings.Tolerance);
        if (further is > 0 and < MostFurtherIterations)
        {
            int limit = solve.Iterations + 2 * (int)further;
            return Ended(SolveEnding.StillFalling, limit) with { FurtherIterations = (int)Math.Ceiling(further) };
        }

        return Ended(solve.Iterations < FewestTellingIterations ? SolveEnding.StoppedEarly : SolveEnding.Stalled);
    }

    // From the rate over the second half of the iterations.
    private static double FurtherIterations(Convergence solve, double tolerance)
    {
        IReadOnlyList<double> history = solve.History;
        int span = history.Count / 2;
        return span == 0 ? double.NaN
            : span * Math.Log(tolerance / solve.RelativeResidual) / Math.Log(history[^1] / history[^(1 + span)]);
    }
}
