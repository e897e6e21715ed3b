namespace Msmfe.Core.Solvers;

/// <summary>How far an iterate is from the solution.</summary>
/// <param name="Relative">What the tolerance bounds.</param>
/// <param name="Size">The residual's energy norm, with the diagonal in place of the operator.</param>
/// <param name="Rounding">The same norm of what rounding the iterate would leave.</param>
internal readonly record struct ResidualReading(double Relative, double Size, double Rounding);
