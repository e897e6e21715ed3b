using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>Eight springs, one in each lane, and the arms from their second nodes to their first.</summary>
internal struct EightSprings
{
    public Vec3Wide Arm;
    public Vec3Wide DiagonalA;

    /// <summary>The elements yz, zx and xy of B.</summary>
    public Vec3Wide NextB;

    /// <summary>The elements zy, xz and yx of B.</summary>
    public Vec3Wide PreviousB;
    public Vec3Wide DiagonalC;
    public Vec3Wide OffDiagonalC;
}

/// <summary>Eight edges. Those that fill up a batch join the ground to itself.</summary>
internal unsafe struct SpringBatch
{
    public const int Edges = 8;

    /// <summary>The floats of an edge in <see cref="Stretching"/>.</summary>
    public const int StretchingSize = 12;

    public fixed int From[Edges];
    public fixed int To[Edges];
    public EightSprings* Springs;

    /// <summary>For each edge, <see cref="Dilation.Stretching"/>. Two more floats are readable after them.</summary>
    public float* Stretching;
}

/// <summary>A network's edges in single precision: first those that touch no ghost. Equal batches share their springs.</summary>
internal sealed unsafe class SpringBatches
{
    private const int MostShared = 1 << 11;

    private readonly CoarseNetwork<NodeMaterial, Spring> _network;
    private readonly EightSprings* _springs;
    private readonly float* _stretching;
    private int _distinct;

    public SpringBatches(CoarseNetwork<NodeMaterial, Spring> network, Arena arena)
    {
        // The two kinds of numbers lie apart, so that each of the operator's passes streams only its own.
        int most = network.EdgeCount / SpringBatch.Edges + 2;
        _network = network;
        _springs = arena.TakeUnset<EightSprings>(most);
        _stretching = arena.Take<float>((most + 1L) * SpringBatch.Edges * SpringBatch.StretchingSize);
        using var known = new Interner(sizeof(EightSprings), MostShared);
        First = arena.TakeUnset<SpringBatch>(most);
        Rim = Pack(First, touchingGhosts: false, known);
        End = Pack(Rim, touchingGhosts: true, known);
    }

    public SpringBatch* First { get; }

    public SpringBatch* Rim { get; }

    public SpringBatch* End { get; }

    // Drops what is only rounding beside a square of size², so that equal springs stay equal.
    [MethodImpl(Inline)]
    private static float Round(double value, double squaredSize) =>
        value * value <= Rigid.SquaredRounding * squaredSize ? 0 : (float)value;

    [MethodImpl(Inline)]
    private static void Write(Vec3Wide* target, int lane, float x, float y, float z)
    {
        float* first = (float*)target + lane;
        first[0] = x;
        first[Vector256<float>.Count] = y;
        first[2 * Vector256<float>.Count] = z;
    }

    private static void Write(EightSprings* target, int lane, in Spring k, Vec3 arm)
    {
        Vec3 a = k.DiagonalA;
        Vec3 c = k.DiagonalC;
        Vec3 off = k.OffDiagonalC;
        double reach = arm.Dot(arm);
        Write(&target->Arm, lane, Round(arm.X, reach), Round(arm.Y, reach), Round(arm.Z, reach));
        Write(&target->DiagonalA, lane, (float)a.X, (float)a.Y, (float)a.Z);
        Write(&target->NextB, lane, Round(k.RowB1.Z, a.Y * c.Z), Round(k.RowB2.X, a.Z * c.X), Round(k.RowB0.Y, a.X * c.Y));
        Write(&target->PreviousB, lane, Round(k.RowB2.Y, a.Z * c.Y), Round(k.RowB0.Z, a.X * c.Z), Round(k.RowB1.X, a.Y * c.X));
        Write(&target->DiagonalC, lane, (float)c.X, (float)c.Y, (float)c.Z);
        Write(&target->OffDiagonalC, lane, Round(off.X, c.Y * c.Z), Round(off.Y, c.X * c.Z), Round(off.Z, c.X * c.Y));
    }

    private SpringBatch* Pack(SpringBatch* next, bool touchingGhosts, Interner known)
    {
        Span<int> edges = stackalloc int[SpringBatch.Edges];
        int count = 0;
        for (int edge = 0; edge < _network.EdgeCount; edge++)
        {
            bool touchesGhost = _network.Edges[edge].Kind is EdgeKind.Ghost or EdgeKind.Self;
            if (touchesGhost == touchingGhosts)
            {
                edges[count++] = edge;
            }

            if (count == edges.Length || (count > 0 && edge == _network.EdgeCount - 1))
            {
                Fill(next, edges[..count], known);
                next++;
                count = 0;
            }
        }

        return next;
    }

    private void Fill(SpringBatch* batch, ReadOnlySpan<int> edges, Interner known)
    {
        EightSprings* springs = _springs + _distinct;
        *springs = default;
        new Span<int>(batch->From, SpringBatch.Edges).Fill(_network.Count);
        new Span<int>(batch->To, SpringBatch.Edges).Fill(_network.Count);
        for (int lane = 0; lane < edges.Length; lane++)
        {
            ref Edge edge = ref _network.Edges[edges[lane]];
            batch->From[lane] = edge.From;
            batch->To[lane] = edge.To < 0 ? _network.Count : edge.To;
            Write(springs, lane, _network.EdgeData[edges[lane]], _network.Arm(edge));
        }

        // The table holds the index of an earlier equal set of springs plus one, since zero means that there is none.
        ref nint onePast = ref known[springs];
        bool isNew = onePast == 0;
        if (isNew)
        {
            _distinct++;
            onePast = _distinct;
        }

        nint index = onePast - 1;
        batch->Springs = _springs + index;
        batch->Stretching = _stretching + index * SpringBatch.Edges * SpringBatch.StretchingSize;
        if (isNew)
        {
            WriteStretching(batch, edges);
        }
    }

    private void WriteStretching(SpringBatch* batch, ReadOnlySpan<int> edges)
    {
        Span<double> forces = stackalloc double[SpringBatch.StretchingSize];
        for (int lane = 0; lane < edges.Length; lane++)
        {
            Dilation.Stretching(_network, edges[lane], forces);
            for (int n = 0; n < forces.Length; n++)
            {
                batch->Stretching[lane * forces.Length + n] = (float)forces[n];
            }
        }
    }
}
