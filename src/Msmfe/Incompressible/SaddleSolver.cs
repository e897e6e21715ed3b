using Msmfe.Krylov;
using Msmfe.Parallel;
using Msmfe.Problems;
using Msmfe.Results;
using Msmfe.Runtime;

namespace Msmfe.Incompressible;

/// <summary>
/// Solves for a nearly incompressible body by restarted GMRES. Each restart recomputes the residual in double precision and
/// judges it and the error. Every multigrid cycle counts as an iteration, and there are no inner ones.
/// </summary>
internal sealed class SaddleSolver(
    SaddleSystem system, SaddleVector load, SaddleVector x, SavedPressures saved, ErrorGauge gauge, RunContext context,
    Arena arena)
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

    // The largest displacement that a residual of norm 1 was seen to hide.
    private double _softness;
    private double[]? _pressuresBefore;

    /// <summary>
    /// Collective. Improves x until <see cref="ResidualGauge"/> reads the tolerance and the error's gauge is met, each unless
    /// only rounding is left.
    /// </summary>
    public Convergence Solve(bool startsFromZero, SolverSettings settings, SolverMonitor monitor)
    {
        var residualGauge = new ResidualGauge(system, load, _work);
        ResidualReading reading = residualGauge.Read(startsFromZero ? x : SaddleVector.Zero(system, arena), _residual);
        double wholeLoad = reading.Size;
        if (wholeLoad == 0)
        {
            x.Clear();
        }
        else if (!startsFromZero)
        {
            saved.Restore(x.P);
            reading = residualGauge.Read(x, _residual);
        }

        bool IsRounding() => reading.Size <= Math.Min(RoundingMargin * reading.Rounding, WorstRoundingResidual * wholeLoad);
        bool ResidualIsMet() => reading.Relative <= settings.Tolerance || IsRounding();

        monitor.Begin(reading.Relative);
        var cycle = new GmresCycle(system, _residual, _work, context.Profiler, arena);
        long columnBytes = context.World.Max(KrylovBasis.BytesPerColumn(x.U.Length, x.P.Length));
        long mostSteps = Math.Clamp(LongCycleBytes / columnBytes, UsualSteps, GmresCycle.MostSteps);
        bool IsDue() => cycle.Steps == mostSteps || (cycle.Steps == UsualSteps && cycle.Reduction < GoodReduction);
        bool IsLast() => monitor.Iteration + 1 >= settings.MaxIterations;
        void ReportWhole(double votes)
        {
            if (votes > 0 || IsLast())
            {
                saved.Save(x.P);
            }

            monitor.Iterated(reading.Relative, votes);
        }

        bool converged = false;
        for (bool isFirst = true; !converged && reading.Size > 0 && monitor.Iteration < settings.MaxIterations; isFirst = false)
        {
            if (IsRounding())
            {
                gauge.RoundAgain(load.U, _residual.U);
            }

            cycle.Start();
            gauge.Estimate(_work.U, x.U, atLeast: _softness * cycle.InitialNorm);
            converged = !isFirst && ResidualIsMet() && gauge.IsMet;
            ReportWhole(0);
            if (converged || monitor.Iteration >= settings.MaxIterations)
            {
                break;
            }

            double needed = Math.Max(settings.Tolerance / reading.Relative, RoundingMargin * reading.Rounding / reading.Size);
            double goal = Goal(needed, isFirst);
            double votes = cycle.Step(monitor.AttentionVote);
            while (!IsDue() && cycle.Reduction > goal && !IsLast())
            {
                ReportWithinCycle(cycle, reading.Relative * cycle.Reduction, votes, monitor);
                votes = cycle.Step(monitor.AttentionVote);
            }

            bool refines = IsRounding() && cycle.Reduction <= Math.Max(goal, GoodReduction);
            Finish(cycle, refines);
            reading = residualGauge.Read(x, _residual);
            converged = refines && ResidualIsMet() && (gauge.IsMet || gauge.IsAtFloor);
            ReportWhole(votes);
        }

        return reading.Size == 0
            ? monitor.End("gmres", true, 0, false, 0)
            : monitor.End("gmres", converged, reading.Relative, converged && reading.Relative > settings.Tolerance, gauge.Error);
    }

    // The reduction that a cycle aims at. If the first were short, it would meet no soft motion.
    private double Goal(double neededByResidual, bool isFirst)
    {
        double needed = Math.Min(neededByResidual, gauge.Allowed / gauge.Error);
        return Math.Clamp(Margin * needed, DeepestReduction, isFirst ? ErrorGauge.WarmStartReduction : Margin);
    }

    private void Finish(GmresCycle cycle, bool refines)
    {
        cycle.AddCorrection(x);
        system.NullSpace?.Remove(x.U);
        _work.Clear();
        cycle.AddSoftestMotion(_work);
        _softness = Math.Max(_softness, gauge.Largest(_work.U));
        if (refines)
        {
            _work.Clear();
            cycle.AddCorrection(_work);
            gauge.Refined(_work.U, x.U);
        }
    }

    // Whoever asked to see the iterate is shown it with the correction so far. Then x is put back, and the cycle goes on.
    private void ReportWithinCycle(GmresCycle cycle, double relativeResidual, double votes, SolverMonitor monitor)
    {
        if (votes == 0)
        {
            monitor.Iterated(relativeResidual, 0);
            return;
        }

        var before = new SaddleVector(system.Multigrid.Lent.Result, _pressuresBefore ??= new double[x.P.Length]);
        before.CopyFrom(x);
        cycle.AddCorrection(x);
        saved.Save(x.P);
        monitor.Iterated(relativeResidual, votes);
        x.CopyFrom(before);
    }
}
