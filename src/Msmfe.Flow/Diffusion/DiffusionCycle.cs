using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;

namespace Msmfe.Flow.Diffusion;

/// <summary>
/// One multigrid cycle for M + weight·L, in single precision. The aggregates and the smoothers' steps follow L alone, so a new
/// weight changes only the levels' diagonals and the last level's factors.
/// </summary>
internal sealed unsafe class DiffusionCycle : IPreconditioner, IDisposable
{
    // Conductances that are smaller than the greatest by more than its square are raised to that, in the cycle alone.
    private const double ConductanceRange = 1e15;

    private readonly Arena _memory = new();
    private readonly CellNumbering _cells;
    private readonly VectorLayout _layout;
    private readonly VectorPool _pool;
    private readonly DiffusionTuning _tuning;

    // The cycle's unit of conductance.
    private readonly double _unit;

    // By entry, and zero on ghosts. The conductances are in that unit.
    private readonly double* _mass;
    private readonly float* _leak;
    private readonly float* _toNeighbours;
    private readonly CellVector<float> _own;
    private readonly CellVector<float> _inverse;
    private readonly FluxOperator<float> _operator;
    private readonly Hierarchy<NodeMass, EdgeConductance> _hierarchy;
    private readonly List<IBlended> _coarseLevels;
    private readonly MultigridCycle<PointDiagonal> _cycle;
    private readonly bool _shortensSteps;

    // The cycle inverts the matrix divided by _scale.
    private double _scale = 1;
    private double _weight = double.NaN;
    private bool _isDiagonal;

    /// <summary>Collective. The arrays are by entry, and are not kept.</summary>
    public DiffusionCycle(
        Conductances faces, double[] leak, double[] mass, RunContext context, VectorPool pool, DiffusionTuning tuning)
    {
        _cells = faces.Cells;
        _layout = new VectorLayout(_cells, Components: 1);
        _pool = pool;
        _tuning = tuning;
        ConductanceSpread spread = ConductanceSpread.Of(faces, leak);
        _unit = Middle(spread.Least, spread.Greatest, ConductanceRange);
        float[][] above = [InUnit(faces, 0), InUnit(faces, 1), InUnit(faces, 2)];
        _mass = _memory.Take<double>(_cells.Count);
        _leak = _memory.Take<float>(_cells.Count);
        _toNeighbours = _memory.Take<float>(_cells.Count);
        _own = _layout.NewVector<float>(_memory);
        _inverse = _layout.NewVector<float>(_memory);
        ReadCells(above, leak, mass);

        // The halo is shared with other equations, which make their own choice.
        bool othersShorten = _cells.Halo.MayShorten;
        RegularBoxes? boxes = spread.Boxes(faces, tuning.MildContrast);
        using (context.Profiler["setup/coarse levels"].Time())
        {
            using Arena scaffolding = new(), scratch = new();
            var equation = new DiffusionEquation(scratch);
            var network = new FaceNetwork(faces, above, _leak, mass, scaffolding);
            _hierarchy = new(equation, _cells, network, scaffolding, boxes, context.Profiler, _memory);
            _coarseLevels = equation.Levels;
        }

        _shortensSteps = _cells.Halo.MayShorten;
        _cells.Halo.MayShorten = othersShorten;
        _operator = FluxOperator<float>.Create(_cells, above, _own, context.PortableKernels, _memory);
        _cycle = new MultigridCycle<PointDiagonal>(
            _layout, _operator, new PointDiagonal(_inverse), _hierarchy.Transfer,
            boxes is null ? tuning.FreeSmoothing : tuning.BoxSmoothing, pool, context.Profiler);
    }

    /// <summary>Collective.</summary>
    public void Prepare(double weight)
    {
        if (weight == _weight)
        {
            return;
        }

        _weight = weight;
        double outflow = weight * _unit;

        // The greatest diagonal, minus the least positive one, and the greatest share of the neighbours in any.
        Span<double> most = [0, double.MinValue, 0];
        for (int entry = 0; entry < _cells.Count; entry++)
        {
            double diagonal = _mass[entry] + outflow * ((double)_leak[entry] + _toNeighbours[entry]);
            most[0] = diagonal > most[0] ? diagonal : most[0];
            most[1] = diagonal > 0 && -diagonal > most[1] ? -diagonal : most[1];
            most[2] = outflow * _toNeighbours[entry] > _tuning.NegligibleFlow * diagonal ? 1 : most[2];
        }

        _cells.World.AllReduce(most, Reduction.Max);
        _scale = Middle(-most[1], most[0], Blend.Range);
        _isDiagonal = most[2] == 0;
        var blend = new Blend(1 / _scale, outflow / _scale);
        _operator.Weight = blend.Outflow;
        for (int entry = 0; entry < _cells.Count; entry++)
        {
            blend.AtNode(_mass[entry], _leak[entry], _toNeighbours[entry], out _own[0, entry], out _inverse[0, entry]);
        }

        if (!_isDiagonal)
        {
            _coarseLevels.ForEach(level => level.Take(blend));
        }
    }

    public void Apply(CellVector<double> r, double size, CellVector<double> z)
    {
        using VectorPool.Loan scratch = _pool.Borrow(_layout);
        CellVector<float> x = scratch.Vector.HalfAsSingle(0);
        ApplyScaled(r, size, x, z);
        x.Widen(size / _scale, z);
    }

    public void ApplyRounded(CellVector<double> r, double size, CellVector<float> z, CellVector<double> work)
    {
        ApplyScaled(r, size, z, work);
        float factor = (float)(1 / _scale);
        for (long n = 0; n < z.Length; n += Vector<float>.Count)
        {
            (factor * Vector.Load(z.Values + n)).Store(z.Values + n);
        }
    }

    public double InverseDiagonal(int component, int entry) => _inverse[0, entry] / _scale;

    public void Dispose()
    {
        _hierarchy.Dispose();
        _memory.Dispose();
    }

    // The geometric mean, but no further than a factor below the greatest. It is 1 if nothing is positive.
    private static double Middle(double least, double greatest, double factor) =>
        greatest > 0 ? Math.Max(Math.Sqrt(least) * Math.Sqrt(greatest), greatest / factor) : 1;

    [MethodImpl(Inline)]
    private float InUnit(double conductance) =>
        conductance > 0 ? (float)Math.Max(conductance / _unit, 1 / ConductanceRange) : 0;

    // Nothing flows along an axis of one cell.
    private float[] InUnit(Conductances faces, int axis)
    {
        double[] above = faces.Above(axis);
        float[] scaled = new float[above.Length];
        for (int entry = 0, end = _cells.Grid[axis].Cells > 1 ? _cells.Count : 0; entry < end; entry++)
        {
            scaled[entry] = InUnit(above[entry]);
        }

        return scaled;
    }

    // Leaves the diagonals for which the smoother is tuned, as CoarseFluxes explains.
    private void ReadCells(float[][] above, double[] leak, double[] mass)
    {
        Index3 strides = _cells.Block.Strides;
        foreach ((_, int place, int entry) in _cells.Owned)
        {
            float sum = 0;
            for (int axis = 0; axis < 3; axis++)
            {
                int lower = _cells.EntryAt[place - strides[axis]];
                sum += above[axis][entry] + (lower < 0 ? 0 : above[axis][lower]);
            }

            _toNeighbours[entry] = sum;
            _mass[entry] = mass[entry];
            _leak[entry] = InUnit(leak[entry]);
            _own[0, entry] = _leak[entry] + sum > 0 ? _leak[entry] : 1;
            _inverse[0, entry] = 1 / (_own[0, entry] + sum);
        }
    }

    // z ← (the matrix over _scale)⁻¹ r / size.
    private void ApplyScaled(CellVector<double> r, double size, CellVector<float> z, CellVector<double> work)
    {
        if (double.IsNaN(_weight))
        {
            throw new InvalidOperationException("The cycle is not prepared.");
        }

        if (_isDiagonal)
        {
            r.Narrow(1 / size, z);
            _cycle.Scale(z.Values, z.Values);
            return;
        }

        bool othersShorten = _cells.Halo.MayShorten;
        _cells.Halo.MayShorten = _shortensSteps;
        _cycle.ApplyRounded(r, size, z, work);
        _cells.Halo.MayShorten = othersShorten;
    }
}
