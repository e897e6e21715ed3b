using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// Several pieces that hang by welds may form a linkage, which only a solve can show. If its load swings it, no displacement
/// removes that part of the residual, and the iterates grow until the solver stalls or breaks down.
/// </summary>
internal static class Linkages
{
    // The residual often rises at first, so fewer iterations than this show nothing.
    private const int FewestTellingIterations = 100;

    // Rounding leaves more of the residual than this only if the displacement is huge.
    private const double LargestRounding = 1e-6;

    /// <summary>Collective. Runs a solve, and refuses the model if it ends so while a load acts on hanging pieces.</summary>
    public static Convergence Watch(Body body, Func<Convergence> solve)
    {
        try
        {
            Convergence end = solve();
            if (FoundNoEquilibrium(end, body.Problem.Solver))
            {
                RefuseIfLoaded(body);
            }

            return end;
        }
        catch (MsmfeException failure) when (failure.Finding is SolverBreakdown or SolverOverflow)
        {
            RefuseIfLoaded(body);
            throw;
        }
    }

    private static bool FoundNoEquilibrium(Convergence end, SolverSettings settings)
    {
        if (end.Converged)
        {
            return end.AtRoundingLevel && (end.RelativeResidual > LargestRounding
                || end.EstimatedError > ErrorGauge.AllowedError(settings));
        }

        int half = end.History.Count / 2;
        return end.Iterations >= FewestTellingIterations && end.RelativeResidual > settings.Tolerance
            && end.RelativeResidual > end.History.Take(half).Min();
    }

    private static void RefuseIfLoaded(Body body)
    {
        if (HangingPieces.Examine(body) is { IsLoaded: true } hanging)
        {
            throw body.Problem.Refusal(new LoadSwingsPieces(hanging.First));
        }
    }
}
