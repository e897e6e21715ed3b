using Msmfe.Krylov;
using Msmfe.Parallel;
using Msmfe.Problems;
using Msmfe.Results;
using Msmfe.Runtime;

namespace Msmfe.Incompressible;

/// <summary>
/// Solves for a nearly incompressible body by restarted GMRES. Each restart recomputes the residual in double precision and
/// judges it. Every multigrid cycle counts as an iteration, and there are no inner ones.
/// </summary>
internal sealed class SaddleSolver(SaddleSystem system, SaddleVector load, SaddleVector x, RunContext context, Arena arena)
{
    /// <summary>The length of a cycle that is going well.</summary>
    public const int UsualSteps = 20;

    // A cycle that has gained less than this by then has met modes which the preconditioner misses. A restart would forget
    // them, so it goes on for as long as its basis fits in so many bytes a rank.
    private const double GoodReduction = 3e-3;
    private const long LongCycleBytes = 512L << 20;

    // The single-precision basis cannot follow a residual further than this within a cycle.
    private const double DeepestReduction = 3e-6;

    // A cycle aims this far below its goal, as its norm is not quite the one that is judged.
    private const double Margin = 0.3;

    // Evaluating the residual rounds several times more than storing the iterate does.
    private const double RoundingMargin = 4;

    // With a larger residual, too few digits are left to call it a solution.
    private const double WorstRoundingResidual = 1e-3;

    private readonly SaddleVector _residual = SaddleVector.Zero(system, arena);
    private readonly SaddleVector _work = SaddleVector.Zero(system, arena);

    /// <summary>Collective. Improves x until <see cref="ResidualGauge"/> reads the tolerance, or only rounding is left.</summary>
    public Convergence Solve(SavedPressures saved, bool startsFromZero, SolverSettings settings, SolverMonitor monitor)
    {
        var gauge = new ResidualGauge(system, load, _work);
        ResidualReading reading = gauge.Read(startsFromZero ? x : SaddleVector.Zero(system, arena), _residual);
        double wholeLoad = reading.Size;
        if (wholeLoad == 0)
        {
            x.Clear();
        }
        else if (!startsFromZero)
        {
            saved.Restore(x.P);
            reading = gauge.Read(x, _residual);
        }

        bool Converged() => reading.Relative <= settings.Tolerance
            || reading.Size <= Math.Min(RoundingMargin * reading.Rounding, WorstRoundingResidual * wholeLoad);

        monitor.Begin(reading.Relative);
        var cycle = new GmresCycle(system, _residual, _work, context.Profiler, arena);
        long columnBytes = context.World.Max(KrylovBasis.BytesPerColumn(x.U.Length, x.P.Length));
        long mostSteps = Math.Clamp(LongCycleBytes / columnBytes, UsualSteps, GmresCycle.MostSteps);
        bool IsDue() => cycle.Steps == mostSteps || (cycle.Steps == UsualSteps && cycle.Reduction < GoodReduction);
        while (!Converged() && monitor.Iteration < settings.MaxIterations)
        {
            double needed = Math.Max(settings.Tolerance / reading.Relative, RoundingMargin * reading.Rounding / reading.Size);
            double goal = Math.Clamp(Margin * needed, DeepestReduction, Margin);
            double votes = 0;
            cycle.Start();
            while (votes == 0 && !IsDue() && cycle.Reduction > goal && monitor.Iteration + 1 < settings.MaxIterations)
            {
                monitor.Iterated(reading.Relative * cycle.Reduction, 0);
                votes = cycle.Step(monitor.AttentionVote);
            }

            // Only here is the iterate whole, so whoever asked to see it has ended the cycle.
            cycle.Finish(x);
            system.NullSpace?.Remove(x.U);
            reading = gauge.Read(x, _residual);
            if (votes > 0 || monitor.Iteration + 1 >= settings.MaxIterations)
            {
                saved.Save(x.P);
            }

            monitor.Iterated(reading.Relative, votes);
        }

        bool atRoundingLevel = Converged() && reading.Relative > settings.Tolerance;
        if (atRoundingLevel && reading.Relative > WorstRoundingResidual)
        {
            context.Observer?.Warn("the body deforms so little under its pressure that rounding hides the displacement and the "
                + "deviatoric stress; the pressure is accurate. To see them, take poisson further from 0.5");
        }

        return monitor.End("gmres", Converged(), reading.Relative, atRoundingLevel);
    }
}
