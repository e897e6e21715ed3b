using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Display;

/// <summary>Says why a solve did not converge, as far as its residuals show, and what to do.</summary>
internal static class NonConvergence
{
    // A residual that needs more than this many further iterations has stalled.
    private const double Hopeless = 1e5;

    private const double StrongContrast = 100;

    public static string Explain(Convergence convergence, Problem problem, ModelSummary model, bool canResume) =>
        Explain(convergence, problem.Solver, canResume) + (!problem.Traits.HasCellRotations && model.Contrast >= StrongContrast
            ? $" The shear moduli differ by a factor of {Numbers.Small(model.Contrast)}, and with {problem.Traits.Name} "
                + "a stiff layer one cell thick is nearly a mechanism: try --method msmfe0."
            : "");

    public static string Explain(Convergence convergence, SolverSettings solver, bool canResume)
    {
        if (StoppingAdvice.OnUnsettledError(convergence, solver) is { } unsettled)
        {
            return $"{unsettled} {GoOn(2 * convergence.Iterations, canResume)} {StoppingAdvice.IfMoreDoNotHelp}";
        }

        string state = $"no convergence: after {Numbers.Count(convergence.Iterations, "iteration")} the relative residual is "
            + $"{Numbers.Small(convergence.RelativeResidual)}, and the tolerance {Numbers.Real(solver.Tolerance)}.";
        double further = FurtherIterations(convergence, solver.Tolerance);
        bool falling = further is > 0 and < Hopeless;
        string goOn = GoOn(falling ? 2 * (int)further + convergence.Iterations : 0, canResume);
        if (convergence.Iterations >= solver.MaxIterations && falling)
        {
            return $"{state} It is still falling, and may need about {Numbers.Count((long)Math.Ceiling(further))} more. {goOn}";
        }

        // The residual of conjugate gradients often rises at first, so a few iterations show nothing.
        return convergence.Iterations >= solver.MaxIterations && convergence.Iterations < 100
            ? $"{state} solver.max_iterations stopped it. {goOn}"
            : $"{state} It has stopped falling. Look for parts that are barely held, very flat cells, or stiffnesses that differ "
                + "by many orders (make the softest material a void); or accept less with a higher solver.tolerance.";
    }

    private static string GoOn(int iterations, bool canResume)
    {
        string limit = $"--set solver.max_iterations={Math.Max(new SolverSettings().MaxIterations, iterations)}";
        return canResume ? $"Go on from the checkpoint with --resume {limit}." : $"Allow more with {limit}.";
    }

    // From the rate over the second half of the iterations.
    private static double FurtherIterations(Convergence convergence, double tolerance)
    {
        IReadOnlyList<double> history = convergence.History;
        int span = history.Count / 2;
        return span == 0 ? double.NaN
            : span * Math.Log(tolerance / convergence.RelativeResidual) / Math.Log(history[^1] / history[^(1 + span)]);
    }
}
