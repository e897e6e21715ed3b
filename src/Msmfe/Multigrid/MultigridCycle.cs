using System.Numerics;
using Msmfe.Geometry;
using Msmfe.Krylov;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>
/// One cycle in single precision: Chebyshev steps on the true operator, before and after a correction from the rigid
/// motions of aggregates of cells.
/// </summary>
internal sealed unsafe class MultigridCycle : IPreconditioner, ISmoothedSystem
{
    private readonly Body _body;
    private readonly ICellOperator<float> _operator;
    private readonly CellBlocks _blocks;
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
    public MultigridCycle(
        Body body, ICellOperator<float> fineOperator, Hierarchy hierarchy, bool hasPressures, Profiler profiler, Arena arena)
    {
        (_body, _operator) = (body, fineOperator);
        (_time, _operatorTime) = (profiler["solve/level 0"], profiler["solve/level 0/operator"]);
        (_halo, _transferTime) = (profiler["solve/level 0/operator/halo"], profiler["solve/level 0/transfer"]);
        (_blocks, _transfer) = (hierarchy.Blocks, hierarchy.Transfer);
        using var timing = profiler["setup/smoother"].Time();
        Lent = (new(arena, body, body.UnknownsPerCell), new(arena, body, body.UnknownsPerCell));
        _x = Lent.Spare.HalfAsSingle(0);
        (_r, _step) = (Lent.Result.HalfAsSingle(0), Lent.Result.HalfAsSingle(1));
        double highest = Lanczos.LargestEigenvalue(this, body.World, _x.Values, _r.Values, _step.Values);

        // A third step pays unless the vertices take most of the time, as with voids, or the pressures set the pace.
        // The ranges are those that took the fewest iterations at ν = 0.3.
        _steps = body.HasVoids || (hasPressures && hierarchy.JoinsWholeBoxes)
            ? Chebyshev.Steps(2, highest, range: 4)
            : Chebyshev.Steps(3, highest, range: !hierarchy.JoinsWholeBoxes ? 8 : body.UnknownsPerCell == 3 ? 7 : 4.5);
    }

    public (CellVector<double> Result, CellVector<double> Spare) Lent { get; }

    public long Length => _x.Length;

    public void Apply(CellVector<double> r, double size, CellVector<double> z)
    {
        using (_time.Time())
        {
            _blocks.Sweep(new FirstStep(r.Values, 1 / size, _r.Values, _step.Values, _steps[0].Gain));
            SubtractProduct();
            _blocks.Sweep(new SecondStep(_r.Values, _step.Values, _x.Values, _steps[1].Keep, _steps[1].Gain));
            SubtractProduct();
            for (int k = 2; k < _steps.Length; k++)
            {
                _blocks.Sweep(new NextStep(_r.Values, _step.Values, _x.Values, _steps[k].Keep, _steps[k].Gain, Added.New));
                SubtractProduct();
            }

            using var timing = _transferTime.Time();
            _transfer.Restrict(_r);
        }

        _transfer.Coarse.Solve();
        using (_time.Time())
        {
            using (_transferTime.Time())
            {
                _transfer.Prolong(_step);
            }

            SubtractProduct();
            for (int k = 0; k < _steps.Length - 1; k++)
            {
                // x is read as seldom as may be. The last step adds the one before it.
                Added added = (k == 0 ? Added.Old : Added.None) | (k < _steps.Length - 2 ? Added.New : Added.None);
                _blocks.Sweep(new NextStep(_r.Values, _step.Values, _x.Values, _steps[k].Keep, _steps[k].Gain, added));
                SubtractProduct();
            }

            _blocks.Sweep(new LastStep(_r.Values, _step.Values, _x.Values, _steps[^1].Keep, _steps[^1].Gain));
            Widen(size, z.Values);
        }
    }

    public double DiagonalEnergy(CellVector<double> forces)
    {
        double sum = 0;
        for (int c = 0; c < forces.Components; c++)
        {
            for (int entry = 0; entry < _body.Count; entry++)
            {
                sum += _blocks.InverseDiagonal(c, entry) * forces[c, entry] * forces[c, entry];
            }
        }

        return sum;
    }

    public double SquaredDiagonalForces(CellVector<double> x)
    {
        double sum = 0;
        for (int c = 0; c < x.Components; c++)
        {
            for (int entry = 0; entry < _body.Count; entry++)
            {
                double force = _blocks.InverseDiagonal(c, entry) is > 0 and float inverse ? x[c, entry] / inverse : 0;
                sum += force * force;
            }
        }

        return sum;
    }

    // The noise depends on the cell alone, so that the smoother does not depend on the partition.
    public void WriteNoise(float* forces)
    {
        foreach ((Index3 cell, _, int entry) in _body.SolidIn(_body.Block.Owned))
        {
            long seed = 8 * (cell.X + ((long)cell.Y << 20) + ((long)cell.Z << 40));
            for (int c = 0; c < _x.Components; c++)
            {
                float inverse = _blocks.InverseDiagonal(c, entry);
                forces[c * _x.Stride + entry] = inverse > 0 ? Lanczos.Noise(seed + c) / MathF.Sqrt(inverse) : 0;
            }
        }
    }

    public void Scale(float* forces, float* motions) => _blocks.Sweep(new ScaledCopy(forces, motions));

    public void SubtractProduct(float* x, float* y) => _operator.AddProduct(-1, _x.At(x), _x.At(y), new ProfileEntry("halo"));

    private void SubtractProduct()
    {
        using var timing = _operatorTime.Time();
        _operator.AddProduct(-1, _step, _r, _halo);
    }

    // A pass of its own, since z may lie where the residual and the step do.
    private void Widen(double scale, double* z)
    {
        for (float* x = _x.Values, end = x + Length; x < end; x += Vector<float>.Count, z += Vector<float>.Count)
        {
            (scale * Vector.WidenLower(Vector.Load(x))).Store(z);
            (scale * Vector.WidenUpper(Vector.Load(x))).Store(z + Vector<double>.Count);
        }
    }
}
