using System.Runtime.InteropServices;

namespace Msmfe.Core.Solvers;

/// <summary>
/// What an iteration of <see cref="ConjugateGradient"/> sums over the ranks: Rz is r·z, and so on, with r and q as they are
/// before the step. It holds doubles alone, so that one reduction can take it as an array.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct IterationSums
{
    public double Rz;
    public double Zw;
    public double Zq;
    public double Rr;
    public double Rw;
    public double Rq;
    public double Ww;
    public double Wq;
    public double Qq;

    /// <summary>See <see cref="SolverMonitor.AttentionVote"/>.</summary>
    public double AttentionVotes;

    // A fall of ‖r‖ by more than six digits in one step is lost to cancellation.
    private const double DeepestSquaredFall = 1e-12;

    /// <summary>‖r − α(w − βq)‖, with no further reduction.</summary>
    public readonly double ResidualAfterStep(double alpha, double beta)
    {
        double squared = Rr - 2 * alpha * (Rw - beta * Rq) + alpha * alpha * (Ww - 2 * beta * Wq + beta * beta * Qq);
        return Math.Sqrt(Math.Max(squared, DeepestSquaredFall * Rr));
    }
}
