namespace Msmfe.Core.Multigrid;

/// <param name="Steps">Before the coarse correction, and as many after it: at least two.</param>
/// <param name="Range">The smoother damps the eigenvalues from the largest down by this factor.</param>
internal readonly record struct Smoothing(int Steps, double Range);
