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
    // A packed spring, and then the arm from the edge's second node to its first.
    private const int SpringSize = Rigid.MatrixSize + 4;
    private const int MostShared = 1 << 11;

    private readonly Halo _halo;
    private readonly ProfileEntry _traffic;
    private readonly PackedEdge* _edges;
    private readonly int _localEdges;
    private readonly int _edgeCount;

    public NetworkOperator(CoarseNetwork network, ProfileEntry traffic, Arena arena)
    {
        (_halo, _traffic, Owned, Spare, _edgeCount) = (network.Halo, traffic, network.Owned, network.Count, network.EdgeCount);
        _edges = arena.Take<PackedEdge>(_edgeCount);
        InverseDiagonals = (float**)arena.Take<nint>(Owned);
        using var known = new Interner(SpringSize * sizeof(float), MostShared);
        float* pool = arena.Take<float>((long)SpringSize * (_edgeCount + Owned + 1));
        Span<double> matrix = stackalloc double[36];
        for (int n = 0, last = _edgeCount; n < _edgeCount; n++)
        {
            Edge edge = network.Edges[n];
            Vec3 arm = edge.To < 0 ? default : network.Positions[edge.From] - network.Positions[edge.To];
            network.Springs[n].ToMatrix(matrix);
            int place = edge.Kind is EdgeKind.Inner or EdgeKind.Ground ? _localEdges++ : --last;
            _edges[place] = new PackedEdge { From = edge.From, To = edge.To < 0 ? Spare : edge.To, Spring = Share(matrix, arm, known, ref pool) };
        }

        using var scratch = new Arena();
        using var knownInverses = new Interner(SpringSize * sizeof(float), MostShared);
        Spring* diagonals = SumDiagonals(network, scratch);
        float* key = stackalloc float[SpringSize];
        for (int node = 0; node < Owned; node++)
        {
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
        _halo.Start(x, 1, 0, _traffic);
        SubtractEdges(_edges, _edges + _localEdges, x, y);
        _halo.Finish(x, 1, 0, _traffic);
        SubtractEdges(_edges + _localEdges, _edges + _edgeCount, x, y);
    }

    private static void SubtractEdges(PackedEdge* edge, PackedEdge* end, Vector256<float>* x, Vector256<float>* y)
    {
        for (; edge < end; edge++)
        {
            Vector256<float> arm = Vector128.Load(edge->Spring + Rigid.MatrixSize).ToVector256Unsafe();
            Vector256<float> force = Rigid.Multiply(edge->Spring, x[edge->From] - Rigid.MoveMotion(x[edge->To], arm));
            y[edge->From] -= force;
            y[edge->To] += Rigid.MoveForce(force, arm);
        }
    }

    private static float* Share(Span<double> matrix, Vec3 arm, Interner known, ref float* pool)
    {
        Rigid.Pack(matrix, pool);
        double noise = 1e-9 * (Math.Abs(arm.X) + Math.Abs(arm.Y) + Math.Abs(arm.Z));
        for (int d = 0; d < 3; d++)
        {
            pool[Rigid.MatrixSize + d] = Math.Abs(arm[d]) <= noise ? 0 : (float)arm[d];
        }

        pool[Rigid.MatrixSize + 3] = 0;
        ref nint shared = ref known[pool];
        if (shared == 0)
        {
            shared = (nint)pool;
            pool += SpringSize;
        }

        return (float*)shared;
    }

    private static Spring* SumDiagonals(CoarseNetwork network, Arena arena)
    {
        Spring* diagonals = arena.Take<Spring>(network.Owned);
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            ref Spring spring = ref network.Springs[n];
            Vec3 arm = edge.To < 0 ? default : network.Positions[edge.From] - network.Positions[edge.To];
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
        public float* Spring;
    }
}
