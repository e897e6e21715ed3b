namespace Msmfe.Core.Solvers;

/// <summary>How a solve ended.</summary>
/// <param name="Solver">"cg" or "gmres".</param>
/// <param name="RelativeResidual">Recomputed from the solution.</param>
/// <param name="AtRoundingLevel">The residual is above the tolerance, but no larger than rounding makes it.</param>
/// <param name="History">The relative residual before the first iteration and after each.</param>
internal sealed record Convergence(
    string Solver, bool Converged, int Iterations, double RelativeResidual, bool AtRoundingLevel, IReadOnlyList<double> History)
{
    /// <summary>The largest error in any cell, over the solution's largest value; null if it was not kept.</summary>
    public double? EstimatedError { get; init; }
}
