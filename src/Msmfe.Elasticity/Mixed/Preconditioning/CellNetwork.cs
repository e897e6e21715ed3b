using System.Numerics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.RigidBodies;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>The finest network: a node for each entry of the body, and an edge for each face.</summary>
internal sealed unsafe class CellNetwork : Network<NodeMaterial, Spring>
{
    private readonly MixedBody _body;
    private readonly bool _hasMeanTilts;
    private readonly bool _hasNecks;

    // Runs of equal faces share one.
    private readonly Face* _faces;
    private readonly int* _faceOfEdge;
    private int _distinctFaces;

    /// <param name="hasNecks">Whether faces are loosened as <see cref="Necks"/> says. The same on all ranks.</param>
    public CellNetwork(MixedBody body, Arena arena, bool hasNecks = false)
        : base(RankLayout.Of(body.Cells, body.Sizes))
    {
        _body = body;
        Count = body.Cells.Count;
        _hasMeanTilts = MeanTilts.AreNeeded(body);
        _hasNecks = hasNecks;
        Positions = CentresOf(body.Cells, body.Sizes, arena);
        Index3 size = body.Block.Owned.Size;
        long most = 3L * Count + (long)size.X * size.Y + (long)size.Y * size.Z + (long)size.X * size.Z
            + body.Boundary.Faces.Length;
        Edges = arena.TakeUnset<Edge>(most);
        _faces = arena.TakeUnset<Face>(most);
        _faceOfEdge = arena.TakeUnset<int>(most);
        EdgeCount = Connect();
    }

    public override Halo Halo => _body.Cells.Halo;

    [MethodImpl(Inline)]
    public Face* FaceOf(int edge) => _faces + _faceOfEdge[edge];

    public override void SumNodes(int* aggregates, NodeMaterial* sums)
    {
        ReadOnlySpan<CellMaterial> kinds = _body.Materials.Kinds;
        int[] kindAt = _body.Materials.KindAt;
        int known = MaterialMap.Outside;
        double leastBulk = _body.Tuning.LeastCoarseBulk;
        double softenedBulk = _body.Tuning.SoftenedCoarseBulk;
        NodeMaterial unit = default;
        foreach ((Index3 cell, int place, int entry) in _body.Cells.Owned)
        {
            if (kindAt[place] != known)
            {
                known = kindAt[place];
                unit = NodeMaterial.Of(kinds[kindAt[place]], _body.Units, leastBulk, softenedBulk);
            }

            if (aggregates[entry] >= 0)
            {
                double volume = _body.Sizes.Volume(cell);
                sums[aggregates[entry]].Add(unit, volume);
            }
        }
    }

    public override void AddEdge(int edge, in Vec3 about, ref Spring sum)
    {
        Face* face = FaceOf(edge);
        Vec3 centre = Positions[Edges[edge].From] - about + Vec3.Along(Edges[edge].Side >> 1, face->Reach);
        Vector3 k = face->Translation;
        Vector3 turning = face->Rotation;
        sum.AddFace(new Vec3(k.X, k.Y, k.Z), new Vec3(turning.X, turning.Y, turning.Z), centre);
    }

    private int Connect()
    {
        CellBox owned = _body.Block.Owned;
        Span<int> strides = [_body.Block.Strides.X, _body.Block.Strides.Y, _body.Block.Strides.Z];
        int[] entryAt = _body.Cells.EntryAt;
        int[] kindAt = _body.Materials.KindAt;
        Latest* latest = stackalloc Latest[3];
        int count = 0;
        foreach ((Index3 cell, int place, int entry) in _body.Cells.SolidIn(owned))
        {
            Vec3 half = new(_body.Sizes.HalfWidth(0, cell.X), _body.Sizes.HalfWidth(1, cell.Y), _body.Sizes.HalfWidth(2, cell.Z));
            bool mayBeHeld = _body.Boundary.SidesAt[place] != 0;
            for (int d = 0; d < 3; d++)
            {
                int at = cell[d];
                int above = place + strides[d];
                if (at == owned.Start[d] || (mayBeHeld && entryAt[place - strides[d]] < 0))
                {
                    count += ConnectOutwards(cell, entry, Sides.Of(d, false), count);
                }

                if (at == owned.End[d] - 1 || (mayBeHeld && entryAt[above] < 0))
                {
                    count += ConnectOutwards(cell, entry, Sides.Of(d, true), count);
                }
                else if (entryAt[above] is >= 0 and int other)
                {
                    Latest* last = latest + d;
                    int lowerKind = kindAt[place];
                    int upperKind = kindAt[above];
                    double farHalf = _body.Sizes.HalfWidth(d, at + 1);
                    if (_hasMeanTilts || _hasNecks || last->LowerKind != lowerKind || last->UpperKind != upperKind
                        || last->FarHalf != farHalf || last->Half.X != half.X || last->Half.Y != half.Y || last->Half.Z != half.Z)
                    {
                        *last = new Latest(lowerKind, upperKind, farHalf, half, _distinctFaces);
                        AddFace(cell, Sides.Of(d, true));
                    }

                    WriteEdge(count, entry, other, last->Face, EdgeKind.Inner, Sides.Of(d, true));
                    count++;
                }
            }
        }

        return count;
    }

    // To a ghost or to a support, if the face has either. Returns the number of edges that it adds.
    private int ConnectOutwards(Index3 cell, int entry, Side side, int edge)
    {
        int d = side.Axis();
        int other = _body.Cells.EntryOf(cell.Step(d, side.Sign()));
        if (other < 0 && _body.Boundary.Held(cell, side) == 0)
        {
            return 0;
        }

        EdgeKind kind = other < 0 ? EdgeKind.Ground : _body.Grid[d].Cells == 1 ? EdgeKind.Self : EdgeKind.Ghost;
        AddFace(cell, side);
        WriteEdge(edge, entry, other, _distinctFaces - 1, kind, side);
        return 1;
    }

    [MethodImpl(Inline)]
    private void WriteEdge(int edge, int from, int to, int face, EdgeKind kind, Side side)
    {
        _faceOfEdge[edge] = face;
        float weight = (_faces[face].Translation.X + _faces[face].Translation.Y + _faces[face].Translation.Z) * (1f / 3);
        Edges[edge] = new Edge(from, to, weight, weight * _faces[face].Gyration, kind, (byte)side);
    }

    private void AddFace(Index3 cell, Side side)
    {
        FaceSprings springs = FaceSprings.Of(_body, cell, side);
        if (_hasMeanTilts)
        {
            springs = MeanTilts.AddTo(springs, _body, cell, side);
        }

        if (_hasNecks && _body.Cells.EntryOf(cell.Step(side.Axis(), side.Sign())) >= 0)
        {
            springs = Necks.Loosen(springs, _body, cell, side);
        }

        int d = side.Axis(), s = (d + 1) % 3, t = (d + 2) % 3;
        double depth = 2 * Math.Min(_body.Sizes.HalfWidth(s, cell[s]), _body.Sizes.HalfWidth(t, cell[t]));
        float reach = (float)(side.Sign() * _body.Sizes.HalfWidth(d, cell[d]));
        float gyration = (float)(depth * depth / 12);
        _faces[_distinctFaces++] = new Face(Round(springs.Translation), Round(springs.Rotation), reach, gyration);

        static Vector3 Round(Vec3 v) => new((float)v.X, (float)v.Y, (float)v.Z);
    }

    /// <param name="Reach">From the centre of the edge's first cell to the face, along its normal.</param>
    /// <param name="Gyration">The square of the face's least radius of gyration.</param>
    internal readonly record struct Face(Vector3 Translation, Vector3 Rotation, float Reach, float Gyration);

    /// <summary>The latest face along an axis, and all that it depends on.</summary>
    private readonly record struct Latest(int LowerKind, int UpperKind, double FarHalf, Vec3 Half, int Face);
}
