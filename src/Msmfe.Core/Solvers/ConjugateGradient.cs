using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>
/// Flexible conjugate gradients, which tolerate a preconditioner that is not quite linear, arranged as by Chronopoulos and
/// Gear so that an iteration has one reduction:
///     z = B r,   w = A z,   β = z·q / p·q,   p ← z − βp,   q ← w − βq = A p,   α = r·z / p·q,   x ← x + αp,   r ← r − αq.
/// </summary>
internal sealed unsafe class ConjugateGradient(
    VectorLayout layout, ICellOperator<double> a, IPreconditioner preconditioner, VectorPool pool, SolverMonitor monitor)
{
    // Rounding x itself leaves a residual of about ε‖D x‖, and each update adds to it.
    private const double RoundingLevel = 16 * 2.220446049250313e-16;

    // With a larger residual, too few digits of the forces are left to call it a solution.
    private const double WorstRoundingResidual = 1e-3;

    // A true residual that is this many times the recurrence's is mostly rounding, of which the recurrence knows nothing.
    private const double Drift = 2;

    private readonly CellVector<double> _r = pool.Take<double>(layout);
    private readonly CellVector<double> _p = pool.Take<double>(layout);
    private readonly CellVector<double> _q = pool.Take<double>(layout);
    private readonly KeptDirections _kept = new(layout, pool);
    private readonly GlobalSums _sums = new(layout.World, monitor.Profiler);
    private readonly ProfileEntry _operatorTime = monitor.Profiler["solve/operator"];
    private readonly ProfileEntry _halo = monitor.Profiler["solve/operator/halo"];
    private readonly ProfileEntry _vectorTime = monitor.Profiler["solve/vectors"];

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
        double load = _sums.Norm(b);
        if (load == 0)
        {
            x.Clear();
            monitor.Begin(0);
            return monitor.EndExactly("cg");
        }

        _r.CopyFrom(b);
        double residual = startsFromZero ? load : Recompute(b, x);
        monitor.Begin(residual / load);
        double wanted = rule.Tolerance * load;
        double enough = startsFromZero ? wanted : Math.Min(wanted, ErrorGauge.WarmStartReduction * residual);
        bool converged = false;
        bool atRoundingLevel = false;
        bool refines = false;

        // The recurrence drifts from the true residual, so it only says when to look at that.
        while (!converged && monitor.Iteration < rule.MaxIterations)
        {
            if (refines)
            {
                _beforeRefinement ??= pool.Take<double>(layout);
                _beforeRefinement.Value.CopyFrom(x);
                Gauge.RoundAgain(b, _r);
            }

            double recurrence = Descend(x, residual, enough, load, rule.MaxIterations);
            bool arrived = recurrence <= enough && Gauge.IsMet;
            if (refines && arrived)
            {
                Subtract(x, _beforeRefinement!.Value);
                Gauge.Refined(_beforeRefinement.Value, x);
            }

            residual = Recompute(b, x);
            atRoundingLevel = residual > wanted && residual <= WorstRoundingResidual * load
                && residual <= RoundingLevel * Math.Sqrt(_sums.SumFinite(preconditioner.SquaredDiagonalProduct(layout.Cells, x)));
            bool drifted = residual > Drift * recurrence;
            bool errorSettled = refines ? Gauge.IsMet || Gauge.IsAtFloor : !drifted;
            converged = arrived && errorSettled && (residual <= wanted || atRoundingLevel);
            refines |= drifted;
            enough = atRoundingLevel ? residual : wanted;
        }

        return monitor.End("cg", converged, residual / load, converged && atRoundingLevel);
    }

    // Iterates from the true residual until the recurrence's is small enough and the gauge is met. Returns the recurrence's.
    // The gauge costs reductions, so it is read only when the residual has no more to say.
    private double Descend(CellVector<double> x, double residual, double enough, double load, int maxIterations)
    {
        using VectorPool.Loan correction = pool.Borrow(layout);
        CellVector<double> z = correction.Vector;
        double pq = 0;
        bool wasSmall = residual <= enough;
        bool ended = false;
        while (!ended)
        {
            residual = Iterate(x, z, residual, enough, wasSmall, ref pq, out double attentionVotes);
            if (pq > 0)
            {
                _kept.Offer(monitor.Iteration, _p, _q, pq);
            }

            wasSmall |= residual <= enough;
            ended = monitor.Iteration + 1 >= maxIterations;
            if (residual <= enough || ended)
            {
                // z belongs to the iterate before this step, so the estimate errs on the safe side by one step.
                Gauge.Estimate(z, x);
                ended |= Gauge.IsMet;

                // No step could remove what rounding adds to r along the free motions.
                NullSpace?.Balance(_r);
            }

            monitor.Iterated(residual / load, attentionVotes);
        }

        return residual;
    }

    private double Iterate(
        CellVector<double> x, CellVector<double> z, double residual, double enough, bool wasSmall, ref double pq,
        out double attentionVotes)
    {
        double attentionVote = monitor.AttentionVote;
        preconditioner.Apply(_r, residual > 0 ? residual : 1, z);
        // Borrowed only now, so that it can lie in memory which the preconditioner has just given back.
        using VectorPool.Loan product = pool.Borrow(layout);
        CellVector<double> w = product.Vector;
        using (_operatorTime.Time())
        {
            w.Clear();
            a.AddProduct(1, z, w, _halo);
        }

        if (pq > 0 && !_kept.IsEmpty)
        {
            // This stands in for the last direction, and makes β = 1.
            using var timing = _vectorTime.Time();
            pq = _kept.Project(_r, z, _p, _q);
        }

        if (pq == 0)
        {
            Gauge.Eigenvalue.Restart();
            _kept.Clear();
        }

        Span<double> sums = stackalloc double[10];
        InnerProducts(z, w, sums);
        sums[9] = attentionVote;
        _sums.Sum(sums);
        double rz = sums[0];
        double zw = sums[1];
        double zq = sums[2];
        double rr = sums[3];
        double rw = sums[4];
        double rq = sums[5];
        double ww = sums[6];
        double wq = sums[7];
        double qq = sums[8];
        attentionVotes = sums[9];
        double beta = pq == 0 ? 0 : zq / pq;
        pq = zw - beta * zq;
        if (!(pq > 0 && double.IsFinite(pq + ww)))
        {
            // Once the residual has been small, or the kept directions span z, it is rounding that leaves no direction to
            // search. Start them afresh.
            pq = 0;
            double size = Math.Sqrt(rr);
            bool isRounding = wasSmall || !_kept.IsEmpty;
            return size <= enough || (isRounding && double.IsFinite(size)) ? size : throw SolverFailures.Breakdown();
        }

        Gauge.Eigenvalue.Add(rz, pq);
        double alpha = rz / pq;
        Update(alpha, beta, z, w, x);

        // ‖r − αq‖², from this reduction. A fall by more than six digits in one step is lost to cancellation.
        double squared = rr - 2 * alpha * (rw - beta * rq) + alpha * alpha * (ww - 2 * beta * wq + beta * beta * qq);
        return Math.Sqrt(Math.Max(squared, 1e-12 * rr));
    }

    private void InnerProducts(CellVector<double> correction, CellVector<double> product, Span<double> sums)
    {
        using var timing = _vectorTime.Time();
        Vector<double> rz = default, zw = default, zq = default;
        Vector<double> rr = default, rw = default, rq = default, ww = default, wq = default, qq = default;
        double* rs = _r.Values, zs = correction.Values, ws = product.Values, qs = _q.Values;
        for (long n = 0, length = _r.Length; n < length; n += Vector<double>.Count)
        {
            Vector<double> r = Vector.Load(rs + n), z = Vector.Load(zs + n), w = Vector.Load(ws + n), q = Vector.Load(qs + n);
            rz = rz + r * z;
            zw = zw + z * w;
            zq = zq + z * q;
            rr = rr + r * r;
            rw = rw + r * w;
            rq = rq + r * q;
            ww = ww + w * w;
            wq = wq + w * q;
            qq = qq + q * q;
        }

        sums[0] = Vector.Sum(rz);
        sums[1] = Vector.Sum(zw);
        sums[2] = Vector.Sum(zq);
        sums[3] = Vector.Sum(rr);
        sums[4] = Vector.Sum(rw);
        sums[5] = Vector.Sum(rq);
        sums[6] = Vector.Sum(ww);
        sums[7] = Vector.Sum(wq);
        sums[8] = Vector.Sum(qq);
    }

    private void Update(double alpha, double beta, CellVector<double> correction, CellVector<double> product, CellVector<double> x)
    {
        using var timing = _vectorTime.Time();
        double* xs = x.Values, rs = _r.Values, zs = correction.Values, ws = product.Values, ps = _p.Values, qs = _q.Values;
        for (long n = 0, length = _r.Length; n < length; n += Vector<double>.Count)
        {
            Vector<double> p = Vector.Load(zs + n) - beta * Vector.Load(ps + n);
            Vector<double> q = Vector.Load(ws + n) - beta * Vector.Load(qs + n);
            p.Store(ps + n);
            q.Store(qs + n);
            (Vector.Load(xs + n) + alpha * p).Store(xs + n);
            (Vector.Load(rs + n) - alpha * q).Store(rs + n);
        }
    }

    private static void Subtract(CellVector<double> x, CellVector<double> target)
    {
        for (long n = 0; n < x.Length; n += Vector<double>.Count)
        {
            (Vector.Load(target.Values + n) - Vector.Load(x.Values + n)).Store(target.Values + n);
        }
    }

    private double Recompute(CellVector<double> b, CellVector<double> x)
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
