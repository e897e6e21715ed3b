using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>
/// Flexible conjugate gradients, which tolerate a preconditioner that is not quite linear, arranged as by Chronopoulos and
/// Gear so that an iteration has one reduction:
///     z = B r,   w = A z,   β = z·q / p·q,   p ← z − βp,   q ← w − βq = A p,   α = r·z / p·q,   x ← x + αp,   r ← r − αq.
/// A is the operator, B the preconditioner, r the residual and p the search direction.
/// </summary>
internal sealed unsafe class ConjugateGradient(
    VectorLayout layout, ICellOperator<double> a, IPreconditioner preconditioner, VectorPool pool, SolverMonitor monitor,
    Tuning? tuning = null)
{
    private const double Epsilon = 2.220446049250313e-16;

    private readonly Tuning _tuning = tuning ?? Tuning.Default;
    private readonly CellVector<double> _r = pool.Take<double>(layout);
    private readonly CellVector<double> _p = pool.Take<double>(layout);
    private readonly CellVector<double> _q = pool.Take<double>(layout);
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

    // Only a solve that comes down to rounding needs it.
    private CellVector<double>? _beforeRefinement;

    /// <summary>Null unless the operator is singular.</summary>
    public INullSpace? NullSpace { get; init; }

    private ErrorGauge Gauge => monitor.Gauge;

    /// <summary>
    /// Collective. Improves x until ‖b − A x‖ ≤ tolerance·‖b‖ and the gauge is met, each unless only rounding is left.
    /// </summary>
    public Convergence Solve(CellVector<double> b, CellVector<double> x, StoppingRule rule, bool startsFromZero)
    {
        double rhsNorm = _sums.Norm(b);
        if (rhsNorm == 0)
        {
            x.Clear();
            monitor.Begin(0);
            return monitor.EndExactly("cg");
        }

        _r.CopyFrom(b);
        double residual = startsFromZero ? rhsNorm : RecomputeResidual(b, x);
        monitor.Begin(residual / rhsNorm);
        double wanted = rule.Tolerance * rhsNorm;
        double enough = startsFromZero ? wanted : Math.Min(wanted, _tuning.WarmStartReduction * residual);
        bool converged = false;
        bool atRoundingLevel = false;
        bool refines = false;

        // The recurrence drifts from the true residual, so it only says when to look at that. Once it has drifted, each further
        // pass is a refinement: it solves for a residual that is mostly rounding, and the change in x shows the error.
        while (!converged && monitor.Iteration < rule.MaxIterations)
        {
            if (refines)
            {
                BeginRefinement(b, x);
            }

            double recurrence = Descend(x, residual, enough, rhsNorm, rule.MaxIterations);
            bool arrived = recurrence <= enough && Gauge.IsMet;
            if (refines && arrived)
            {
                EndRefinement(x);
            }

            residual = RecomputeResidual(b, x);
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
    public Convergence SettleEnergy(CellVector<double> b, CellVector<double> x, double negligible, int maxIterations)
    {
        double first = RecomputeResidual(b, x);
        monitor.Begin(1);
        using VectorPool.Loan correction = pool.Borrow(layout);
        _hasDirection = false;
        double residual = first;
        double left = first == 0 ? 0 : double.PositiveInfinity;
        _gain = 0;
        while (left > negligible && monitor.Iteration < maxIterations)
        {
            double earlierGain = _gain;
            residual = Iterate(x, correction.Vector, residual, enough: 0, wasSmall: true, out double attentionVotes);
            monitor.Iterated(residual / first, attentionVotes);

            // The gains to come, as a geometric series.
            double ratio = _gain < _tuning.SlowestGainRatio * earlierGain ? _gain / earlierGain : _tuning.SlowestGainRatio;
            left = _hasDirection ? _gain * ratio / (1 - ratio) : 0;
        }

        return monitor.End("cg", left <= negligible, first == 0 ? 0 : residual / first, atRoundingLevel: false);
    }

    private void BeginRefinement(CellVector<double> b, CellVector<double> x)
    {
        _beforeRefinement ??= pool.Take<double>(layout);
        _beforeRefinement.Value.CopyFrom(x);
        Gauge.RoundAgain(b, _r);
    }

    private void EndRefinement(CellVector<double> x)
    {
        CellVector<double> change = _beforeRefinement!.Value;
        Subtract(x, change);
        Gauge.Refined(change, x);
    }

    // Whether ‖r‖ is within a few times ε‖D x‖, with D the diagonal of A, and small enough to call x a solution.
    private bool IsRounding(double residual, double rhsNorm, CellVector<double> x) =>
        residual <= _tuning.WorstRoundingResidual * rhsNorm
        && residual <= _tuning.CgRoundingMargin * Epsilon * DiagonalProductNorm(x);

    private double DiagonalProductNorm(CellVector<double> x) =>
        Math.Sqrt(_sums.SumFinite(preconditioner.SquaredDiagonalProduct(layout.Entries, x)));

    // Iterates from the true residual until the recurrence's is small enough and the gauge is met. Returns the recurrence's.
    // The gauge costs reductions, so it is read only when the residual has no more to say.
    private double Descend(CellVector<double> x, double residual, double enough, double rhsNorm, int maxIterations)
    {
        using VectorPool.Loan correction = pool.Borrow(layout);
        CellVector<double> z = correction.Vector;
        _hasDirection = false;
        bool wasSmall = residual <= enough;
        bool ended = false;
        while (!ended)
        {
            residual = Iterate(x, z, residual, enough, wasSmall, out double attentionVotes);
            if (_hasDirection)
            {
                _kept.Offer(monitor.Iteration, _p, _q, _pq);
            }

            wasSmall |= residual <= enough;
            ended = monitor.Iteration + 1 >= maxIterations;
            if (residual <= enough || ended)
            {
                // z belongs to the iterate before this step, so the estimate errs on the safe side by one step.
                Gauge.Estimate(z, x);
                ended |= Gauge.IsMet;

                // No step could remove what rounding adds to r along the null space.
                NullSpace?.Balance(_r);
            }

            monitor.Iterated(residual / rhsNorm, attentionVotes);
        }

        return residual;
    }

    // One iteration. Returns the recurrence's new ‖r‖.
    private double Iterate(
        CellVector<double> x, CellVector<double> z, double residual, double enough, bool wasSmall, out double attentionVotes)
    {
        double attentionVote = monitor.AttentionVote;
        preconditioner.Apply(_r, residual > 0 ? residual : 1, z); // z = B r

        // Borrowed only now, so that it can lie in memory which the preconditioner has just given back.
        using VectorPool.Loan product = pool.Borrow(layout);
        CellVector<double> w = product.Vector;
        Multiply(z, w); // w = A z
        ChooseEarlierDirection(z);

        IterationSums sums = LocalSums(z, w);
        sums.AttentionVotes = attentionVote;
        _sums.Sum(new Span<double>(&sums, sizeof(IterationSums) / sizeof(double)));
        attentionVotes = sums.AttentionVotes;

        double beta = _hasDirection ? sums.Zq / _pq : 0; // β = z·q / p·q
        _pq = sums.Zw - beta * sums.Zq; // (z − βp)·(w − βq), the new p·q
        _hasDirection = _pq > 0 && double.IsFinite(_pq + sums.Ww);
        if (!_hasDirection)
        {
            return ResidualWithoutStep(Math.Sqrt(sums.Rr), enough, wasSmall);
        }

        Gauge.Eigenvalue.Add(sums.Rz, _pq);
        double alpha = sums.Rz / _pq; // α = r·z / p·q
        _gain = alpha * sums.Rz / 2;
        Update(alpha, beta, z, w, x);
        return sums.ResidualAfterStep(alpha, beta);
    }

    private void Multiply(CellVector<double> z, CellVector<double> w)
    {
        using var timing = _operatorTime.Time();
        w.Clear();
        a.AddProduct(1, z, w, _halo);
    }

    // Settles the p to which the new direction will be conjugate: the last direction, all the kept ones, or none.
    private void ChooseEarlierDirection(CellVector<double> z)
    {
        if (_hasDirection && !_kept.IsEmpty)
        {
            // The part of z along the kept directions stands in for the last one, and makes β = 1.
            using var timing = _vectorTime.Time();
            _hasDirection = _kept.TryProject(_r, z, _p, _q, out _pq);
        }

        if (!_hasDirection)
        {
            Gauge.Eigenvalue.Restart();
            _kept.Clear();
        }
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

    // This rank's share of the inner products, in one pass over the vectors.
    private IterationSums LocalSums(CellVector<double> correction, CellVector<double> product)
    {
        using var timing = _vectorTime.Time();
        Vector<double> rz = default, zw = default, zq = default;
        Vector<double> rr = default, rw = default, rq = default, ww = default, wq = default, qq = default;
        double* rs = _r.Values, zs = correction.Values, ws = product.Values, qs = _q.Values;
        for (long n = 0, length = _r.Length; n < length; n += Vector<double>.Count)
        {
            Vector<double> r = Vector.Load(rs + n);
            Vector<double> z = Vector.Load(zs + n);
            Vector<double> w = Vector.Load(ws + n);
            Vector<double> q = Vector.Load(qs + n);
            rz += r * z;
            zw += z * w;
            zq += z * q;
            rr += r * r;
            rw += r * w;
            rq += r * q;
            ww += w * w;
            wq += w * q;
            qq += q * q;
        }

        return new IterationSums
        {
            Rz = Vector.Sum(rz),
            Zw = Vector.Sum(zw),
            Zq = Vector.Sum(zq),
            Rr = Vector.Sum(rr),
            Rw = Vector.Sum(rw),
            Rq = Vector.Sum(rq),
            Ww = Vector.Sum(ww),
            Wq = Vector.Sum(wq),
            Qq = Vector.Sum(qq),
        };
    }

    private void Update(
        double alpha, double beta, CellVector<double> correction, CellVector<double> product, CellVector<double> x)
    {
        using var timing = _vectorTime.Time();
        double* xs = x.Values, rs = _r.Values, zs = correction.Values, ws = product.Values, ps = _p.Values, qs = _q.Values;
        for (long n = 0, length = _r.Length; n < length; n += Vector<double>.Count)
        {
            Vector<double> p = Vector.Load(zs + n) - beta * Vector.Load(ps + n); // p ← z − βp
            Vector<double> q = Vector.Load(ws + n) - beta * Vector.Load(qs + n); // q ← w − βq
            p.Store(ps + n);
            q.Store(qs + n);
            (Vector.Load(xs + n) + alpha * p).Store(xs + n); // x ← x + αp
            (Vector.Load(rs + n) - alpha * q).Store(rs + n); // r ← r − αq
        }
    }

    // target ← target − x.
    private static void Subtract(CellVector<double> x, CellVector<double> target)
    {
        for (long n = 0; n < x.Length; n += Vector<double>.Count)
        {
            (Vector.Load(target.Values + n) - Vector.Load(x.Values + n)).Store(target.Values + n);
        }
    }

    // r ← b − A x. Returns ‖r‖.
    private double RecomputeResidual(CellVector<double> b, CellVector<double> x)
    {
        _r.CopyFrom(b);
        using (_operatorTime.Time())
        {
            a.AddProduct(-1, x, _r, _halo);
        }

        NullSpace?.Balance(_r);
        return _sums.Norm(_r);
    }
}
