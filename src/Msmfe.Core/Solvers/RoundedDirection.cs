using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>
/// The direction p and its product q in single precision, in the memory of <see cref="SearchVectors.Q"/>. The solution and the
/// residual stay double. x gains exactly the p that was multiplied, so only the rounding of q makes the residual drift.
/// </summary>
internal sealed unsafe class RoundedDirection(SearchVectors search, ICellOperator<float> a, ProfileEntry time) : IDirection
{
    private readonly CellVector<float> _p = search.Q.HalfAsSingle(0);
    private readonly CellVector<float> _q = search.Q.HalfAsSingle(1);

    // p and q are in the unit of the z from which p was made.
    private double _unit;

    public void Multiply(ProfileEntry traffic) => a.AddProduct(1, _p, _q, traffic);

    public double LocalOverlap()
    {
        using var timing = time.Time();
        Vector<double> low = default, high = default;
        float* zs = search.Z.Values, qs = _q.Values;
        for (long n = 0, length = _q.Length; n < length; n += Vector<float>.Count)
        {
            Vector<float> z = Vector.Load(zs + n), q = Vector.Load(qs + n);
            low += Vector.WidenLower(z) * Vector.WidenLower(q);
            high += Vector.WidenUpper(z) * Vector.WidenUpper(q);
        }

        return search.Unit * (_unit * Vector.Sum(low + high));
    }

    public void Turn(double beta)
    {
        using var timing = time.Time();
        Vector<float> ofOld = new((float)(-beta * _unit / search.Unit));
        _unit = search.Unit;
        if (beta == 0)
        {
            _p.CopyFrom(search.Z);
            _q.Clear();
            return;
        }

        float* zs = search.Z.Values, ps = _p.Values, qs = _q.Values;
        for (long n = _q.Length - Vector<float>.Count; n >= 0; n -= Vector<float>.Count)
        {
            (Vector.Load(zs + n) + ofOld * Vector.Load(ps + n)).Store(ps + n);
            Vector<float>.Zero.Store(qs + n);
        }
    }

    public IterationSums LocalSums(CellVector<double> residual)
    {
        using var timing = time.Time();
        Vector<double> rp = default, pq = default, rr = default, rq = default, qq = default;
        double* rs = residual.Values;
        float* ps = _p.Values, qs = _q.Values;
        for (long n = _q.Length - Vector<float>.Count; n >= 0; n -= Vector<float>.Count)
        {
            Vector<float> p = Vector.Load(ps + n), q = Vector.Load(qs + n);
            Vector<double> lowP = Vector.WidenLower(p), lowQ = Vector.WidenLower(q), lowR = Vector.Load(rs + n);
            Vector<double> highP = Vector.WidenUpper(p), highQ = Vector.WidenUpper(q);
            Vector<double> highR = Vector.Load(rs + n + Vector<double>.Count);
            rp += lowR * lowP + highR * highP;
            pq += lowP * lowQ + highP * highQ;
            rr += lowR * lowR + highR * highR;
            rq += lowR * lowQ + highR * highQ;
            qq += lowQ * lowQ + highQ * highQ;
        }

        return new IterationSums
        {
            Rp = _unit * Vector.Sum(rp),
            Pq = _unit * (_unit * Vector.Sum(pq)),
            Rr = Vector.Sum(rr),
            Rq = _unit * Vector.Sum(rq),
            Qq = _unit * (_unit * Vector.Sum(qq)),
        };
    }

    public void Step(double alpha, CellVector<double> x, CellVector<double> residual)
    {
        using var timing = time.Time();
        Vector<double> step = new(alpha * _unit);
        double* xs = x.Values, rs = residual.Values;
        float* ps = _p.Values, qs = _q.Values;
        for (long n = 0, length = _q.Length; n < length; n += Vector<float>.Count)
        {
            long upper = n + Vector<double>.Count;
            Vector<float> p = Vector.Load(ps + n), q = Vector.Load(qs + n);
            (Vector.Load(xs + n) + step * Vector.WidenLower(p)).Store(xs + n);
            (Vector.Load(xs + upper) + step * Vector.WidenUpper(p)).Store(xs + upper);
            (Vector.Load(rs + n) - step * Vector.WidenLower(q)).Store(rs + n);
            (Vector.Load(rs + upper) - step * Vector.WidenUpper(q)).Store(rs + upper);
        }
    }
}
