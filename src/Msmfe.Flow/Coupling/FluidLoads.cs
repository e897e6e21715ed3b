using Msmfe.Core.Algebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Flow.Coupling;

/// <summary>
/// What drives the fluid at one time, in the solver's units. The unknown p is the change from the initial pressure p₀. So each
/// face's outflow is its conductance times the sum of the fall in p and a known head, which p₀ and gravity make.
/// </summary>
internal sealed class FluidLoads
{
    private readonly PorousBody _porous;

    // By axis and entry: ρ_f g times half the cell's width. Null for a fluid without weight.
    private readonly double[][]? _weights;

    // By the number of a face that is not sealed: its outflow where p is zero.
    private readonly double[] _outflows;

    /// <summary>Does not communicate.</summary>
    /// <param name="problem">With the time put into its formulas.</param>
    /// <param name="initial">p₀ by entry, in the user's units; null for zero.</param>
    public FluidLoads(PorousBody porous, Problem problem, double[]? initial)
    {
        _porous = porous;
        Flow = problem.Flow!;
        Initial = initial;
        if (Flow.FluidDensity != 0 && problem.Load.Gravity is { } gravity)
        {
            _weights = [.. gravity.Select(HalfCellWeights)];
        }

        if (Flow.Source is { ConstantValue: not 0 } source)
        {
            var means = new SwellingLoad(Body, source, _ => Math.Pow(Body.Units.Length, 3) / porous.RateUnit);
            Sources = new double[Body.Cells.Count];
            foreach ((Index3 cell, _, int entry) in Body.Cells.Owned)
            {
                Sources[entry] = means.Mean(entry) * Body.Sizes.Volume(cell);
            }
        }

        _outflows = new double[porous.Faces.All.Length];
        foreach (IGrouping<int, int> faces in Enumerable.Range(0, _outflows.Length).GroupBy(face => porous.Faces.All[face].Rule))
        {
            Prescribe(Flow.Boundaries[faces.Key], faces);
        }
    }

    public FlowSettings Flow { get; }

    /// <summary>p₀ by entry, in the user's units; null for zero.</summary>
    public double[]? Initial { get; }

    /// <summary>By entry: what each owned cell is fed in a unit of time. Null for none.</summary>
    public double[]? Sources { get; }

    private Body Body => _porous.Body;

    /// <summary>How much gravity raises the pressure from a cell's centre to its upper face, in a fluid at rest.</summary>
    [MethodImpl(Inline)]
    public double Weight(int axis, int entry) => _weights is null ? 0 : _weights[axis][entry];

    /// <summary>From a cell to the one above it along an axis, in a unit of time.</summary>
    [MethodImpl(Inline)]
    public double Upwards(int axis, int lower, int upper, double fall)
    {
        double head = Initial is null ? 0 : (Initial[lower] - Initial[upper]) / Body.Units.Stress;
        return _porous.Conductances.Above(axis, lower) * (fall + (head + Weight(axis, lower) + Weight(axis, upper)));
    }

    /// <summary>Through a face that is not sealed, in a unit of time.</summary>
    public double Outflow(int face, CellVector<double> p) =>
        _outflows[face] + _porous.Faces.All[face].Conductance * p[0, _porous.Faces.All[face].Entry];

    /// <summary>Adds factor times each owned cell's net inflow where p is zero, its source included.</summary>
    public void AddInflow(double factor, CellVector<double> sums)
    {
        for (int face = 0; face < _outflows.Length; face++)
        {
            sums[0, _porous.Faces.All[face].Entry] -= factor * _outflows[face];
        }

        for (int entry = 0; entry < Sources?.Length; entry++)
        {
            sums[0, entry] += factor * Sources[entry];
        }

        if (Initial is null && _weights is null)
        {
            return;
        }

        int[] entryAt = Body.Cells.EntryAt;
        foreach ((_, int place, int entry) in Body.Cells.Owned)
        {
            for (int d = 0; d < 3; d++)
            {
                int below = entryAt[place - Body.Block.Strides[d]];
                int above = entryAt[place + Body.Block.Strides[d]];
                double entering = below < 0 ? 0 : Upwards(d, below, entry, 0);
                double leaving = above < 0 ? 0 : Upwards(d, entry, above, 0);
                sums[0, entry] += factor * (entering - leaving);
            }
        }
    }

    private double[] HalfCellWeights(Formula gravity, int axis)
    {
        double[] weights = MaterialProperty.Sample(Body, _ => gravity);
        double scale = Flow.FluidDensity * Body.Units.Length / Body.Units.Stress;
        foreach ((Index3 cell, _, int entry) in Body.Cells.SolidIn(Body.Block.Padded))
        {
            weights[entry] *= scale * Body.Sizes.HalfWidth(axis, cell[axis]);
        }

        return weights;
    }

    // The value at each face's centre, which is where the two-point flux needs it.
    private void Prescribe(FlowRule rule, IEnumerable<int> numbers)
    {
        int d = rule.Faces.Side.Axis();
        int sign = rule.Faces.Side.Sign();
        PointBatch batch = Body.Fields.NewBatch();
        double[] values = new double[PointBatch.Capacity];
        foreach (int[] some in numbers.Chunk(PointBatch.Capacity))
        {
            batch.Clear();
            Array.ForEach(some, number => Body.Fields.Add(batch, _porous.Faces.All[number].Cell, Vec3.Along(d, sign)));
            rule.Value.Evaluate(batch, values);
            foreach ((int n, int number) in some.Index())
            {
                FlowFace face = _porous.Faces.All[number];
                double fall = ((Initial?[face.Entry] ?? 0) - values[n]) / Body.Units.Stress;
                _outflows[number] = rule.Kind == FlowCondition.Pressure
                    ? face.Conductance * (fall + sign * Weight(d, face.Entry))
                    : values[n] * Body.Grid.FaceArea(face.Cell, d) / _porous.RateUnit;
            }
        }
    }
}
