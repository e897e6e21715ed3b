using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Solvers;

/// <summary>
/// Restarted GMRES for one right-hand side. Each restart recomputes the residual in double precision, and judges it and the error.
/// Every application of the preconditioner counts as an iteration, and there are no inner ones.
/// </summary>
internal sealed class Gmres(IBlockSystem system, BlockVector load, BlockVector x, VectorPool pool, SolverMonitor monitor)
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

    private readonly BlockVector _residual = Zeros(system, pool);
    private readonly BlockVector _work = Zeros(system, pool);

    // The largest displacement that a residual of norm 1 was seen to hide.
    private double _softness;
    private double[]? _pressuresBefore;

    /// <summary>Called with the second block of x before the observer may look at the iterate, which lacks that block.</summary>
    public Action<double[]>? BeforeShowing { get; init; }

    private ErrorGauge Gauge => monitor.Gauge;

    /// <summary>
    /// Collective. Improves x until the residual is within the tolerance and the error's gauge is met, each unless only
    /// rounding is left.
    /// </summary>
    public Convergence Solve(StoppingRule rule, bool startsFromZero)
    {
        ResidualReading reading = Measure(startsFromZero ? x : Zeros(system, pool));
        double wholeLoad = reading.Size;
        if (wholeLoad == 0)
        {
            x.Clear();
        }
        else if (!startsFromZero)
        {
            reading = Measure(x);
        }

        bool IsRounding() => reading.Size <= Math.Min(RoundingMargin * reading.Rounding, WorstRoundingResidual * wholeLoad);
        bool ResidualIsMet() => reading.Relative <= rule.Tolerance || IsRounding();

        monitor.Begin(reading.Relative);
        var cycle = new GmresCycle(system, _residual, _work, pool, monitor.Profiler);
        long columnBytes = system.Layout.World.Max(KrylovBasis.BytesPerColumn(x.U.Length, x.P.Length));
        long mostSteps = Math.Clamp(LongCycleBytes / columnBytes, UsualSteps, GmresCycle.MostSteps);
        bool IsDue() => cycle.Steps == mostSteps || (cycle.Steps == UsualSteps && cycle.Reduction < GoodReduction);
        bool IsLast() => monitor.Iteration + 1 >= rule.MaxIterations;
        void ReportWhole(double votes)
        {
            if (votes > 0 || IsLast())
            {
                BeforeShowing?.Invoke(x.P);
            }

            monitor.Iterated(reading.Relative, votes);
        }

        bool converged = false;
        for (bool isFirst = true; !converged && reading.Size > 0 && monitor.Iteration < rule.MaxIterations; isFirst = false)
        {
            if (IsRounding())
            {
                Gauge.RoundAgain(load.U, _residual.U);
            }

            cycle.Start();
            Gauge.Estimate(_work.U, x.U, atLeast: _softness * cycle.InitialNorm);
            converged = !isFirst && ResidualIsMet() && Gauge.IsMet;
            ReportWhole(0);
            if (converged || monitor.Iteration >= rule.MaxIterations)
            {
                break;
            }

            double needed = Math.Max(rule.Tolerance / reading.Relative, RoundingMargin * reading.Rounding / reading.Size);
            double goal = Goal(needed, isFirst);
            double votes = cycle.Step(monitor.AttentionVote);
            while (!IsDue() && cycle.Reduction > goal && !IsLast())
            {
                ReportWithinCycle(cycle, reading.Relative * cycle.Reduction, votes);
                votes = cycle.Step(monitor.AttentionVote);
            }

            bool refines = IsRounding() && cycle.Reduction <= Math.Max(goal, GoodReduction);
            Finish(cycle, refines);
            reading = Measure(x);
            converged = refines && ResidualIsMet() && (Gauge.IsMet || Gauge.IsAtFloor);
            ReportWhole(votes);
        }

        return reading.Size == 0
            ? monitor.EndExactly("gmres")
            : monitor.End("gmres", converged, reading.Relative, converged && reading.Relative > rule.Tolerance);
    }

    private static BlockVector Zeros(IBlockSystem system, VectorPool pool) =>
        new(pool.Take<double>(system.Layout), new double[system.SecondLength]);

    private ResidualReading Measure(BlockVector iterate) => system.Measure(load, iterate, _residual, _work);

    // The reduction that a cycle aims at. If the first were short, it would meet no soft motion.
    private double Goal(double neededByResidual, bool isFirst)
    {
        double needed = Math.Min(neededByResidual, Gauge.Allowed / Gauge.Error);
        return Math.Clamp(Margin * needed, DeepestReduction, isFirst ? ErrorGauge.WarmStartReduction : Margin);
    }

    private void Finish(GmresCycle cycle, bool refines)
    {
        cycle.AddCorrection(x);
        system.NullSpace?.Remove(x.U);
        _work.Clear();
        cycle.AddSoftestMotion(_work);
        _softness = Math.Max(_softness, Gauge.Largest(_work.U));
        if (refines)
        {
            _work.Clear();
            cycle.AddCorrection(_work);
            Gauge.Refined(_work.U, x.U);
        }
    }

    // Whoever asked to see the iterate is shown it with the correction so far. Then x is put back, and the cycle goes on.
    private void ReportWithinCycle(GmresCycle cycle, double relativeResidual, double votes)
    {
        if (votes == 0)
        {
            monitor.Iterated(relativeResidual, 0);
            return;
        }

        using VectorPool.Loan copy = pool.Borrow(system.Layout);
        var before = new BlockVector(copy.Vector, _pressuresBefore ??= new double[x.P.Length]);
        before.CopyFrom(x);
        cycle.AddCorrection(x);
        BeforeShowing?.Invoke(x.P);
        monitor.Iterated(relativeResidual, votes);
        x.CopyFrom(before);
    }
}
