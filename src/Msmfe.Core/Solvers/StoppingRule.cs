namespace Msmfe.Core.Solvers;

/// <summary>When an iterative solve ends.</summary>
/// <param name="Tolerance">For ‖r‖₂ / ‖b‖₂.</param>
internal record StoppingRule(double Tolerance, int MaxIterations);
