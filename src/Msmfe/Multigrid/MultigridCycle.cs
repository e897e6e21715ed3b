using System.Numerics;
using Msmfe.Krylov;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>
/// One cycle in single precision: Chebyshev smoothing on the true operator, before and after a correction from the rigid
/// motions of aggregates of cells.
/// </summary>
internal sealed unsafe class MultigridCycle : IPreconditioner, IDisposable
{
    private readonly ICellOperator<float> _operator;
    private readonly Hierarchy _hierarchy;
    private readonly Transfer _transfer;
    private readonly (float Keep, float Gain)[] _steps;
    private readonly CellVector<float> _x;
    private readonly CellVector<float> _r;
    private readonly CellVector<float> _step;
    private readonly ProfileEntry _time;
    private readonly ProfileEntry _operatorTime;
    private readonly ProfileEntry _halo;
    private readonly ProfileEntry _transferTime;

    /// <summary>Collective.</summary>
    public MultigridCycle(Body body, ICellOperator<float> fineOperator, Profiler profiler, Arena arena)
    {
        _operator = fineOperator;
        (_time, _operatorTime) = (profiler["solve/level 0"], profiler["solve/level 0/operator"]);
        (_halo, _transferTime) = (profiler["solve/level 0/operator/halo"], profiler["solve/level 0/transfer"]);
        InverseDiagonal = new CellVector<float>(arena, body, body.UnknownsPerCell);
        _hierarchy = new Hierarchy(profiler, arena);
        using (profiler["setup/coarse levels"].Time())
        {
            using var memory = new Arena();
            _transfer = _hierarchy.Below(new CellNetwork(body, InverseDiagonal, memory), body.SolidCells, memory);
        }

        using var timing = profiler["setup/smoother"].Time();
        for (float* entry = InverseDiagonal.Values; entry < InverseDiagonal.Values + InverseDiagonal.Length; entry += Vector<float>.Count)
        {
            Vector.AndNot(Vector<float>.One / Vector.Load(entry), Vector.Equals<float>(Vector.Load(entry), default)).Store(entry);
        }

        _x = new CellVector<float>(arena, body, body.UnknownsPerCell);
        _r = new CellVector<float>(arena, body, body.UnknownsPerCell);
        _step = new CellVector<float>(arena, body, body.UnknownsPerCell);
        double highest = Tuning.Margin * Lanczos.LargestEigenvalue(body, fineOperator, InverseDiagonal, _x, _r, _step);
        if (Tuning.Verbose) Console.Error.WriteLine($"highest {highest}");
        _steps = Chebyshev.Steps(Tuning.Degree, highest / Tuning.Range, highest);
    }

    public CellVector<float> InverseDiagonal { get; }

    public void Apply(CellVector<double> r, double size, CellVector<double> z)
    {
        using (_time.Time())
        {
            Begin(r, 1 / size);
            for (int k = 1; k < _steps.Length; k++)
            {
                SubtractProduct();
                Smooth(_steps[k]);
            }

            SubtractProduct();
            using var timing = _transferTime.Time();
            _transfer.Restrict(_r);
        }

        _transfer.Coarse.Solve();
        using (_time.Time())
        {
            using (_transferTime.Time())
            {
                AddStep();
                _transfer.Prolong(_step);
            }

            for (int k = 0; k < _steps.Length - 1; k++)
            {
                SubtractProduct();
                Smooth(_steps[k]);
            }

            SubtractProduct();
            End(size, z);
        }
    }

    public void Dispose() => _hierarchy.Dispose();

    private void SubtractProduct()
    {
        using var timing = _operatorTime.Time();
        _operator.AddProduct(-1, _step, _r, _halo);
    }

    // The first step, from x = 0. Each step is added to x only when the next one replaces it.
    private void Begin(CellVector<double> residual, double scale)
    {
        float* xs = _x.Values, rs = _r.Values, steps = _step.Values, inverses = InverseDiagonal.Values;
        float gain = _steps[0].Gain;
        for (long n = 0, length = _r.Length; n < length; n += Vector<float>.Count)
        {
            double* source = residual.Values + n;
            Vector<float> r = Vector.Narrow(scale * Vector.Load(source), scale * Vector.Load(source + Vector<double>.Count));
            r.Store(rs + n);
            (gain * r * Vector.Load(inverses + n)).Store(steps + n);
            Vector<float>.Zero.Store(xs + n);
        }
    }

    private void Smooth((float Keep, float Gain) weights)
    {
        float* xs = _x.Values, rs = _r.Values, steps = _step.Values, inverses = InverseDiagonal.Values;
        for (long n = 0, length = _r.Length; n < length; n += Vector<float>.Count)
        {
            Vector<float> old = Vector.Load(steps + n);
            (Vector.Load(xs + n) + old).Store(xs + n);
            (weights.Keep * old + weights.Gain * Vector.Load(rs + n) * Vector.Load(inverses + n)).Store(steps + n);
        }
    }

    private void AddStep()
    {
        float* xs = _x.Values, steps = _step.Values;
        for (long n = 0, length = _r.Length; n < length; n += Vector<float>.Count)
        {
            (Vector.Load(xs + n) + Vector.Load(steps + n)).Store(xs + n);
        }
    }

    // The last step, straight into z.
    private void End(double scale, CellVector<double> z)
    {
        float* xs = _x.Values, rs = _r.Values, steps = _step.Values, inverses = InverseDiagonal.Values;
        (float keep, float gain) = _steps[^1];
        for (long n = 0, length = _r.Length; n < length; n += Vector<float>.Count)
        {
            Vector<float> sum = Vector.Load(xs + n) + (1 + keep) * Vector.Load(steps + n) + gain * Vector.Load(rs + n) * Vector.Load(inverses + n);
            Vector.Widen(sum, out Vector<double> low, out Vector<double> high);
            (scale * low).Store(z.Values + n);
            (scale * high).Store(z.Values + n + Vector<double>.Count);
        }
    }
}
