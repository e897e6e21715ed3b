using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Tests.Multigrid;

/// <summary>The coarse levels of a diffusion equation, plainly written: one value a node, and a conductance an edge.</summary>
internal sealed unsafe class ScalarNetworks : ICoarseEquation<ScalarNetworks.Nothing, ScalarNetworks.Conductance>
{
    public int ValuesPerNode => 1;

    public ICoarseOperator CreateOperator(CoarseNetwork<Nothing, Conductance> network, ProfileEntry traffic, Arena arena) =>
        new Level(network);

    public ICoarseSolver CreateDirectSolver(CoarseNetwork<Nothing, Conductance> network, ProfileEntry time, Arena arena) =>
        new Direct(network, arena);

    public Transfer CreateTransfer(Network network, int count, Aggregation aggregation, Arena arena) =>
        new Constants(network, count, aggregation, arena);

    internal readonly struct Nothing : INodeData<Nothing>
    {
        public void Add(in Nothing other, double times)
        {
        }
    }

    internal struct Conductance : IEdgeData<Conductance>
    {
        public double Value;

        public void Add(in Conductance other, Vec3 offset) => Value += other.Value;

        public void Scale(double factor) => Value *= factor;

        public readonly double Girth() => double.PositiveInfinity;
    }

    private sealed class Level : ICoarseOperator
    {
        private readonly (Edge Edge, float Value)[] _edges;
        private readonly float[] _diagonal;
        private readonly Halo _halo;

        public Level(CoarseNetwork<Nothing, Conductance> network)
        {
            _halo = network.Halo;
            _edges =
                [.. Enumerable.Range(0, network.EdgeCount).Select(n => (network.Edges[n], (float)network.EdgeData[n].Value))];
            _diagonal = new float[network.Owned];
            foreach ((Edge edge, float value) in _edges)
            {
                _diagonal[edge.From] += value;
                if (edge.Kind == EdgeKind.Inner)
                {
                    _diagonal[edge.To] += value;
                }
            }
        }

        public void SubtractProduct(float* x, float* y)
        {
            _halo.Start(x, 1, 0, new ProfileEntry("halo"));
            _halo.Finish();
            foreach ((Edge edge, float value) in _edges)
            {
                float flux = value * (x[edge.From] - (edge.To < 0 ? 0 : x[edge.To]));
                y[edge.From] -= flux;
                if (edge.To >= 0)
                {
                    y[edge.To] += flux;
                }
            }
        }

        public float InverseDiagonal(long index) => 1 / _diagonal[index];

        public void Scale(float* r, float* result)
        {
            for (int node = 0; node < _diagonal.Length; node++)
            {
                result[node] = r[node] / _diagonal[node];
            }
        }

        public void Smooth(float keep, float gain, float pending, float* r, float* step, float* x)
        {
            for (int node = 0; node < _diagonal.Length; node++)
            {
                float next = keep * step[node] + gain * r[node] / _diagonal[node];
                x[node] += next + pending * step[node];
                step[node] = next;
            }
        }
    }

    private sealed class Direct : ICoarseSolver
    {
        private readonly double[] _inverse;

        public Direct(CoarseNetwork<Nothing, Conductance> network, Arena arena)
        {
            Spare = network.Owned;
            RightHandSide = arena.Take<float>(Spare + 1);
            Solution = arena.Take<float>(Spare + 1);
            _inverse = new double[Spare * Spare];
            var level = new Level(network);
            for (int column = 0; column < Spare; column++)
            {
                float* unit = arena.Take<float>(Spare), product = arena.Take<float>(Spare);
                unit[column] = -1;
                level.SubtractProduct(unit, product);
                for (int row = 0; row < Spare; row++)
                {
                    _inverse[row * Spare + column] = product[row];
                }
            }

            SemiDefinite.Invert(_inverse, Spare);
        }

        public float* RightHandSide { get; }

        public float* Solution { get; }

        public int Spare { get; }

        public void Solve()
        {
            for (int row = 0; row < Spare; row++)
            {
                Solution[row] = (float)Enumerable.Range(0, Spare).Sum(n => _inverse[row * Spare + n] * RightHandSide[n]);
            }
        }
    }

    private sealed class Constants(Network network, int count, Aggregation aggregation, Arena arena)
        : Transfer(network, count, aggregation, arena)
    {
        public override void Restrict(float* fine)
        {
            new Span<float>(Coarse.RightHandSide, Aggregates).Clear();
            for (int node = 0; node < Count; node++)
            {
                Coarse.RightHandSide[Members[node].Aggregate] += fine[node];
            }
        }

        public override void Prolong(float* fine)
        {
            for (int node = 0; node < Count; node++)
            {
                fine[node] = Coarse.Solution[Members[node].Aggregate];
            }
        }

        public override void Restrict(CellVector<float> fine) => Restrict(fine.Values);

        public override void Prolong(CellVector<float> fine) => Prolong(fine.Values);
    }
}
