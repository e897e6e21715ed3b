using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Flow.Diffusion;

/// <summary>
/// A coarse level's operator, in the same form as <see cref="FluxOperator{T}"/>. Eight nodes in a row form a slice, which lists
/// their first neighbours side by side, then their second ones, and so on. A list that is too short has conductances of zero.
/// </summary>
internal sealed unsafe class CoarseFluxes : ICoarseOperator, IBlended
{
    private const int Lanes = 8;

    private readonly int _owned;
    private readonly int _slices;
    private readonly Halo _halo;
    private readonly ProfileEntry _traffic;

    // The lists of slice s run from _starts[s] to _starts[s + 1].
    private readonly long* _starts;
    private readonly int* _neighbours;
    private readonly float* _conductances;

    // By node.
    private readonly double* _mass;
    private readonly float* _leak;
    private readonly float* _toNeighbours;
    private readonly float* _own;
    private readonly float* _inverse;
    private float _weight = 1;

    public CoarseFluxes(CoarseNetwork<NodeMass, EdgeConductance> network, ProfileEntry traffic, Arena arena)
    {
        _owned = network.Owned;
        _slices = (_owned + Lanes - 1) / Lanes;
        _halo = network.Halo;
        _traffic = traffic;
        _mass = arena.TakeUnset<double>(_owned);
        _leak = arena.Take<float>(_owned);
        _toNeighbours = arena.Take<float>(_owned);
        _own = arena.Take<float>(Lanes * _slices);
        _inverse = arena.Take<float>(Lanes * _slices);
        _starts = arena.Take<long>(_slices + 1);
        int[] listed = CountNeighbours(network);
        for (int slice = 0; slice < _slices; slice++)
        {
            int longest = 0;
            foreach (int count in listed.AsSpan(Lanes * slice, Lanes))
            {
                longest = Math.Max(longest, count);
            }

            _starts[slice + 1] = _starts[slice] + Lanes * longest;
        }

        _neighbours = arena.Take<int>(_starts[_slices]);
        _conductances = arena.Take<float>(_starts[_slices]);
        Array.Clear(listed);
        ListNeighbours(network, listed);

        // The smoother is tuned once, without the masses. They only move the eigenvalues of D⁻¹A towards 1, which is what a
        // node without any conductance then has.
        for (int node = 0; node < _owned; node++)
        {
            _mass[node] = network.NodeData[node].Value;
            _own[node] = _leak[node] + _toNeighbours[node] > 0 ? _leak[node] : 1;
            _inverse[node] = 1 / (_own[node] + _toNeighbours[node]);
        }
    }

    public void Take(Blend blend)
    {
        _weight = (float)blend.Outflow;
        for (int node = 0; node < _owned; node++)
        {
            blend.AtNode(_mass[node], _leak[node], _toNeighbours[node], out _own[node], out _inverse[node]);
        }
    }

    public void SubtractProduct(float* x, float* y)
    {
        _halo.Start(x, 1, 0, _traffic);
        _halo.Finish();
        int* neighbours = _neighbours;
        float* conductances = _conductances;
        for (int slice = 0; slice < _slices; slice++)
        {
            int first = Lanes * slice;
            Vector256<float> here = Vector256.Load(x + first);
            Vector256<float> flow = default;
            for (long n = _starts[slice], end = _starts[slice + 1]; n < end; n += Lanes)
            {
                int* to = neighbours + n;
                var there = Vector256.Create(x[to[0]], x[to[1]], x[to[2]], x[to[3]], x[to[4]], x[to[5]], x[to[6]], x[to[7]]);
                flow += Vector256.Load(conductances + n) * (here - there);
            }

            (Vector256.Load(y + first) - (_weight * flow + Vector256.Load(_own + first) * here)).Store(y + first);
        }
    }

    public float InverseDiagonal(long index) => _inverse[index];

    public void Scale(float* r, float* result)
    {
        for (int node = 0; node < _owned; node++)
        {
            result[node] = _inverse[node] * r[node];
        }
    }

    public void Smooth(float keep, float gain, float pending, float* r, float* step, float* x)
    {
        int node = 0;
        for (; node + Lanes <= _owned; node += Lanes)
        {
            Vector256<float> old = Vector256.Load(step + node);
            Vector256<float> next = keep * old + gain * Vector256.Load(_inverse + node) * Vector256.Load(r + node);
            (Vector256.Load(x + node) + next + pending * old).Store(x + node);
            next.Store(step + node);
        }

        for (; node < _owned; node++)
        {
            float next = keep * step[node] + gain * _inverse[node] * r[node];
            x[node] += next + pending * step[node];
            step[node] = next;
        }
    }

    private int[] CountNeighbours(Network network)
    {
        int[] counts = new int[Lanes * _slices];
        for (Edge* edge = network.Edges; edge < network.Edges + network.EdgeCount; edge++)
        {
            counts[edge->From] += edge->Kind is EdgeKind.Inner or EdgeKind.Ghost ? 1 : 0;
            if (edge->Kind == EdgeKind.Inner)
            {
                counts[edge->To]++;
            }
        }

        return counts;
    }

    // Nothing flows between a node and its own periodic image.
    private void ListNeighbours(CoarseNetwork<NodeMass, EdgeConductance> network, int[] listed)
    {
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            float conductance = (float)network.EdgeData[n].Value;
            _leak[edge.From] += edge.Kind == EdgeKind.Ground ? conductance : 0;
            if (edge.Kind is EdgeKind.Inner or EdgeKind.Ghost)
            {
                List(edge.From, edge.To, conductance, listed);
            }

            if (edge.Kind == EdgeKind.Inner)
            {
                List(edge.To, edge.From, conductance, listed);
            }
        }
    }

    [MethodImpl(Inline)]
    private void List(int node, int neighbour, float conductance, int[] listed)
    {
        long slot = _starts[node / Lanes] + Lanes * listed[node]++ + node % Lanes;
        _neighbours[slot] = neighbour;
        _conductances[slot] = conductance;
        _toNeighbours[node] += conductance;
    }
}
