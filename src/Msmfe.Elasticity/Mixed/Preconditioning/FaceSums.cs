using System.Numerics;
using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// The blocks [A B; Bᵀ C] on the diagonal of the cells' network, a SIMD vector of cells at a time. Edges come in the order of
/// their first cells and reach one layer ahead at most, so only that many unfinished sums are held, in a ring.
/// </summary>
internal sealed unsafe class FaceSums
{
    private readonly CellNetwork _network;
    private readonly float _normalStiffening;
    private readonly Block* _ring;
    private readonly int _ringMask;
    private int _edge;
    private int _entry;

    /// <param name="layer">The most entries from a cell to a neighbour.</param>
    public FaceSums(CellNetwork network, int layer, float normalStiffening, Arena arena)
    {
        _network = network;
        _normalStiffening = normalStiffening;
        int length = (int)BitOperations.RoundUpToPowerOf2((uint)(layer + Vector<float>.Count));
        _ring = arena.Take<Block>(length);
        _ringMask = length - 1;
    }

    /// <summary>Writes the blocks of the next SIMD vector of entries. Those of ghosts and of the padding are zero.</summary>
    public void Next(Block* blocks)
    {
        int end = _entry + Vector<float>.Count;
        int n = _edge;
        for (Edge* edge = _network.Edges + n; n < _network.EdgeCount && edge->From < end; n++, edge++)
        {
            Add(edge, _network.FaceOf(n));
        }

        Block* finished = _ring + (_entry & _ringMask);
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            blocks[lane] = finished[lane];
            finished[lane] = default;
        }

        _edge = n;
        _entry = end;
    }

    // One in the lane d, and zero in the others.
    [MethodImpl(Inline)]
    private static Vector128<float> Unit(int d) =>
        Vector128.Equals(Vector128.Create(0, 1, 2, -1), Vector128.Create(d)).AsSingle() & Vector128<float>.One;

    // The face is normal to d, at the reach r from a cell's centre. The axes s and t follow d. A rotation about t moves the face
    // along s, and one about s along −t.
    [MethodImpl(Inline)]
    private void Add(Edge* edge, CellNetwork.Face* face)
    {
        int d = edge->Side >> 1;
        Vector128<float> alongD = Unit(d);
        Vector128<float> k = Vector128.Load((float*)face).WithElement(3, 0);
        Vector128<float> onS = k * Vector128.Shuffle(alongD, Vector128.Create(2, 0, 1, 3));
        Vector128<float> onT = k * Vector128.Shuffle(alongD, Vector128.Create(1, 2, 0, 3));
        Vector128<float> swing =
            Vector128.Shuffle(onS, Vector128.Create(2, 0, 1, 3)) + Vector128.Shuffle(onT, Vector128.Create(1, 2, 0, 3));
        Block* from = _ring + (edge->From & _ringMask);
        if (edge->Kind == EdgeKind.Self)
        {
            // Against its own image a cell jumps by ω × 2r alone. The edge is listed from both sides.
            from->DiagonalC += 2 * swing * face->Reach * face->Reach;
            return;
        }

        Vector128<float> stretch = _normalStiffening * alongD * k + onS + onT;
        Vector128<float> turning = Vector128.Load((float*)face + 3).WithElement(3, 0);
        from->Add(stretch, onS, onT, turning, swing, face->Reach);
        if (edge->Kind == EdgeKind.Inner)
        {
            double* near = (double*)(_network.Positions + edge->From), far = (double*)(_network.Positions + edge->To);
            _ring[edge->To & _ringMask].Add(stretch, onS, onT, turning, swing, (float)(face->Reach + near[d] - far[d]));
        }
    }

    /// <summary>A cell's sums over its faces, each by rows in three lanes. The diagonal of B is zero.</summary>
    internal struct Block
    {
        public Vector128<float> DiagonalA;

        /// <summary>The elements xy, yz and zx of B.</summary>
        public Vector128<float> NextB;

        /// <summary>The elements xz, yx and zy of B.</summary>
        public Vector128<float> PreviousB;
        public Vector128<float> DiagonalC;

        [MethodImpl(Inline)]
        public void Add(
            Vector128<float> stretch, Vector128<float> onS, Vector128<float> onT, Vector128<float> turning,
            Vector128<float> swing, float r)
        {
            DiagonalA += stretch;
            NextB += onS * r;
            PreviousB -= onT * r;
            DiagonalC += turning + swing * r * r;
        }
    }
}
