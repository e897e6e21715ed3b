using System.Runtime.InteropServices;

namespace Msmfe.Core.Solvers;

/// <summary>
/// What an iteration of <see cref="ConjugateGradient"/> sums over the ranks: Rp is r·p, and so on, with r as it is
/// before the step. It holds doubles alone, so that one reduction can take it as an array.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct IterationSums
{
    public double Rp;
    public double Pq;
    public double Rr;
    public double Rq;
    public double Qq;

    /// <summary>See <see cref="SolverMonitor.AttentionVote"/>.</summary>
    public double AttentionVotes;

    // A fall of ‖r‖ by more than six digits in one step is lost to cancellation.
    private const double DeepestSquaredFall = 1e-12;

    /// <summary>‖r − αq‖, with no further reduction.</summary>
    public readonly double ResidualAfterStep(double alpha)
    {
        double squared = Rr - 2 * alpha * Rq + alpha * alpha * Qq;
        return Math.Sqrt(Math.Max(squared, DeepestSquaredFall * Rr));
    }
}
