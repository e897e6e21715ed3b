using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>
/// Flexible conjugate gradients, which tolerate a preconditioner that is not quite linear. An iteration has two reductions:
///     z = B r,   β = z·q / p·q,   p ← z − βp,   q = A p,   α = r·p / p·q,   x ← x + αp,   r ← r − αq.
/// A is the operator, B the preconditioner, r the residual and p the search direction.
/// </summary>
internal sealed unsafe class ConjugateGradient(
    VectorLayout layout, ICellOperator<double> a, IPreconditioner preconditioner, VectorPool pool, SolverMonitor monitor,
    Tuning? tuning = null)
{
    private readonly Tuning _tuning = tuning ?? Tuning.Default;
    private readonly CellVector<double> _r = pool.Take<double>(layout);
    private readonly SearchVectors _search = new(layout, a, pool, monitor.Profiler["solve/vectors"]);
    private readonly KeptDirections _kept = new(layout, pool, tuning ?? Tuning.Default);
    private readonly GlobalSums _sums = new(layout.World, monitor.Profiler);
    private readonly ProfileEntry _operatorTime = monitor.Profiler["solve/operator"];
    private readonly ProfileEntry _halo = monitor.Profiler["solve/operator/halo"];
    private readonly ProfileEntry _vectorTime = monitor.Profiler["solve/vectors"];

    // Whether the next direction is to be conjugate to p. If not, the search starts afresh, and _pq = p·q means nothing.
    private bool _hasDirection;
    private double _pq;

    // By how much the last step lowered the energy.
    private double _gain;

    // Null while p and q are in double precision.
    private RoundedDirection? _rounded;

    // Only a solve that comes down to rounding needs it.
    private CellVector<double>? _beforeRefinement;

    /// <summary>Null unless the operator is singular.</summary>
    public INullSpace? NullSpace { get; init; }

    /// <summary>
    /// Null, or the same operator in single precision. A solve then begins with that for its products with p, and keeps to it
    /// while that goes well. True residuals are always in double precision, so the solution is as accurate as without it.
    /// </summary>
    public ICellOperator<float>? RoundedOperator { get; init; }

    private ErrorGauge Gauge => monitor.Gauge;

    private IDirection Direction => (IDirection?)_rounded ?? _search;

    /// <summary>
    /// Collective. Improves x until ‖b − A x‖ ≤ tolerance·‖b‖ and the gauge is met, each unless only rounding is left.
    /// </summary>
    public Convergence Solve(CellVector<double> b, CellVector<double> x, StoppingRule rule, bool startsFromZero) =>
        Solve(target => target.CopyFrom(b), x, rule, startsFromZero);

    /// <summary>Collective. The same without a vector for b, which is written afresh for each true residual.</summary>
    /// <param name="b">Collective. Overwrites a vector with b.</param>
    public Convergence Solve(Action<CellVector<double>> b, CellVector<double> x, StoppingRule rule, bool startsFromZero)
    {
        b(_r);
        double rhsNorm = _sums.Norm(_r);
        if (rhsNorm == 0)
        {
            x.Clear();
            monitor.Begin(0);
            return monitor.EndExactly("cg");
        }

        double residual = startsFromZero ? rhsNorm : SubtractProduct(x);
        monitor.Begin(residual / rhsNorm);
        double wanted = rule.Tolerance * rhsNorm;
        double enough = startsFromZero ? wanted : Math.Min(wanted, _tuning.WarmStartReduction * residual);
        bool converged = false;
        bool atRoundingLevel = false;
        bool refines = false;
        _rounded = RoundedOperator is null ? null : new RoundedDirection(_search, RoundedOperator, _vectorTime);

        // The recurrence drifts from the true residual, so it only says when to look at that. Once it has drifted, each further
        // pass is a refinement: it solves for a residual that is mostly rounding, and the change in x shows the error.
        while (!converged && monitor.Iteration < rule.MaxIterations)
        {
            if (refines)
            {
                BeginRefinement(b, x);
            }

            double recurrence = Descend(b, x, residual, enough, rhsNorm, rule.MaxIterations);
            _rounded = null;
            bool arrived = recurrence <= enough && Gauge.IsMet;
            if (refines && arrived)
            {
                EndRefinement(x);
            }

            b(_r);
            residual = SubtractProduct(x);
            atRoundingLevel = residual > wanted && IsRounding(residual, rhsNorm, x);
            bool drifted = residual > _tuning.CgDrift * recurrence;
            bool errorSettled = refines ? Gauge.IsMet || Gauge.IsAtFloor : !drifted;
            converged = arrived && errorSettled && (residual <= wanted || atRoundingLevel);
            refines |= drifted;
            enough = atRoundingLevel ? residual : wanted;
        }

        return monitor.End("cg", converged, residual / rhsNorm, converged && atRoundingLevel);
    }

    /// <summary>
    /// Collective. Lowers the energy ½ x·A x − b·x of a good guess, until no more than <paramref name="negligible"/> seems left
    /// to gain. That takes far fewer steps than a small residual, as the energy's error is the square of the solution's.
    /// </summary>
    /// <param name="b">Collective. Overwrites a vector with b.</param>
    public Convergence SettleEnergy(Action<CellVector<double>> b, CellVector<double> x, double negligible, int maxIterations)
    {
        b(_r);
        double first = SubtractProduct(x);
        monitor.Begin(1);
        _hasDirection = false;
        double residual = first;
        double left = first == 0 ? 0 : double.PositiveInfinity;
        _gain = 0;
        while (left > negligible && monitor.Iteration < maxIterations)
        {
            double earlierGain = _gain;
            residual = Iterate(x, residual, enough: 0, wasSmall: true, mayKeep: false, out double attentionVotes);
            monitor.Iterated(residual / first, attentionVotes);

            // The gains to come, as a geometric series.
            double ratio = _gain < _tuning.SlowestGainRatio * earlierGain ? _gain / earlierGain : _tuning.SlowestGainRatio;
            left = _hasDirection ? _gain * ratio / (1 - ratio) : 0;
        }

        return monitor.End("cg", left <= negligible, first == 0 ? 0 : residual / first, atRoundingLevel: false);
    }

    private void BeginRefinement(Action<CellVector<double>> b, CellVector<double> x)
    {
        _beforeRefinement ??= pool.Take<double>(layout);
        _beforeRefinement.Value.CopyFrom(x);
        b(_search.P);
        Gauge.RoundAgain(_search.P, _r);
    }

    private void EndRefinement(CellVector<double> x)
    {
        CellVector<double> change = _beforeRefinement!.Value;
        change.AddMultiple(-1, x);
        Gauge.Refined(change, x);
    }

    // Whether ‖r‖ is within a few times ε‖D x‖, with D the diagonal of A, and small enough to call x a solution.
    private bool IsRounding(double residual, double rhsNorm, CellVector<double> x) =>
        residual <= _tuning.WorstRoundingResidual * rhsNorm
        && residual <= _tuning.CgRoundingMargin * Doubles.Epsilon * DiagonalProductNorm(x);

    private double DiagonalProductNorm(CellVector<double> x) =>
        Math.Sqrt(_sums.SumFinite(preconditioner.SquaredDiagonalProduct(layout.Entries, x)));

    // Iterates from the true residual until the recurrence's is small enough and the gauge is met. Returns the recurrence's.
    // The gauge costs reductions, so it is read only when the residual has no more to say.
    private double Descend(
        Action<CellVector<double>> b, CellVector<double> x, double residual, double enough, double rhsNorm, int maxIterations)
    {
        var drift = new ResidualDrift(residual);
        _hasDirection = false;
        bool wasSmall = residual <= enough;
        bool ended = false;
        while (!ended)
        {
            residual = Iterate(x, residual, enough, wasSmall, mayKeep: true, out double attentionVotes);
            wasSmall |= residual <= enough;
            ended = monitor.Iteration + 1 >= maxIterations;
            if (residual <= enough || ended)
            {
                // z belongs to the iterate before this step, so the estimate errs on the safe side by one step.
                Gauge.Estimate(_search.WidenCorrection(), x);
                ended |= Gauge.IsMet;

                // No step could remove what rounding adds to r along the null space.
                NullSpace?.Balance(_r);
            }

            monitor.Iterated(residual / rhsNorm, attentionVotes);

            // Kept directions need double precision.
            bool isSlow = monitor.Iteration >= _tuning.FirstKeptIteration;
            if (_rounded is not null && !ended && (drift.IsDue(residual) || isSlow))
            {
                residual = ReplaceResidual(b, x, drift);
                if (drift.IsTooFast || isSlow)
                {
                    _rounded = null;
                    _hasDirection = false;
                }
            }
        }

        return residual;
    }

    // r ← b − A x between two steps. Returns ‖r‖.
    private double ReplaceResidual(Action<CellVector<double>> b, CellVector<double> x, ResidualDrift drift)
    {
        CellVector<double> change = _search.P;
        change.CopyFrom(_r);
        b(_r);
        double residual = SubtractProduct(x);
        change.AddMultiple(-1, _r);
        drift.Replaced(residual, _sums.Norm(change));
        return residual;
    }

    // One iteration. Returns the recurrence's new ‖r‖.
    private double Iterate(
        CellVector<double> x, double residual, double enough, bool wasSmall, bool mayKeep, out double attentionVotes)
    {
        double attentionVote = monitor.AttentionVote;
        _search.Correct(preconditioner, _r, residual > 0 ? residual : 1); // z = B r
        ChooseDirection();
        using (_operatorTime.Time())
        {
            Direction.Multiply(_halo); // q = A p
        }

        IterationSums sums = Direction.LocalSums(_r);
        sums.AttentionVotes = attentionVote;
        _sums.Sum(new Span<double>(&sums, sizeof(IterationSums) / sizeof(double)));
        attentionVotes = sums.AttentionVotes;

        _pq = sums.Pq;
        _hasDirection = _pq > 0 && double.IsFinite(_pq + sums.Qq);
        if (!_hasDirection)
        {
            return ResidualWithoutStep(Math.Sqrt(sums.Rr), enough, wasSmall);
        }

        if (mayKeep && _rounded is null)
        {
            _kept.Offer(monitor.Iteration, _search.P, _search.Q, _pq);
        }

        // r is orthogonal to the earlier directions, so r·p is also r·z.
        Gauge.Eigenvalue.Add(sums.Rp, _pq);
        double alpha = sums.Rp / _pq; // α = r·p / p·q
        _gain = alpha * sums.Rp / 2;
        Direction.Step(alpha, x, _r);
        return sums.ResidualAfterStep(alpha);
    }

    // Makes p from z, conjugate to all the kept directions, to the last one, or to none. Clears q.
    private void ChooseDirection()
    {
        if (_hasDirection && !_kept.IsEmpty)
        {
            _search.Turn(0);
            using var timing = _vectorTime.Time();
            _hasDirection = _kept.TryConjugate(_r, _search.P);
            if (_hasDirection)
            {
                return;
            }
        }

        if (!_hasDirection)
        {
            Gauge.Eigenvalue.Restart();
            _kept.Clear();
            Direction.Turn(0);
            return;
        }

        double zq = Direction.LocalOverlap();
        _sums.Sum(new Span<double>(ref zq));
        Direction.Turn(zq / _pq); // β = z·q / p·q
    }

    // No direction is left to search. Once the residual has been small, or the kept directions span z, that is due to rounding,
    // and the search can start afresh. Otherwise the solver has broken down.
    private double ResidualWithoutStep(double residual, double enough, bool wasSmall)
    {
        bool isRounding = wasSmall || !_kept.IsEmpty;
        if (residual <= enough || (isRounding && double.IsFinite(residual)))
        {
            return residual;
        }

        throw SolverFailures.Breakdown();
    }

    // r ← r − A x. Returns ‖r‖.
    private double SubtractProduct(CellVector<double> x)
    {
        using (_operatorTime.Time())
        {
            a.AddProduct(-1, x, _r, _halo);
        }

        NullSpace?.Balance(_r);
        return _sums.Norm(_r);
    }
}
