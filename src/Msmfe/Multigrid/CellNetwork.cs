using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>The finest network: a node for each entry of the body, and an edge for each face.</summary>
internal sealed unsafe class CellNetwork : SpringNetwork
{
    private readonly Body _body;
    private readonly double[][] _centres = new double[3][];

    // By edge. Runs of equal faces share one.
    private readonly Face** _faces;

    public CellNetwork(Body body, Arena arena)
        : base(new RankLayout(body.World, body.Block.Partition.Blocks, Lengths(body), Periodic(body)))
    {
        (_body, Count) = (body, body.Count);
        for (int d = 0; d < 3; d++)
        {
            _centres[d] = new double[body.Grid[d].Cells + 2];
            _centres[d][0] = -body.HalfWidth(d, -1);
            for (int cell = 0; cell <= body.Grid[d].Cells; cell++)
            {
                _centres[d][cell + 1] = _centres[d][cell] + body.HalfWidth(d, cell - 1) + body.HalfWidth(d, cell);
            }
        }

        Positions = arena.Take<Vec3>(Count);
        foreach ((Index3 cell, _, int entry) in body.SolidIn(body.Block.Padded))
        {
            Positions[entry] = new Vec3(_centres[0][cell.X + 1], _centres[1][cell.Y + 1], _centres[2][cell.Z + 1]);
        }

        Index3 size = body.Block.Owned.Size;
        long most = 3L * Count + (long)size.X * size.Y + (long)size.Y * size.Z + (long)size.X * size.Z;
        Edges = arena.Take<Edge>(most);
        _faces = (Face**)arena.Take<nint>(most);
        EdgeCount = Connect(arena);
    }

    public override Halo Halo => _body.Halo;

    [MethodImpl(Inline)]
    public ref readonly FaceSprings SpringsOf(int edge) => ref _faces[edge]->Springs;

    /// <summary>From the centre of the edge's first cell to that of its face.</summary>
    [MethodImpl(Inline)]
    public Vec3 ArmOf(int edge) => _faces[edge]->Centre;

    public override void SumMatter(int* aggregates, Matter* sums)
    {
        ReadOnlySpan<CellMaterial> kinds = _body.Materials.Kinds;
        int[] kindAt = _body.Materials.KindAt;
        (int known, Matter unit) = (MaterialMap.Outside, default);
        foreach ((Index3 cell, int place, int entry) in _body.SolidIn(_body.Block.Owned))
        {
            if (kindAt[place] != known)
            {
                (known, unit) = (kindAt[place], Matter.Of(kinds[kindAt[place]], _body.Units));
            }

            if (aggregates[entry] >= 0)
            {
                sums[aggregates[entry]].Add(unit, 8 * _body.HalfWidth(0, cell.X) * _body.HalfWidth(1, cell.Y) * _body.HalfWidth(2, cell.Z));
            }
        }
    }

    public override void AddStiffness(int edge, Vec3 about, ref Spring sum) =>
        sum.Add(_faces[edge]->Springs, Positions[Edges[edge].From] + _faces[edge]->Centre - about);

    private static Vec3 Lengths(Body body) => 1 / body.Units.Length * new Vec3(body.Grid.X.Length, body.Grid.Y.Length, body.Grid.Z.Length);

    private static Index3 Periodic(Body body) => Index3.Of(d => body.Grid[d].IsPeriodic ? 1 : 0);

    private int Connect(Arena arena)
    {
        CellBox owned = _body.Block.Owned;
        Span<int> strides = [_body.Block.Strides.X, _body.Block.Strides.Y, _body.Block.Strides.Z];
        (int[] entryAt, int[] kindAt, byte[] thin) = (_body.EntryAt, _body.Materials.KindAt, _body.ThinAxes);
        var lastKeys = new (int, int, int, double, double, double, double)[3];
        Face** last = stackalloc Face*[3];
        int count = 0;
        foreach ((Index3 cell, int place, int entry) in _body.SolidIn(owned))
        {
            Vec3 half = new(_body.HalfWidth(0, cell.X), _body.HalfWidth(1, cell.Y), _body.HalfWidth(2, cell.Z));
            for (int d = 0; d < 3; d++)
            {
                int at = cell[d], above = place + strides[d];
                if (at == owned.Start[d])
                {
                    ConnectAcrossRim(cell, entry, Sides.Of(d, false), arena, ref count);
                }

                if (at == owned.End[d] - 1)
                {
                    ConnectAcrossRim(cell, entry, Sides.Of(d, true), arena, ref count);
                }
                else if (entryAt[above] >= 0)
                {
                    var key = (kindAt[place], kindAt[above], thin[entry] | thin[entryAt[above]], half.X, half.Y, half.Z, _body.HalfWidth(d, at + 1));
                    ref var known = ref lastKeys[d];
                    if (key != known)
                    {
                        known = key;
                        last[d] = NewFace(FaceSprings.Between(_body, cell, d), cell, Sides.Of(d, true), arena);
                    }

                    _faces[count] = last[d];
                    Edges[count++] = new Edge(entry, entryAt[above], last[d]->Weight, last[d]->Bending, EdgeKind.Inner, 0);
                }
            }
        }

        return count;
    }

    private void ConnectAcrossRim(Index3 cell, int entry, Side side, Arena arena, ref int count)
    {
        int d = side.Axis(), other = _body.EntryOf(cell.Step(d, side.Sign()));
        if (other < 0 && _body.Boundary.Held(cell, side) == 0)
        {
            return;
        }

        FaceSprings springs = other < 0
            ? FaceSprings.ToSupport(_body, cell, side)
            : FaceSprings.Between(_body, side.IsUpper() ? cell : cell.Step(d, -1), d);
        EdgeKind kind = other < 0 ? EdgeKind.Ground : _body.Grid[d].Cells == 1 ? EdgeKind.Self : EdgeKind.Ghost;
        _faces[count] = NewFace(springs, cell, side, arena);
        Edges[count] = new Edge(entry, other, _faces[count]->Weight, _faces[count]->Bending, kind, (byte)side);
        count++;
    }

    private Face* NewFace(FaceSprings springs, Index3 cell, Side side, Arena arena)
    {
        int d = side.Axis();
        Vec3 k = springs.Translation;
        Face* face = arena.Take<Face>(1);
        face->Springs = springs;
        face->Centre = Vec3.Along(d, side.Sign() * _body.HalfWidth(d, cell[d]));
        face->Weight = (float)((k.X + k.Y + k.Z) / 3);
        double depth = 2 * Math.Min(_body.HalfWidth((d + 1) % 3, cell[(d + 1) % 3]), _body.HalfWidth((d + 2) % 3, cell[(d + 2) % 3]));
        face->Bending = (float)(face->Weight * depth * depth / 12);
        return face;
    }

    private struct Face
    {
        public FaceSprings Springs;

        /// <summary>From the centre of the edge's first cell.</summary>
        public Vec3 Centre;
        public float Weight;
        public float Bending;
    }
}
