using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;
using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// One cycle in single precision: Chebyshev steps on the true operator, before and after a correction from the coarse levels.
/// </summary>
internal sealed unsafe class MultigridCycle<TDiagonal> : IPreconditioner, ISmoothedSystem
    where TDiagonal : struct, IBlockDiagonal
{
    private readonly VectorLayout _layout;
    private readonly ICellOperator<float> _operator;
    private readonly TDiagonal _diagonal;
    private readonly IFinestTransfer _transfer;
    private readonly VectorPool _pool;
    private readonly (float Keep, float Gain)[] _steps;
    private readonly ProfileEntry _time;
    private readonly ProfileEntry _operatorTime;
    private readonly ProfileEntry _halo;
    private readonly ProfileEntry _transferTime;

    /// <summary>Collective.</summary>
    public MultigridCycle(
        VectorLayout layout, ICellOperator<float> a, TDiagonal diagonal, IFinestTransfer transfer, Smoothing smoothing,
        VectorPool pool, Profiler profiler, Tuning? tuning = null)
    {
        _layout = layout;
        _operator = a;
        _diagonal = diagonal;
        _transfer = transfer;
        _pool = pool;
        _time = profiler["solve/level 0"];
        _operatorTime = profiler["solve/level 0/operator"];
        _halo = profiler["solve/level 0/operator/halo"];
        _transferTime = profiler["solve/level 0/transfer"];
        using var timing = profiler["setup/smoother"].Time();
        tuning ??= Tuning.Default;
        _steps = Chebyshev.Steps(smoothing.Steps, LargestEigenvalue(tuning), smoothing.Range, tuning);
    }

    public long Length => _layout.Components * CellVector<float>.StrideFor(_layout.Entries);

    public void Apply(CellVector<double> r, double size, CellVector<double> z)
    {
        using VectorPool.Loan scratch = _pool.Borrow(_layout);
        CellVector<float> x = scratch.Vector.HalfAsSingle(0);
        ApplyRounded(r, size, x, z);
        using var timing = _time.Time();
        x.Widen(size, z);
    }

    public void ApplyRounded(CellVector<double> r, double size, CellVector<float> z, CellVector<double> work)
    {
        CellVector<float> residual = work.HalfAsSingle(0);
        CellVector<float> step = work.HalfAsSingle(1);
        using (_time.Time())
        {
            _diagonal.Sweep(new FirstStep(r.Values, 1 / size, residual.Values, step.Values, _steps[0].Gain));
            SmoothBefore(residual, step, z);
            using var timing = _transferTime.Time();
            _transfer.Restrict(residual); // the coarse b = Pᵀr
        }

        _transfer.Coarse.Solve();
        using (_time.Time())
        {
            using (_transferTime.Time())
            {
                _transfer.Prolong(step); // step = P times the coarse x
            }

            SmoothAfter(residual, step, z);
        }
    }

    public double InverseDiagonal(int component, int entry) => _diagonal.InverseDiagonal(component, entry);

    // The noise depends on the cell alone, so that the smoother does not depend on the partition.
    public void WriteNoise(float* r)
    {
        CellVector<float> noise = _layout.VectorAt(r);
        _layout.Entries.VisitOwned((key, entry) =>
        {
            for (int c = 0; c < noise.Components; c++)
            {
                float inverse = _diagonal.InverseDiagonal(c, entry);
                noise[c, entry] = inverse > 0 ? Lanczos.Noise(8 * key + c) / MathF.Sqrt(inverse) : 0;
            }
        });
    }

    public void Scale(float* r, float* result) => _diagonal.Sweep(new ScaledCopy(r, result));

    public void SubtractProduct(float* x, float* y) =>
        _operator.AddProduct(-1, _layout.VectorAt(x), _layout.VectorAt(y), new ProfileEntry("halo"));

    private double LargestEigenvalue(Tuning tuning)
    {
        using VectorPool.Loan first = _pool.Borrow(_layout);
        using VectorPool.Loan second = _pool.Borrow(_layout);
        CellVector<float> v = second.Vector.HalfAsSingle(0);
        v.Clear();
        first.Vector.Clear();
        return Lanczos.LargestEigenvalue(
            this, _layout.World, v.Values, first.Vector.HalfAsSingle(0).Values, first.Vector.HalfAsSingle(1).Values, tuning);
    }

    // From the first step on.
    private void SmoothBefore(CellVector<float> r, CellVector<float> step, CellVector<float> x)
    {
        SubtractStep(step, r);
        _diagonal.Sweep(new SecondStep(r.Values, step.Values, x.Values, _steps[1].Keep, _steps[1].Gain));
        SubtractStep(step, r);
        for (int k = 2; k < _steps.Length; k++)
        {
            _diagonal.Sweep(new NextStep(r.Values, step.Values, x.Values, _steps[k].Keep, _steps[k].Gain, Added.New));
            SubtractStep(step, r);
        }
    }

    // The step holds the coarse correction at first.
    private void SmoothAfter(CellVector<float> r, CellVector<float> step, CellVector<float> x)
    {
        Subtract(step, r);
        for (int k = 0; k < _steps.Length - 1; k++)
        {
            // To read x as seldom as possible, the last sweep also adds the step before it.
            Added added = (k == 0 ? Added.Old : Added.None) | (k < _steps.Length - 2 ? Added.New : Added.None);
            _diagonal.Sweep(new NextStep(r.Values, step.Values, x.Values, _steps[k].Keep, _steps[k].Gain, added));
            SubtractStep(step, r);
        }

        _diagonal.Sweep(new LastStep(r.Values, step.Values, x.Values, _steps[^1].Keep, _steps[^1].Gain));
    }

    // A smoothing step may travel with fewer digits, unlike the coarse correction.
    private void SubtractStep(CellVector<float> step, CellVector<float> r)
    {
        _layout.Entries.Halo.ShortenNext();
        Subtract(step, r);
    }

    // r ← r − A·step.
    private void Subtract(CellVector<float> step, CellVector<float> r)
    {
        using var timing = _operatorTime.Time();
        _operator.AddProduct(-1, step, r, _halo);
    }
}
