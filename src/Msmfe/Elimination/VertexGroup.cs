using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Runtime;

namespace Msmfe.Elimination;

/// <summary>All that a vertex's problem depends on. Vertices with equal signatures share a factorization.</summary>
internal unsafe struct VertexSignature
{
    /// <summary>Of each cell's material; <see cref="MaterialMap.Outside"/> for a cell that is not solid.</summary>
    public fixed int Kinds[8];

    /// <summary>A bit for each of the 36 forces that no traction prescribes.</summary>
    public long Free;

    /// <summary>Along each axis, an index of the distinct pairs of cell widths.</summary>
    public fixed int Widths[3];

    /// <summary>Three bits for each cell.</summary>
    public int ThinAxes;
}

/// <summary>
/// As many consecutive vertices of the solid as a SIMD vector has lanes. Because vertices and cells are numbered in the
/// same order, the group's cells c, for each c, lie within one vector's length of each other, whatever the voids.
/// </summary>
internal sealed unsafe class VertexGroup
{
    private readonly Body _body;
    private readonly int[][] _widthIndices = new int[3][];
    private readonly int* _offsets;

    public VertexGroup(Body body, int lanes, Arena arena)
    {
        (_body, Lanes) = (body, lanes);
        Vertices = arena.Take<Index3>(lanes);
        Entries = arena.Take<int>(8 * lanes);
        FirstEntries = arena.Take<int>(8);
        Signatures = arena.Take<VertexSignature>(lanes);
        _offsets = arena.Take<int>(8);
        for (int c = 0; c < 8; c++)
        {
            _offsets[c] = body.Block.Padded.Offset(CellAt(default, c));
        }

        for (int d = 0; d < 3; d++)
        {
            _widthIndices[d] = IndexWidths(d);
        }
    }

    public int Lanes { get; }

    /// <summary>The lanes in use. Zero past the last vertex.</summary>
    public int Count { get; private set; }

    public Index3* Vertices { get; }

    /// <summary>At <c>[8 * lane + c]</c>; -1 for a cell that is not solid.</summary>
    public int* Entries { get; }

    /// <summary>The lowest entry of each of the eight cells over the lanes; -1 if none is solid.</summary>
    public int* FirstEntries { get; }

    /// <summary>Zero in the lanes not in use.</summary>
    public VertexSignature* Signatures { get; }

    /// <summary>Where the next group starts.</summary>
    public Index3 End { get; private set; }

    [MethodImpl(Inline)]
    public static Index3 CellAt(Index3 vertex, int c) => new(vertex.X - 1 + (c & 1), vertex.Y - 1 + ((c >> 1) & 1), vertex.Z - 1 + (c >> 2));

    /// <summary>Becomes the group that starts at a vertex of the block, or at the next one that touches the solid.</summary>
    public void Load(Index3 start)
    {
        CellBox owned = _body.Block.Owned;
        Index3 strides = _body.Block.Strides;
        new Span<int>(FirstEntries, 8).Fill(-1);
        (int i, int j, int k) = start;
        Count = 0;
        fixed (int* entryAt = _body.EntryAt, kindAt = _body.Materials.KindAt)
        {
            while (entryAt != null && k <= owned.End.Z && Count < Lanes && TryAdd(new Index3(i, j, k), entryAt, kindAt, strides))
            {
                if (i++ == owned.End.X)
                {
                    (i, j, k) = j == owned.End.Y ? (owned.Start.X, owned.Start.Y, k + 1) : (owned.Start.X, j + 1, k);
                }
            }
        }

        End = new Index3(i, j, k);
        for (int lane = Count; lane < Lanes; lane++)
        {
            Signatures[lane] = default;
            new Span<int>(Entries + 8 * lane, 8).Fill(-1);
        }
    }

    /// <summary>For a quarter face with just one solid cell: that cell, and which of its faces it is.</summary>
    public bool IsSurface(int lane, int face, out Index3 cell, out Side side)
    {
        bool lowerIsSolid = Entries[8 * lane + Quarters.LowerCell(face)] >= 0;
        cell = CellAt(Vertices[lane], lowerIsSolid ? Quarters.LowerCell(face) : Quarters.UpperCell(face));
        side = Sides.Of(face >> 2, lowerIsSolid);
        return lowerIsSolid != Entries[8 * lane + Quarters.UpperCell(face)] >= 0;
    }

    [MethodImpl(Inline)]
    public bool IsOnSide(int lane, Side side) =>
        Vertices[lane][side.Axis()] == (side.IsUpper() ? _body.Grid[side.Axis()].Cells : 0);

    [MethodImpl(Inline)]
    private bool TryAdd(Index3 vertex, int* entryAt, int* kindAt, Index3 strides)
    {
        int place = vertex.X + strides.Y * vertex.Y + strides.Z * vertex.Z;
        int* entries = Entries + 8 * Count;
        int anyVoid = 0, allVoid = -1;
        for (int c = 0; c < 8; c++)
        {
            int entry = entries[c] = entryAt[place + _offsets[c]];
            (anyVoid, allVoid) = (anyVoid | entry, allVoid & entry);
            if (entry - FirstEntries[c] >= Lanes && FirstEntries[c] >= 0)
            {
                return false;
            }
        }

        if (allVoid < 0)
        {
            return true;
        }

        VertexSignature* signature = Signatures + Count;
        for (int c = 0; c < 8; c++)
        {
            signature->Kinds[c] = entries[c] < 0 ? MaterialMap.Outside : kindAt[place + _offsets[c]];
            FirstEntries[c] = FirstEntries[c] < 0 ? entries[c] : FirstEntries[c];
        }

        Vertices[Count] = vertex;
        signature->Widths[0] = _widthIndices[0][vertex.X];
        signature->Widths[1] = _widthIndices[1][vertex.Y];
        signature->Widths[2] = _widthIndices[2][vertex.Z];
        (signature->Free, signature->ThinAxes) = ((1L << Quarters.Forces) - 1, 0);
        if (anyVoid < 0)
        {
            DescribeSurface(Count);
        }

        Count++;
        return true;
    }

    private void DescribeSurface(int lane)
    {
        int* entries = Entries + 8 * lane;
        long free = 0;
        for (int face = 0; face < Quarters.Faces; face++)
        {
            if ((entries[Quarters.LowerCell(face)] | entries[Quarters.UpperCell(face)]) >= 0)
            {
                free |= (1L | (1L << Quarters.Faces) | (1L << (2 * Quarters.Faces))) << face;
            }
            else if (IsSurface(lane, face, out Index3 cell, out Side side) && IsOnSide(lane, side))
            {
                for (int i = 0, held = _body.Boundary.Held(cell, side); i < 3; i++)
                {
                    free |= (long)Quarters.Bit(held, i) << Quarters.Force(face, i);
                }
            }
        }

        Signatures[lane].Free = free;
        for (int c = 0; c < 8; c++)
        {
            Signatures[lane].ThinAxes |= entries[c] < 0 ? 0 : _body.ThinAxes[entries[c]] << (3 * c);
        }
    }

    private int[] IndexWidths(int axis)
    {
        int[] indices = new int[_body.Grid[axis].Cells + 1];
        for (int node = 1; node < indices.Length; node++)
        {
            double below = _body.HalfWidth(axis, node - 2), middle = _body.HalfWidth(axis, node - 1), above = _body.HalfWidth(axis, node);
            indices[node] = below == middle && middle == above ? indices[node - 1] : node;
        }

        return indices;
    }
}
