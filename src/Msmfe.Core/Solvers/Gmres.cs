using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Solvers;

/// <summary>
/// Restarted GMRES for A x = b. Each restart recomputes the residual in double precision, and judges it and the error.
/// Every application of the preconditioner counts as an iteration, and there are no inner ones.
/// </summary>
internal sealed class Gmres(
    IBlockSystem system, BlockVector b, BlockVector x, VectorPool pool, SolverMonitor monitor, Tuning? tuning = null)
{
    // A restart forgets the modes that the preconditioner misses, and finding them again takes about ten steps. So a cycle ends
    // after its usual steps only if it has gained this much.
    private const double RestartReduction = 1e-4;

    private readonly Tuning _tuning = tuning ?? Tuning.Default;
    private readonly BlockVector _residual = Zeros(system, pool);
    private readonly BlockVector _work = Zeros(system, pool);

    // The size of b, and the latest measure of b − A x.
    private double _rhsSize;
    private ResidualReading _reading;

    // The largest error that a residual of norm 1 was seen to hide.
    private double _errorPerResidual;
    private double[]? _secondBlockBefore;

    /// <summary>Called with the second block of x before the observer may look at the iterate, which lacks that block.</summary>
    public Action<double[]>? BeforeShowing { get; init; }

    /// <summary>The size of the residual of zero, if the caller knows it.</summary>
    public double? LoadSize { get; init; }

    private ErrorGauge Gauge => monitor.Gauge;

    private bool ResidualIsRounding =>
        _reading.Size <= Math.Min(_tuning.GmresRoundingMargin * _reading.Rounding, _tuning.WorstRoundingResidual * _rhsSize);

    /// <summary>
    /// Collective. Improves x until the residual is within the tolerance and the error's gauge is met, each unless only
    /// rounding is left.
    /// </summary>
    public Convergence Solve(StoppingRule rule, bool startsFromZero)
    {
        Begin(startsFromZero);
        var cycle = new GmresCycle(system, _residual, _work, _tuning.GmresMostSteps, pool, monitor.Profiler);
        long mostSteps = StepsThatFit();
        bool converged = false;
        bool isFirst = true;
        while (!converged && _reading.Size > 0 && monitor.Iteration < rule.MaxIterations)
        {
            Restart(cycle);
            converged = !isFirst && ResidualIsMet(rule) && Gauge.IsMet;
            ReportBetweenCycles(rule, votes: 0);
            if (converged || monitor.Iteration >= rule.MaxIterations)
            {
                break;
            }

            double goal = Goal(rule, isFirst);
            double votes = TakeSteps(cycle, goal, mostSteps, rule);

            // A cycle that has solved for a residual of mere rounding is a refinement: its correction shows the error.
            bool refines = ResidualIsRounding && cycle.Reduction <= Math.Max(goal, _tuning.GmresGoodReduction);
            Finish(cycle, refines);
            _reading = Measure(x);
            converged = refines && ResidualIsMet(rule) && (Gauge.IsMet || Gauge.IsAtFloor);
            ReportBetweenCycles(rule, votes);
            isFirst = false;
        }

        return _reading.Size == 0
            ? monitor.EndExactly("gmres")
            : monitor.End("gmres", converged, _reading.Relative, converged && _reading.Relative > rule.Tolerance);
    }

    private static BlockVector Zeros(IBlockSystem system, VectorPool pool) =>
        new(pool.Take<double>(system.Layout), pool.TakeArray(system.SecondLength));

    private ResidualReading Measure(BlockVector iterate) => system.Measure(b, iterate, _residual, _work);

    private bool ResidualIsMet(StoppingRule rule) => _reading.Relative <= rule.Tolerance || ResidualIsRounding;

    private bool IsLastIteration(StoppingRule rule) => monitor.Iteration + 1 >= rule.MaxIterations;

    // Measures b, which is the residual of zero, and then the residual of x.
    private void Begin(bool startsFromZero)
    {
        double? loadSize = LoadSize ?? (startsFromZero ? null : Measure(Zeros(system, pool)).Size);
        if (loadSize == 0)
        {
            x.Clear();
        }

        _reading = Measure(x);
        _rhsSize = loadSize ?? _reading.Size;
        monitor.Begin(_reading.Relative);
    }

    // The length of the longest cycle, by the memory of its basis on the fullest rank.
    private long StepsThatFit()
    {
        long columnBytes = system.Layout.World.Max(KrylovBasis.BytesPerColumn(x.U.Length, x.P.Length));
        return Math.Clamp(_tuning.GmresLongCycleBytes / columnBytes, _tuning.GmresUsualSteps, _tuning.GmresMostSteps);
    }

    // Starts a cycle from the residual r. That leaves B r in the work vector, from which the gauge estimates the error.
    private void Restart(GmresCycle cycle)
    {
        if (ResidualIsRounding)
        {
            Gauge.RoundAgain(b.U, _residual.U);
        }

        cycle.Start();
        Gauge.Estimate(_work.U, x.U, atLeast: _errorPerResidual * cycle.InitialNorm);
    }

    // The reduction that a cycle aims at. If the first were short, it would meet none of the modes that B underrates.
    private double Goal(StoppingRule rule, bool isFirst)
    {
        double toTolerance = rule.Tolerance / _reading.Relative;
        double toRounding = _tuning.GmresRoundingMargin * _reading.Rounding / _reading.Size;
        double toAllowedError = Gauge.Allowed / Gauge.Error;
        double needed = Math.Min(Math.Max(toTolerance, toRounding), toAllowedError);
        double shallowest = isFirst ? _tuning.WarmStartReduction : _tuning.GmresGoalMargin;
        return Math.Clamp(_tuning.GmresGoalMargin * needed, _tuning.GmresDeepestReduction, shallowest);
    }

    // Reports every step but the last, whose votes for attention it returns.
    private double TakeSteps(GmresCycle cycle, double goal, long mostSteps, StoppingRule rule)
    {
        double votes = cycle.Step(monitor.AttentionVote);
        while (!RestartIsDue(cycle, mostSteps) && cycle.Reduction > goal && !IsLastIteration(rule))
        {
            ReportWithinCycle(cycle, _reading.Relative * cycle.Reduction, votes);

            // A refinement needs its whole correction at the end.
            if (cycle.Steps > 1 && cycle.Rate < _tuning.GmresForgettingRate && !ResidualIsRounding)
            {
                cycle.Forget(x);
            }

            votes = cycle.Step(monitor.AttentionVote);
        }

        return votes;
    }

    private bool RestartIsDue(GmresCycle cycle, long mostSteps) =>
        cycle.Steps == mostSteps || (cycle.Steps == _tuning.GmresUsualSteps && cycle.Reduction < RestartReduction);

    // Corrects x, and takes in what the cycle has shown about the error.
    private void Finish(GmresCycle cycle, bool refines)
    {
        cycle.AddCorrection(x);
        system.NullSpace?.Remove(x.U);
        _work.Clear();
        cycle.AddWorstHiddenError(_work);
        _errorPerResidual = Math.Max(_errorPerResidual, Gauge.Largest(_work.U));
        if (refines)
        {
            _work.Clear();
            cycle.AddCorrection(_work);
            Gauge.Refined(_work.U, x.U);
        }
    }

    private void ReportBetweenCycles(StoppingRule rule, double votes)
    {
        if (votes > 0 || IsLastIteration(rule))
        {
            BeforeShowing?.Invoke(x.P);
        }

        monitor.Iterated(_reading.Relative, votes);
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
        _secondBlockBefore ??= new double[x.P.Length];
        var before = new BlockVector(copy.Vector, _secondBlockBefore);
        before.CopyFrom(x);
        cycle.AddCorrection(x);
        BeforeShowing?.Invoke(x.P);
        monitor.Iterated(relativeResidual, votes);
        x.CopyFrom(before);
    }
}
