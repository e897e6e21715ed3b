using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>
/// The correction z, the direction p and its product q of <see cref="ConjugateGradient"/>, in the room of 2½ vectors.
/// A step needs p and q in double precision. The next direction needs them no better than z, which is single. So between
/// steps both lie rounded in the memory of q, and that of p is the preconditioner's work space.
/// </summary>
internal sealed unsafe class SearchVectors(VectorLayout layout, ICellOperator<double> a, VectorPool pool, ProfileEntry time)
    : IDirection
{
    // Of the rounded p and q: the size of the last step's residual.
    private double _stepUnit;

    /// <summary>z, over <see cref="Unit"/>.</summary>
    public CellVector<float> Z { get; } = pool.Take<float>(layout);

    /// <summary>The size of this iteration's residual.</summary>
    public double Unit { get; private set; }

    /// <summary>Holds p from <see cref="Turn"/> to <see cref="Step"/>, and is free for any use in between.</summary>
    public CellVector<double> P { get; } = pool.Keep(layout);

    /// <summary>Holds q from <see cref="Multiply"/> to <see cref="Step"/>, and then the rounded p and q.</summary>
    public CellVector<double> Q { get; } = pool.Keep(layout);

    /// <summary>Collective. z ← B r.</summary>
    public void Correct(IPreconditioner preconditioner, CellVector<double> r, double size)
    {
        Unit = size;
        preconditioner.ApplyRounded(r, size, Z, P);
    }

    /// <summary>z, in the memory of <see cref="P"/>.</summary>
    public CellVector<double> WidenCorrection()
    {
        Z.Widen(Unit, P);
        return P;
    }

    public double LocalOverlap()
    {
        using var timing = time.Time();
        Vector<double> low = default, high = default;
        float* rounded = (float*)Q.Values;
        for (float* zs = Z.Values, end = zs + Z.Length; zs < end; zs += Vector<float>.Count, rounded += 2 * Vector<float>.Count)
        {
            Vector<float> z = Vector.Load(zs), q = Vector.Load(rounded);
            low += Vector.WidenLower(z) * Vector.WidenLower(q);
            high += Vector.WidenUpper(z) * Vector.WidenUpper(q);
        }

        return Unit * (_stepUnit * Vector.Sum(low + high));
    }

    public void Turn(double beta)
    {
        using var timing = time.Time();
        if (beta == 0)
        {
            Z.Widen(Unit, P);
            Q.Clear();
            return;
        }

        Vector<double> ofNew = new(Unit), ofOld = new(-beta * _stepUnit);
        float* zs = Z.Values;
        double* ps = P.Values, qs = Q.Values;
        for (long n = 0, length = Z.Length; n < length; n += Vector<float>.Count)
        {
            long upper = n + Vector<double>.Count;
            Vector<float> z = Vector.Load(zs + n), old = Vector.Load((float*)(qs + upper));
            (ofNew * Vector.WidenLower(z) + ofOld * Vector.WidenLower(old)).Store(ps + n);
            (ofNew * Vector.WidenUpper(z) + ofOld * Vector.WidenUpper(old)).Store(ps + upper);
            Vector<double>.Zero.Store(qs + n);
            Vector<double>.Zero.Store(qs + upper);
        }
    }

    public void Multiply(ProfileEntry traffic) => a.AddProduct(1, P, Q, traffic);

    public IterationSums LocalSums(CellVector<double> residual)
    {
        using var timing = time.Time();
        Vector<double> rp = default, pq = default, rr = default, rq = default, qq = default;
        double* rs = residual.Values, ps = P.Values, qs = Q.Values;
        for (long n = 0, length = residual.Length; n < length; n += Vector<double>.Count)
        {
            Vector<double> r = Vector.Load(rs + n), p = Vector.Load(ps + n), q = Vector.Load(qs + n);
            rp += r * p;
            pq += p * q;
            rr += r * r;
            rq += r * q;
            qq += q * q;
        }

        return new IterationSums
        {
            Rp = Vector.Sum(rp),
            Pq = Vector.Sum(pq),
            Rr = Vector.Sum(rr),
            Rq = Vector.Sum(rq),
            Qq = Vector.Sum(qq),
        };
    }

    // Two SIMD vectors of q give way to one of rounded q and one of rounded p.
    public void Step(double alpha, CellVector<double> x, CellVector<double> residual)
    {
        using var timing = time.Time();
        _stepUnit = Unit;
        Vector<double> step = new(alpha), scale = new(1 / Unit);
        double* xs = x.Values, rs = residual.Values, ps = P.Values, qs = Q.Values;
        for (long n = 0, length = residual.Length; n < length; n += Vector<float>.Count)
        {
            long upper = n + Vector<double>.Count;
            Vector<double> lowP = Vector.Load(ps + n), highP = Vector.Load(ps + upper);
            Vector<double> lowQ = Vector.Load(qs + n), highQ = Vector.Load(qs + upper);
            (Vector.Load(xs + n) + step * lowP).Store(xs + n);
            (Vector.Load(xs + upper) + step * highP).Store(xs + upper);
            (Vector.Load(rs + n) - step * lowQ).Store(rs + n);
            (Vector.Load(rs + upper) - step * highQ).Store(rs + upper);
            Vector.Narrow(scale * lowQ, scale * highQ).Store((float*)(qs + n));
            Vector.Narrow(scale * lowP, scale * highP).Store((float*)(qs + upper));
        }
    }
}
