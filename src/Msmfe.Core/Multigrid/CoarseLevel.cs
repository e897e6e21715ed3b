using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// A coarse level, solved by one cycle, or by the best combination of two in the energy norm. That is Notay and Vassilevski's
/// K-cycle, which keeps the errors of the levels from piling up.
/// </summary>
internal sealed unsafe class CoarseLevel : ICoarseSolver, ISmoothedSystem
{
    // Two corrections count as parallel, to within single precision, if the squared sine of their angle is no more than this.
    private const double LeastSquaredSine = 1e-4;

    // Sums run in single precision over this many floats, and then go on in double precision.
    private const int FloatsInPartialSum = 512;

    private readonly (float Keep, float Gain)[] _steps;
    private readonly ICoarseOperator _operator;
    private readonly Halo _halo;
    private readonly Transfer _transfer;
    private readonly ICommunicator _world;
    private readonly bool _twice;
    private readonly ProfileEntry _time;
    private readonly ProfileEntry _reduction;
    private readonly long _ownedValues;
    private readonly long _allValues;
    private readonly float* _residual;
    private readonly float* _step;
    private readonly float* _firstResidual;
    private readonly float* _second;

    /// <summary>Collective.</summary>
    public CoarseLevel(
        LevelPlan plan, ICoarseOperator a, Halo halo, Transfer transfer, Profiler profiler, Arena arena, Tuning tuning)
    {
        _operator = a;
        _halo = halo;
        _transfer = transfer;
        _world = plan.World;
        _twice = plan.CyclesTwice;
        _time = profiler[plan.Name];
        _reduction = profiler[plan.Name + "/allreduce"];
        Spare = plan.Nodes;
        _ownedValues = (long)plan.ValuesPerNode * plan.OwnedNodes;
        _allValues = WholeVectors(plan.ValuesPerNode * (Spare + 1L));
        Length = WholeVectors(_ownedValues);
        RightHandSide = arena.Take<float>(_allValues);
        Solution = arena.Take<float>(_allValues);
        _residual = arena.Take<float>(_allValues);
        _step = arena.Take<float>(_allValues);
        _firstResidual = arena.Take<float>(_twice ? _allValues : 0);
        _second = arena.Take<float>(_twice ? _allValues : 0);
        double highest = Lanczos.LargestEigenvalue(this, _world, RightHandSide, Solution, _residual, tuning);
        _steps = Chebyshev.Steps(plan.SmoothingSteps, highest, tuning.CoarseSmoothingRange, tuning);
        Clear(RightHandSide, 0, _allValues);
        Clear(Solution, 0, _allValues);
    }

    public float* RightHandSide { get; }

    public float* Solution { get; }

    public int Spare { get; }

    public long Length { get; }

    public void WriteNoise(float* r)
    {
        for (long n = 0; n < _ownedValues; n++)
        {
            float inverse = _operator.InverseDiagonal(n);
            r[n] = inverse > 0 ? Lanczos.Noise(n) / MathF.Sqrt(inverse) : 0;
        }
    }

    public void Scale(float* r, float* result) => _operator.Scale(r, result);

    public void SubtractProduct(float* x, float* y)
    {
        _operator.SubtractProduct(x, y);
        Clear(y, _ownedValues, Length);
    }

    public void Solve()
    {
        Cycle(RightHandSide, _twice ? _firstResidual : _residual, Solution);
        if (_twice)
        {
            Cycle(_firstResidual, _residual, _second);
            Combine();
        }
    }

    private static long WholeVectors(long floats) => (floats + Vector256<float>.Count - 1) & -Vector256<float>.Count;

    private static void Clear(float* values, long first, long end) =>
        NativeMemory.Clear(values + first, (nuint)((end - first) * sizeof(float)));

    // x ← B b, and for a K-cycle r ← b − A x.
    private void Cycle(float* b, float* r, float* x)
    {
        using (_time.Time())
        {
            NativeMemory.Copy(b, r, (nuint)(_ownedValues * sizeof(float)));
            Clear(r, _ownedValues, _allValues);
            Clear(x, 0, _ownedValues);
            foreach ((float keep, float gain) in _steps)
            {
                _operator.Smooth(keep, gain, pending: 0, r, _step, x); // d ← keep·d + gain·D⁻¹r,  x ← x + d
                SubtractStep(r); // r ← r − A d
            }

            _transfer.Restrict(r); // the coarse b = Pᵀr
        }

        _transfer.Coarse.Solve();
        using (_time.Time())
        {
            // The coarse correction takes the place of a step, and the first smoothing step adds it to x.
            _transfer.Prolong(_step);
            SubtractProduct(_step, r);
            for (int k = 0; k < _steps.Length; k++)
            {
                _operator.Smooth(_steps[k].Keep, _steps[k].Gain, pending: k == 0 ? 1 : 0, r, _step, x);
                if (_twice || k < _steps.Length - 1)
                {
                    SubtractStep(r);
                }
            }
        }
    }

    private void SubtractStep(float* r)
    {
        _halo.ShortenNext();
        SubtractProduct(_step, r);
    }

    // Solves the 2×2 Galerkin system of the two corrections c₁ and c₂.
    private void Combine()
    {
        using var timing = _time.Time();
        Span<double> sums = stackalloc double[5];
        SumProducts(sums);
        using (_reduction.Time())
        {
            _world.AllReduce(sums, Reduction.Sum);
            _reduction.CountMessage(sums.Length * sizeof(double));
        }

        // [a11 a12; a12 a22] (weight1, weight2) = (b1, b2), with a_ij = c_i·A c_j and b_i = c_i·b.
        double b1 = sums[0];
        double b2 = sums[1];
        double a11 = sums[2];
        double a12 = sums[3];
        double a22 = sums[4];
        double determinant = a11 * a22 - a12 * a12;

        // Where the two are parallel, the first serves alone.
        double weight1 = a11 > 0 ? b1 / a11 : 1;
        double weight2 = 0;
        if (a11 > 0 && a22 > 0 && determinant > LeastSquaredSine * a11 * a22)
        {
            weight1 = (b1 * a22 - b2 * a12) / determinant;
            weight2 = (b2 * a11 - b1 * a12) / determinant;
        }

        // x = weight1·c₁ + weight2·c₂
        for (long n = 0; n < Length; n += Vector256<float>.Count)
        {
            ((float)weight1 * Vector256.Load(Solution + n) + (float)weight2 * Vector256.Load(_second + n)).Store(Solution + n);
        }
    }

    // c₁·b, c₂·b, c₁·Ac₁, c₂·Ac₁ and c₂·Ac₂, from A c₁ = b − r₁ and A c₂ = r₁ − r₂.
    private void SumProducts(Span<double> sums)
    {
        for (long start = 0; start < Length; start += FloatsInPartialSum)
        {
            Vector256<float> b1 = default, b2 = default, a11 = default, a12 = default, a22 = default;
            for (long n = start; n < Math.Min(start + FloatsInPartialSum, Length); n += Vector256<float>.Count)
            {
                Vector256<float> first = Vector256.Load(Solution + n);
                Vector256<float> second = Vector256.Load(_second + n);
                Vector256<float> b = Vector256.Load(RightHandSide + n);
                Vector256<float> r = Vector256.Load(_firstResidual + n);
                b1 += first * b;
                b2 += second * b;
                a11 += first * (b - r);
                a12 += second * (b - r);
                a22 += second * (r - Vector256.Load(_residual + n));
            }

            sums[0] += Vector256.Sum(b1);
            sums[1] += Vector256.Sum(b2);
            sums[2] += Vector256.Sum(a11);
            sums[3] += Vector256.Sum(a12);
            sums[4] += Vector256.Sum(a22);
        }
    }
}
