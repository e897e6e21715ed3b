using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// As many consecutive vertices of the solid as a SIMD vector has lanes. Because vertices and cells are numbered in the
/// same order, the group's cells c, for each c, lie within one vector's length of each other, whatever the voids.
/// </summary>
internal sealed unsafe class VertexGroup
{
    private static readonly long[] InnerForces = TabulateInnerForces();

    private readonly MixedBody _body;
    private readonly int[][] _widthIndices = new int[3][];
    private readonly Dictionary<(int Earlier, int Face, Vec3 Give), int> _springSets = [];
    private readonly int _lowestPlace;
    private readonly Index3 _cells;

    public VertexGroup(MixedBody body, int lanes, Arena arena)
    {
        _body = body;
        Lanes = lanes;
        Vertices = arena.Take<Index3>(lanes);
        Entries = arena.Take<int>(8 * lanes);
        FirstEntries = arena.Take<int>(8);
        Signatures = arena.Take<VertexSignature>(lanes);
        _lowestPlace = body.Block.Padded.Offset(CellAt(default, 0));
        _cells = body.Grid.Cells;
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

    /// <summary>Whether a vertex on the surface has a cell with a boundary condition.</summary>
    public bool HasBoundaryFaces { get; private set; }

    /// <summary>Where the next group starts.</summary>
    public Index3 End { get; private set; }

    [MethodImpl(Inline)]
    public static Index3 CellAt(Index3 vertex, int c) =>
        new(vertex.X - 1 + (c & 1), vertex.Y - 1 + ((c >> 1) & 1), vertex.Z - 1 + (c >> 2));

    /// <summary>Becomes the group that starts at a vertex of the block, or at the next one that touches the solid.</summary>
    public void Load(Index3 start)
    {
        CellBox owned = _body.Block.Owned;
        (_, int alongY, int alongZ) = _body.Block.Strides;
        (int i, int j, int k) = start;
        Vector256<int> firsts = Vector256.Create(int.MaxValue);
        int count = 0;
        HasBoundaryFaces = false;
        fixed (int* entryAt = _body.Cells.EntryAt, kindAt = _body.Materials.KindAt)
        fixed (ushort* outerAt = _body.OuterCorners)
        {
            while (entryAt != null && k <= owned.End.Z && count < Lanes)
            {
                int place = _lowestPlace + i + alongY * j + alongZ * k;
                Vector256<int> entries = EightCells(entryAt + place, alongY, alongZ);
                Vector256<int> voids = entries >> 31;
                if (voids != Vector256<int>.AllBitsSet)
                {
                    // The group ends early if one of this vertex's cells lies beyond the vector that holds the others.
                    if (Vector256.GreaterThanAny((entries & ~voids) - firsts, Vector256.Create(Lanes - 1)))
                    {
                        break;
                    }

                    firsts = Vector256.Min(firsts, entries & Vector256.Create(int.MaxValue));
                    entries.Store(Entries + 8 * count);
                    (EightCells(kindAt + place, alongY, alongZ) & ~voids).Store(Signatures[count].Kinds);
                    EightCells(outerAt + place, alongY, alongZ).Store(Signatures[count].OuterCorners);
                    Describe(count, new Index3(i, j, k), voids != Vector256<int>.Zero);
                    count++;
                }

                i++;
                if (i > owned.End.X)
                {
                    i = owned.Start.X;
                    j++;
                    if (j > owned.End.Y)
                    {
                        j = owned.Start.Y;
                        k++;
                    }
                }
            }
        }

        // A cell that was solid in no lane gets -1.
        (firsts | Vector256.Equals(firsts, Vector256.Create(int.MaxValue))).Store(FirstEntries);
        Count = count;
        End = new Index3(i, j, k);
        for (int lane = count; lane < Lanes; lane++)
        {
            Signatures[lane] = default;
            Vector256<int>.AllBitsSet.Store(Entries + 8 * lane);
        }
    }

    public FactorForm Form()
    {
        const long AllFaces = (1L << Quarters.Faces) - 1;
        FactorForm form = FactorForm.Plain;
        for (VertexSignature* signature = Signatures; signature < Signatures + Count; signature++)
        {
            long normal = signature->Free & AllFaces;
            bool shearIsLikeNormal = signature->Free >> Quarters.Faces == (normal | (normal << Quarters.Faces));
            if (!shearIsLikeNormal || signature->SpringSupports != 0)
            {
                form = FactorForm.PartlyHeld;
            }
        }

        ReadOnlySpan<CellMaterial> kinds = _body.Kinds;
        for (int lane = 0; lane < Count && _body.Materials.HasAnisotropicCells; lane++)
        {
            for (int c = 0; c < 8; c++)
            {
                ref readonly CellMaterial material = ref kinds[Signatures[lane].Kinds[c]];
                if (material.Voigt is null)
                {
                    continue;
                }

                // The scaled method's moment arms would differ between the two tangents of a face.
                if (material.IsCoupled || _body.Method.ScalesRotation)
                {
                    return FactorForm.Anisotropic;
                }

                form = FactorForm.Orthotropic;
            }
        }

        return form;
    }

    /// <summary>For a quarter face with just one solid cell: that cell, and which of its faces it is.</summary>
    [MethodImpl(Inline)]
    public bool IsSurface(int lane, int face, out Index3 cell, out Side side)
    {
        bool lowerIsSolid = Entries[8 * lane + Quarters.LowerCell(face)] >= 0;
        cell = CellAt(Vertices[lane], lowerIsSolid ? Quarters.LowerCell(face) : Quarters.UpperCell(face));
        side = Sides.Of(face >> 2, lowerIsSolid);
        return lowerIsSolid != Entries[8 * lane + Quarters.UpperCell(face)] >= 0;
    }

    [MethodImpl(Inline)]
    public bool IsOnSide(int lane, Side side) =>
        Vertices[lane][side.Axis()] == (side.IsUpper() ? _cells[side.Axis()] : 0);

    [MethodImpl(Inline)]
    private static Vector256<int> EightCells(int* lowest, int alongY, int alongZ) =>
        Vector256.Create(
            *(long*)lowest, *(long*)(lowest + alongY), *(long*)(lowest + alongZ), *(long*)(lowest + alongY + alongZ)).AsInt32();

    [MethodImpl(Inline)]
    private static Vector128<ushort> EightCells(ushort* lowest, int alongY, int alongZ) =>
        Vector128.Create(
            *(int*)lowest, *(int*)(lowest + alongY), *(int*)(lowest + alongZ), *(int*)(lowest + alongY + alongZ)).AsUInt16();

    // The forces on the faces between two solid cells, for each set of solid cells.
    private static long[] TabulateInnerForces()
    {
        long[] forces = new long[256];
        for (int face = 0; face < Quarters.Faces; face++)
        {
            int both = (1 << Quarters.LowerCell(face)) | (1 << Quarters.UpperCell(face));
            long onFace = (1L | (1L << Quarters.Faces) | (1L << (2 * Quarters.Faces))) << face;
            for (int solid = 0; solid < forces.Length; solid++)
            {
                forces[solid] |= (solid & both) == both ? onFace : 0;
            }
        }

        return forces;
    }

    [MethodImpl(Inline)]
    private void Describe(int lane, Index3 vertex, bool isOnSurface)
    {
        VertexSignature* signature = Signatures + lane;
        Vertices[lane] = vertex;
        signature->Widths[0] = _widthIndices[0][vertex.X];
        signature->Widths[1] = _widthIndices[1][vertex.Y];
        signature->Widths[2] = _widthIndices[2][vertex.Z];
        signature->Free = (1L << Quarters.Forces) - 1;
        signature->SpringSupports = 0;
        if (isOnSurface)
        {
            DescribeSurface(lane);
        }
    }

    private void DescribeSurface(int lane)
    {
        int* entries = Entries + 8 * lane;
        int solid = 0;
        for (int c = 0; c < 8; c++)
        {
            solid |= entries[c] < 0 ? 0 : 1 << c;
        }

        Signatures[lane].Free = InnerForces[solid];
        if (AnyCellHasBoundaryFaces(Vertices[lane]))
        {
            HasBoundaryFaces = true;
            DescribeSupports(lane);
        }
    }

    private bool AnyCellHasBoundaryFaces(Index3 vertex)
    {
        (_, int alongY, int alongZ) = _body.Block.Strides;
        byte[] sides = _body.Boundary.SidesAt;
        int below = _lowestPlace + vertex.X + alongY * vertex.Y + alongZ * vertex.Z;
        int above = below + alongZ;
        return (sides[below] | sides[below + 1] | sides[below + alongY] | sides[below + alongY + 1]
            | sides[above] | sides[above + 1] | sides[above + alongY] | sides[above + alongY + 1]) != 0;
    }

    // A support may react with any force in the directions that it holds.
    private void DescribeSupports(int lane)
    {
        VertexSignature* signature = Signatures + lane;
        for (int face = 0; face < Quarters.Faces; face++)
        {
            int number = IsSurface(lane, face, out Index3 cell, out Side side) ? _body.Boundary.NumberOf(cell, side) : -1;
            if (number < 0)
            {
                continue;
            }

            ref BoundaryFace support = ref _body.Boundary.Faces[number];
            for (int i = 0; i < 3; i++)
            {
                signature->Free |= (long)Quarters.Bit(support.Held, i) << Quarters.Force(face, i);
            }

            if (support.Fixed != support.Held)
            {
                (int, int, Vec3) set = (signature->SpringSupports, face, support.Give);
                _springSets.TryAdd(set, _springSets.Count + 1);
                signature->SpringSupports = _springSets[set];
            }
        }
    }

    // By node: an index that neighbouring nodes share if their pairs of cell widths are equal.
    private int[] IndexWidths(int axis)
    {
        int[] indices = new int[_body.Grid[axis].Cells + 1];
        for (int node = 1; node < indices.Length; node++)
        {
            double below = _body.Sizes.HalfWidth(axis, node - 2);
            double middle = _body.Sizes.HalfWidth(axis, node - 1);
            double above = _body.Sizes.HalfWidth(axis, node);
            indices[node] = below == middle && middle == above ? indices[node - 1] : node;
        }

        return indices;
    }
}
