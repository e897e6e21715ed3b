using System.Runtime.Intrinsics;
using Msmfe.Geometry;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>
/// A coarse network in single precision. It works edge by edge on jumps, never on assembled rows, so that rounding the springs
/// leaves rigid motions free: a stiff inclusion in a soft matrix would otherwise be pinned by its own rounding errors.
/// </summary>
internal sealed unsafe class NetworkOperator
{
    // A packed spring, and then the arm from the edge's second node to its first. The weights in the virial are apart from
    // these, so that each of the two passes streams only what it needs.
    private const int ArmAt = Rigid.MatrixSize;
    private const int SpringSize = ArmAt + 4;
    private const int VirialSize = 12;
    private const int Run = 64;
    private const int MostShared = 1 << 11;

    private readonly Halo _halo;
    private readonly ProfileEntry _traffic;
    private readonly PackedEdge* _edges;
    private readonly Vector256<float>* _virials;
    private readonly Vector256<float>* _edgeValues;
    private readonly float* _gains;
    private readonly float* _pressures;
    private readonly float* _springs;
    private readonly float* _weights;
    private readonly int _localEdges;
    private readonly int _edgeCount;

    public NetworkOperator(CoarseNetwork network, ProfileEntry traffic, Arena arena)
    {
        (_halo, _traffic, Owned, Spare, _edgeCount) = (network.Halo, traffic, network.Owned, network.Count, network.EdgeCount);
        _edges = arena.Take<PackedEdge>(_edgeCount);
        InverseDiagonals = (float**)arena.Take<nint>(Owned);
        using var known = new Interner(SpringSize * sizeof(float), MostShared);
        _springs = arena.Take<float>(SpringSize * (_edgeCount + 1L));
        _weights = arena.Take<float>(VirialSize * (_edgeCount + 1L));
        float* pool = arena.Take<float>(Rigid.MatrixSize * (Owned + 1L));
        Span<double> matrix = stackalloc double[36];
        for (int n = 0, last = _edgeCount, distinct = 0; n < _edgeCount; n++)
        {
            Edge edge = network.Edges[n];
            int place = edge.Kind is EdgeKind.Inner or EdgeKind.Ground ? _localEdges++ : --last;
            int spring = Share(network, n, matrix, known, ref distinct);
            _edges[place] = new PackedEdge { From = edge.From, To = edge.To < 0 ? Spare : edge.To, Spring = spring };
        }

        using var scratch = new Arena();
        using var knownInverses = new Interner(Rigid.MatrixSize * sizeof(float), MostShared);
        Spring* diagonals = SumDiagonals(network, scratch);
        float* key = stackalloc float[SpringSize];
        double* gains = Dilation.Gains(network, scratch);
        _edgeValues = arena.Take<Vector256<float>>(Run);
        _gains = arena.Take<float>(Owned);
        _pressures = arena.Take<float>(Spare + 1);
        _virials = arena.Take<Vector256<float>>(Spare + 1);
        for (int node = 0; node < Owned; node++)
        {
            _gains[node] = (float)(gains[node] / 2);
            diagonals[node].ToMatrix(matrix);
            Rigid.Pack(matrix, key);
            ref nint inverse = ref knownInverses[key];
            if (inverse == 0)
            {
                SemiDefinite.Invert(matrix, 6);
                Rigid.Pack(matrix, pool);
                inverse = (nint)pool;
                pool += Rigid.MatrixSize;
            }

            InverseDiagonals[node] = (float*)inverse;
        }
    }

    public int Owned { get; }

    /// <summary>The entry after the ghosts, which stands for the ground.</summary>
    public int Spare { get; }

    /// <summary>By node: the packed inverse of its 6×6 block.</summary>
    public float** InverseDiagonals { get; }

    /// <summary>Collective. y ← y − A x, in the owned entries. It fills the ghosts of x, and spoils those of y.</summary>
    public void SubtractProduct(Vector256<float>* x, Vector256<float>* y)
    {
        PackedEdge* rim = _edges + _localEdges, end = _edges + _edgeCount;
        _halo.Start(x, 1, 0, _traffic);
        AddVirials(_edges, rim, x);
        _halo.Finish(x, 1, 0, _traffic);
        AddVirials(rim, end, x);
        for (int node = 0; node < Owned; node++)
        {
            _pressures[node] = _gains[node] * Vector256.Sum(_virials[node]);
            _virials[node] = default;
        }

        _halo.Start(_pressures, 1, 0, _traffic);
        SubtractForces(_edges, rim, x, y);
        _halo.Finish(_pressures, 1, 0, _traffic);
        SubtractForces(rim, end, x, y);
    }

    private void AddVirials(PackedEdge* edge, PackedEdge* end, Vector256<float>* x)
    {
        Vector256<float>* virials = _virials;
        float* all = _weights;
        for (; edge < end; edge++)
        {
            (nint from, nint to) = (edge->From, edge->To);
            float* weights = all + (nint)edge->Spring * VirialSize;
            Vector256<float> terms = Vector256.Load(weights) * x[from] - Vector256.Load(weights + 6) * x[to];
            virials[from] += terms;
            virials[to] += terms;
        }
    }

    // The two nodes' pressures stretch the edge along its arm. Short loops over a few edges at a time keep the chains of
    // dependent operations short enough for the processor to overlap them.
    private void SubtractForces(PackedEdge* first, PackedEdge* end, Vector256<float>* x, Vector256<float>* y)
    {
        float* pressures = _pressures, springs = _springs;
        Vector256<float>* values = _edgeValues;
        for (; first < end; first += Run)
        {
            nint count = (nint)Math.Min(Run, end - first);
            for (nint n = 0; n < count; n++)
            {
                (nint from, nint to) = (first[n].From, first[n].To);
                Vector256<float> arm = Vector128.Load(springs + (nint)first[n].Spring * SpringSize + ArmAt).ToVector256();
                values[n] = Rigid.MulAdd(Vector256.Create(pressures[from] + pressures[to]), arm, x[from])
                    - Rigid.MoveMotion(x[to], arm);
            }

            for (nint n = 0; n < count; n++)
            {
                values[n] = Rigid.Multiply(springs + (nint)first[n].Spring * SpringSize, values[n]);
            }

            for (nint n = 0; n < count; n++)
            {
                Vector256<float> arm = Vector128.Load(springs + (nint)first[n].Spring * SpringSize + ArmAt).ToVector256();
                y[first[n].From] -= values[n];
                y[first[n].To] += Rigid.MoveForce(values[n], arm);
            }
        }
    }

    private int Share(CoarseNetwork network, int edge, Span<double> values, Interner known, ref int distinct)
    {
        float* spring = _springs + (long)distinct * SpringSize;
        network.Springs[edge].ToMatrix(values);
        Rigid.Pack(values, spring);
        (values[0], values[1], values[2]) = network.Arm(network.Edges[edge]);
        Round(values[..3], spring + ArmAt);
        ref nint onePast = ref known[spring];
        if (onePast == 0)
        {
            Dilation.VirialWeights(network, edge, values);
            Round(values[..VirialSize], _weights + (long)distinct * VirialSize);
            onePast = ++distinct;
        }

        return (int)onePast - 1;
    }

    // Drops what is only rounding, so that equal edges stay equal.
    private static void Round(ReadOnlySpan<double> values, float* rounded)
    {
        double noise = 1e-9 * (Math.Abs(values[0]) + Math.Abs(values[1]) + Math.Abs(values[2]));
        for (int n = 0; n < values.Length; n++)
        {
            rounded[n] = Math.Abs(values[n]) <= noise ? 0 : (float)values[n];
        }
    }

    private static Spring* SumDiagonals(CoarseNetwork network, Arena arena)
    {
        Spring* diagonals = arena.Take<Spring>(network.Owned);
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            ref Spring spring = ref network.Springs[n];
            Vec3 arm = network.Arm(edge);
            if (edge.Kind == EdgeKind.Self)
            {
                // Against its own image a node jumps by ω × arm alone. The edge is listed from both sides.
                var swung = default(Spring);
                swung.Add(new Spring { DiagonalA = spring.DiagonalA }, arm);
                diagonals[edge.From].DiagonalC += 0.5 * swung.DiagonalC;
                diagonals[edge.From].OffDiagonalC += 0.5 * swung.OffDiagonalC;
                continue;
            }

            diagonals[edge.From].Add(spring, default);
            if (edge.Kind == EdgeKind.Inner)
            {
                diagonals[edge.To].Add(spring, arm);
            }
        }

        return diagonals;
    }

    private struct PackedEdge
    {
        public int From;
        public int To;
        public int Spring;
    }
}
