using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// The part of the pressures' preconditioner for flat cells and thin confined layers. There shear across the layers carries
/// many pressures at almost no cost, so the Schur complement is far below the face-mean form. This expands the residual in the
/// waves of two axes (<see cref="AxisBasis"/>), and solves for each wave along the third (<see cref="LayerFlow"/>). A wave sees
/// the materials' compliances averaged under its square.
/// </summary>
internal sealed class LayerCorrection
{
    private readonly int[] _axes;
    private readonly double _weight;
    private readonly LineBundle[] _bundles = new LineBundle[3];
    private readonly AxisBasis[] _bases = new AxisBasis[3];
    private readonly LayerFlow[] _flows = new LayerFlow[3];
    private readonly BoxArray _work;

    /// <summary>Collective.</summary>
    /// <param name="compliances">The face-mean form's c on the owned vertices; zero where there is no pressure.</param>
    public LayerCorrection(PressureSpace space, LayeredBox box, BoxArray compliances, LayerTuning tuning, Profiler profiler)
    {
        _axes = box.Axes;
        CellBox owned = space.Owned.Within(box.Vertices);
        _work = BoxArray.Over(owned);
        BoxArray bulk = BoxArray.Over(owned);
        foreach (Index3 vertex in owned.Cells())
        {
            // Other materials take part with a pressure of their own, which is about as compliant as their shear.
            double shear = box.ShearAt(vertex, above: null);
            bulk[vertex] = compliances[vertex] > 0 ? Math.Max(compliances[vertex], tuning.LeastCompliance * shear) : shear;
            _work[vertex] = bulk[vertex] / shear;
        }

        double[][] least = [.. Enumerable.Range(0, 3).Select(d => LeastByPlane(space.World, box.Vertices, d))];
        double cuts = CutShare(space.World, box.Vertices, compliances, least, tuning) / tuning.HalvingCutShare;
        double fit = 1 / (1 + cuts * cuts);
        _weight = fit * tuning.Weight / _axes.Length;
        CubeWeight = 1 - fit * (1 - tuning.CubeWeight);
        for (int d = 0; d < 3; d++)
        {
            _bundles[d] = new LineBundle(new Pencils(space, box.Vertices, d, profiler), d);
            if (_axes.Any(axis => axis != d))
            {
                _bases[d] = new AxisBasis(space.World, box.Widths[d], least[d], tuning.Sweeps);
            }
        }

        BoxArray shears = BoxArray.Over(owned);
        foreach (int axis in _axes)
        {
            foreach (Index3 vertex in owned.Cells())
            {
                shears[vertex] = box.ShearAt(vertex, axis);
            }

            double[] Squares(int d) => Array.ConvertAll(_bases[d].Functions, value => value * value);
            double[] first = Squares((axis + 1) % 3);
            double[] second = Squares((axis + 2) % 3);
            Expand(shears, axis, first, second);
            double[] shear = [.. _bundles[axis].Values.Values];
            Expand(bulk, axis, first, second);
            _flows[axis] = new LayerFlow(_bundles[axis], shear, box, axis, _bases[(axis + 1) % 3], _bases[(axis + 2) % 3]);
        }
    }

    /// <summary>What is left to the parts that take cells to be cubes, as both see the smooth pressures.</summary>
    public double CubeWeight { get; }

    /// <summary>Collective. Both arrays are over the owned vertices.</summary>
    public void AddTo(BoxArray pressure, BoxArray residual)
    {
        foreach (int axis in _axes)
        {
            int first = (axis + 1) % 3;
            int second = (axis + 2) % 3;
            Expand(residual, axis, _bases[first].Functions, _bases[second].Functions);
            _flows[axis].Solve(_weight);
            _bundles[axis].Scatter(_work, add: false);
            Transform(_work, second, _bases[second].Functions, transposed: true).Scatter(_work, add: false);
            Transform(_work, first, _bases[first].Functions, transposed: true).Scatter(pressure, add: true);
        }
    }

    // Applies a matrix along each of the other two axes, and leaves the result in the axis's bundle.
    private void Expand(BoxArray source, int axis, double[] first, double[] second)
    {
        Transform(source, (axis + 1) % 3, first, transposed: false).Scatter(_work, add: false);
        Transform(_work, (axis + 2) % 3, second, transposed: false).Scatter(_work, add: false);
        _bundles[axis].Gather(_work);
    }

    private LineBundle Transform(BoxArray source, int axis, double[] matrix, bool transposed)
    {
        _bundles[axis].Gather(source);
        _bundles[axis].Multiply(matrix, transposed);
        return _bundles[axis];
    }

    // Collective. The share of the pressures that lie on a void or a compressible material which does not fill a whole plane.
    private double CutShare(ICommunicator world, CellBox vertices, BoxArray compliances, double[][] least, LayerTuning tuning)
    {
        Span<long> counts = [0, 0];
        foreach (Index3 vertex in _work.Box.Cells().Where(vertex => compliances[vertex] > 0))
        {
            Index3 at = vertex - vertices.Start;
            double ofPlanes = Math.Max(least[0][at.X], Math.Max(least[1][at.Y], least[2][at.Z]));
            counts[0] += ofPlanes < tuning.CutCompliance && _work[vertex] > ofPlanes + tuning.CutCompliance ? 1 : 0;
            counts[1]++;
        }

        world.AllReduce(counts, Reduction.Sum);
        return (double)counts[0] / counts[1];
    }

    // Collective. Of the work array, in each plane across an axis.
    private double[] LeastByPlane(ICommunicator world, CellBox vertices, int axis)
    {
        double[] least = new double[vertices.Size[axis]];
        Array.Fill(least, 1);
        foreach (Index3 vertex in _work.Box.Cells())
        {
            ref double plane = ref least[vertex[axis] - vertices.Start[axis]];
            plane = Math.Min(plane, _work[vertex]);
        }

        world.AllReduce(least, Reduction.Min);
        return least;
    }
}
