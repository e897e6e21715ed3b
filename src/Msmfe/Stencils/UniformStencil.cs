using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Problems;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Stencils;

/// <summary>The cells of a block's outermost layer on one side, less those on its edges, and the rows that they share.</summary>
internal sealed record SideStencil(Side Side, CellBox Cells, CellRows Rows, bool TouchesGhosts);

/// <summary>
/// A on a block of one isotropic material on a uniform grid. All its interior cells have the same rows, and so have those
/// on any side that is held alike all over.
/// </summary>
/// <param name="Interior">All cells but the outermost.</param>
internal sealed record UniformStencil(CellBox Interior, CellRows Rows, IReadOnlyList<SideStencil> Sides)
{
    // In a smaller block the edges, which the vertex kernel must do, are most of the work.
    private const int FewestCells = 16;

    /// <summary>Null if this rank's cells are not all alike.</summary>
    public static UniformStencil? Of<TLanes>(VertexElimination<TLanes> elimination)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        Body body = elimination.Body;
        if (elimination.IsSoftened || !IsUniform(body))
        {
            return null;
        }

        using var scratch = new Arena();
        var matrix = new VertexMatrix<TLanes>(body, scratch);
        CellBox owned = body.Block.Owned, interior = new(owned.Start + new Index3(1, 1, 1), owned.End - new Index3(1, 1, 1));
        var sides = new List<SideStencil>();
        foreach (Side side in Geometry.Sides.All)
        {
            CellBox layer = owned.Layer(side), cells = interior.Layer(side).Step(side.Axis(), side.Sign());
            int held = body.Boundary.Held(layer.Start, side);
            if (layer.Cells().All(cell => body.Boundary.Held(cell, side) == held))
            {
                bool touchesGhosts = body.Block.Inside.Contains(cells.Start.Step(side.Axis(), side.Sign()));
                sides.Add(new SideStencil(side, cells, CellRows.Of(cells.Start, elimination, matrix), touchesGhosts));
            }
        }

        return new UniformStencil(interior, CellRows.Of(interior.Start, elimination, matrix), sides);
    }

    private static bool IsUniform(Body body)
    {
        Index3 size = body.Block.Owned.Size;
        ReadOnlySpan<CellMaterial> kinds = body.Materials.Kinds;
        bool isUniform = Math.Min(size.X, Math.Min(size.Y, size.Z)) >= FewestCells && body.Count == body.Block.Inside.Count
            && kinds.Length == 2 && kinds[1].Voigt is null
            && body.Problem is not { Method: Method.Msmfe0, Coupling: RotationCoupling.Exact };
        for (int d = 0; d < 3 && isUniform; d++)
        {
            isUniform = !body.Grid[d].Widths.ContainsAnyExcept(body.Grid[d].Widths[0]);
        }

        return isUniform;
    }
}
