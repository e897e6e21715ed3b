using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;

namespace Msmfe.Flow.Diffusion;

/// <summary>
/// The last level, solved by sparse elimination. Eliminating a node leaves a network again: its neighbours i and j gain the
/// conductance g_i g_j / d between them, and each a share g_i / d of its own term, where d = own + Σ g. Nothing is subtracted,
/// so every pivot keeps its digits at any contrast, and that of a floating network is exactly zero. Its node is held at zero.
/// </summary>
internal sealed unsafe class NetworkFactors : ICoarseSolver, IBlended
{
    private readonly ProfileEntry _time;
    private readonly int[] _places;

    // All else is by place in the order of elimination. Column k runs from _starts[k] to _starts[k + 1].
    private readonly int[] _starts;
    private readonly int[] _rows;
    private readonly double[] _conductances;
    private readonly double[] _mass;
    private readonly double[] _leak;
    private readonly double[] _shares;
    private readonly double[] _inversePivots;
    private readonly double[] _work;

    public NetworkFactors(CoarseNetwork<NodeMass, EdgeConductance> network, ProfileEntry time, Arena arena)
    {
        _time = time;
        int count = Spare = network.Owned;
        RightHandSide = arena.Take<float>(count + 1);
        Solution = arena.Take<float>(count + 1);
        EliminationOrder order = EliminationOrder.Within(count, network.JoinedNodes(), double.MaxValue, double.MaxValue)!;
        _places = order.Places;
        _rows = new int[order.Entries - count];
        _starts = new int[count + 1];
        _mass = new double[count];
        for (int k = 0; k < count; k++)
        {
            order.Columns[k].CopyTo(_rows, _starts[k]);
            _starts[k + 1] = _starts[k] + order.Columns[k].Length;
            _mass[_places[k]] = network.NodeData[k].Value;
        }

        _conductances = new double[_rows.Length];
        _shares = new double[_rows.Length];
        _leak = new double[count];
        _inversePivots = new double[count];
        _work = new double[count];
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            int from = _places[edge.From];
            int to = _places[network.OwnerOfEnd(edge)];
            _leak[from] += edge.Kind == EdgeKind.Ground ? network.EdgeData[n].Value : 0;
            if (from != to)
            {
                // An edge across a periodic side is listed from both its ends.
                int column = Math.Min(from, to);
                int slot = _starts[column] + Array.BinarySearch(order.Columns[column], Math.Max(from, to));
                _conductances[slot] += (edge.Kind == EdgeKind.Inner ? 1 : 0.5) * network.EdgeData[n].Value;
            }
        }
    }

    public float* RightHandSide { get; }

    public float* Solution { get; }

    public int Spare { get; }

    public void Take(Blend blend)
    {
        double[] own = _work;
        for (int k = 0; k < own.Length; k++)
        {
            own[k] = blend.Mass * _mass[k] + blend.Outflow * _leak[k];
        }

        // A column holds conductances until its node is eliminated.
        for (int n = 0; n < _shares.Length; n++)
        {
            _shares[n] = blend.Outflow * _conductances[n];
        }

        for (int k = 0; k < own.Length; k++)
        {
            Eliminate(k, own);
        }
    }

    public void Solve()
    {
        using var timing = _time.Time();
        double[] x = _work;
        for (int node = 0; node < x.Length; node++)
        {
            x[_places[node]] = RightHandSide[node];
        }

        for (int k = 0; k < x.Length; k++)
        {
            for (int n = _starts[k]; n < _starts[k + 1]; n++)
            {
                x[_rows[n]] += _shares[n] * x[k];
            }
        }

        for (int k = x.Length - 1; k >= 0; k--)
        {
            double value = _inversePivots[k] * x[k];
            for (int n = _starts[k]; n < _starts[k + 1]; n++)
            {
                value += _shares[n] * x[_rows[n]];
            }

            x[k] = value;
        }

        for (int node = 0; node < x.Length; node++)
        {
            Solution[node] = (float)x[_places[node]];
        }
    }

    private void Eliminate(int k, double[] own)
    {
        int end = _starts[k + 1];
        double pivot = own[k];
        for (int n = _starts[k]; n < end; n++)
        {
            pivot += _shares[n];
        }

        double inverse = _inversePivots[k] = pivot > 0 ? 1 / Math.Max(pivot, 1 / Blend.Range) : 0;
        for (int n = _starts[k]; n < end; n++)
        {
            double share = _shares[n] *= inverse;
            own[_rows[n]] += share * own[k];

            // The later rows of this column are all in the neighbour's, in the same order.
            int slot = _starts[_rows[n]];
            for (int later = n + 1; later < end; later++)
            {
                while (_rows[slot] != _rows[later])
                {
                    slot++;
                }

                _shares[slot] += share * _shares[later];
            }
        }
    }
}
