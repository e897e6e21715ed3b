using System.Numerics;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Problems;
using Msmfe.Results;
using Msmfe.Runtime;

namespace Msmfe.Krylov;

/// <summary>
/// Flexible conjugate gradients, which tolerate a preconditioner that is not quite linear, arranged as by Chronopoulos and
/// Gear so that an iteration has one reduction:
///     z = B r,   w = A z,   β = z·q / p·q,   p ← z − βp,   q ← w − βq = A p,   α = r·z / p·q,   x ← x + αp,   r ← r − αq.
/// </summary>
internal sealed unsafe class ConjugateGradient(
    Body body, ICellOperator<double> a, IPreconditioner preconditioner, INullSpace? nullSpace, ErrorGauge gauge,
    Profiler profiler, Arena work)
{
    // Rounding x itself leaves a residual of about ε‖D x‖, and each update adds to it.
    private const double RoundingLevel = 16 * 2.220446049250313e-16;

    // With a larger residual, too few digits of the forces are left to call it a solution.
    private const double WorstRoundingResidual = 1e-3;

    // A true residual that is this many times the recurrence's is mostly rounding, of which the recurrence knows nothing.
    private const double Drift = 2;

    private readonly CellVector<double> _r = new(work, body, body.UnknownsPerCell);
    private readonly CellVector<double> _z = preconditioner.Lent.Result;
    private readonly CellVector<double> _w = preconditioner.Lent.Spare;
    private readonly CellVector<double> _p = new(work, body, body.UnknownsPerCell);
    private readonly CellVector<double> _q = new(work, body, body.UnknownsPerCell);
    private readonly KeptDirections _kept = new(body, work);
    private readonly ProfileEntry _operatorTime = profiler["solve/operator"];
    private readonly ProfileEntry _halo = profiler["solve/operator/halo"];
    private readonly ProfileEntry _vectorTime = profiler["solve/vectors"];
    private readonly ProfileEntry _reduction = profiler["solve/allreduce"];

    // Only a solve that comes down to rounding needs it.
    private CellVector<double>? _beforeRefinement;

    /// <summary>
    /// Collective. Improves x until ‖b − A x‖ ≤ tolerance·‖b‖ and the gauge is met, each unless only rounding is left.
    /// </summary>
    public Convergence Solve(
        CellVector<double> b, CellVector<double> x, bool startsFromZero, SolverSettings settings, SolverMonitor monitor)
    {
        double load = Norm(b);
        if (load == 0)
        {
            x.Clear();
            monitor.Begin(0);
            return monitor.End("cg", true, 0, false, 0);
        }

        _r.CopyFrom(b);
        double residual = startsFromZero ? load : Recompute(b, x);
        monitor.Begin(residual / load);
        double wanted = settings.Tolerance * load;
        double enough = startsFromZero ? wanted : Math.Min(wanted, ErrorGauge.WarmStartReduction * residual);
        bool converged = false;
        bool atRoundingLevel = false;
        bool refines = false;

        // The recurrence drifts from the true residual, so it only says when to look at that.
        while (!converged && monitor.Iteration < settings.MaxIterations)
        {
            if (refines)
            {
                _beforeRefinement ??= new CellVector<double>(work, body, body.UnknownsPerCell);
                _beforeRefinement.Value.CopyFrom(x);
                gauge.RoundAgain(b, _r);
            }

            double recurrence = Descend(x, residual, enough, load, settings.MaxIterations, monitor);
            bool arrived = recurrence <= enough && gauge.IsMet;
            if (refines && arrived)
            {
                Subtract(x, _beforeRefinement!.Value);
                gauge.Refined(_beforeRefinement.Value, x);
            }

            residual = Recompute(b, x);
            atRoundingLevel = residual > wanted && residual <= WorstRoundingResidual * load
                && residual <= RoundingLevel * RootOfSum(preconditioner.SquaredDiagonalForces(x));
            bool drifted = residual > Drift * recurrence;
            bool errorSettled = refines ? gauge.IsMet || gauge.IsAtFloor : !drifted;
            converged = arrived && errorSettled && (residual <= wanted || atRoundingLevel);
            refines |= drifted;
            enough = atRoundingLevel ? residual : wanted;
        }

        return monitor.End("cg", converged, residual / load, converged && atRoundingLevel, gauge.Error);
    }

    // Iterates from the true residual until the recurrence's is small enough and the gauge is met. Returns the recurrence's.
    // The gauge costs reductions, so it is read only when the residual has no more to say.
    private double Descend(
        CellVector<double> x, double residual, double enough, double load, int maxIterations, SolverMonitor monitor)
    {
        double pq = 0;
        bool wasSmall = residual <= enough;
        bool ended = false;
        while (!ended)
        {
            residual = Iterate(x, residual, enough, wasSmall, ref pq, monitor.AttentionVote, out double attentionVotes);
            if (pq > 0)
            {
                _kept.Offer(monitor.Iteration, _p, _q, pq);
            }

            wasSmall |= residual <= enough;
            ended = monitor.Iteration + 1 >= maxIterations;
            if (residual <= enough || ended)
            {
                // z belongs to the iterate before this step, so the estimate errs on the safe side by one step.
                gauge.Estimate(_z, x);
                ended |= gauge.IsMet;

                // No step could remove what rounding adds to r along the free motions.
                nullSpace?.Balance(_r);
            }

            monitor.Iterated(residual / load, attentionVotes);
        }

        return residual;
    }

    private double Iterate(
        CellVector<double> x, double residual, double enough, bool wasSmall, ref double pq, double attentionVote,
        out double attentionVotes)
    {
        preconditioner.Apply(_r, residual > 0 ? residual : 1, _z);
        using (_operatorTime.Time())
        {
            _w.Clear();
            a.AddProduct(1, _z, _w, _halo);
        }

        if (pq > 0 && !_kept.IsEmpty)
        {
            // This stands in for the last direction, and makes β = 1.
            using var timing = _vectorTime.Time();
            pq = _kept.Project(_r, _z, _p, _q);
        }

        if (pq == 0)
        {
            gauge.Eigenvalue.Restart();
            _kept.Clear();
        }

        Span<double> sums = stackalloc double[10];
        InnerProducts(sums);
        sums[9] = attentionVote;
        Reduce(sums);
        (double rz, double zw, double zq, double rr, double rw) = (sums[0], sums[1], sums[2], sums[3], sums[4]);
        (double rq, double ww, double wq, double qq, attentionVotes) = (sums[5], sums[6], sums[7], sums[8], sums[9]);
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

        gauge.Eigenvalue.Add(rz, pq);
        double alpha = rz / pq;
        Update(alpha, beta, x);

        // ‖r − αq‖², from this reduction. A fall by more than six digits in one step is lost to cancellation.
        double squared = rr - 2 * alpha * (rw - beta * rq) + alpha * alpha * (ww - 2 * beta * wq + beta * beta * qq);
        return Math.Sqrt(Math.Max(squared, 1e-12 * rr));
    }

    private void InnerProducts(Span<double> sums)
    {
        using var timing = _vectorTime.Time();
        Vector<double> rz = default, zw = default, zq = default;
        Vector<double> rr = default, rw = default, rq = default, ww = default, wq = default, qq = default;
        double* rs = _r.Values, zs = _z.Values, ws = _w.Values, qs = _q.Values;
        for (long n = 0, length = _r.Length; n < length; n += Vector<double>.Count)
        {
            Vector<double> r = Vector.Load(rs + n), z = Vector.Load(zs + n), w = Vector.Load(ws + n), q = Vector.Load(qs + n);
            (rz, zw, zq) = (rz + r * z, zw + z * w, zq + z * q);
            (rr, rw, rq) = (rr + r * r, rw + r * w, rq + r * q);
            (ww, wq, qq) = (ww + w * w, wq + w * q, qq + q * q);
        }

        (sums[0], sums[1], sums[2]) = (Vector.Sum(rz), Vector.Sum(zw), Vector.Sum(zq));
        (sums[3], sums[4], sums[5]) = (Vector.Sum(rr), Vector.Sum(rw), Vector.Sum(rq));
        (sums[6], sums[7], sums[8]) = (Vector.Sum(ww), Vector.Sum(wq), Vector.Sum(qq));
    }

    private void Update(double alpha, double beta, CellVector<double> x)
    {
        using var timing = _vectorTime.Time();
        double* xs = x.Values, rs = _r.Values, zs = _z.Values, ws = _w.Values, ps = _p.Values, qs = _q.Values;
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

        nullSpace?.Balance(_r);
        return Norm(_r);
    }

    private double Norm(CellVector<double> forces) => RootOfSum(forces.Dot(forces));

    private double RootOfSum(double sum)
    {
        Reduce(new Span<double>(ref sum));
        return double.IsFinite(sum) ? Math.Sqrt(sum) : throw SolverFailures.Overflow();
    }

    private void Reduce(Span<double> sums)
    {
        using var timing = _reduction.Time();
        body.World.AllReduce(sums, Reduction.Sum);
        _reduction.CountMessage(sums.Length * sizeof(double));
    }
}
