using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Problems;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Stencils;

/// <summary>Cells of a block's outermost layer on one side, but not on its edges, and the rows that they share.</summary>
internal sealed record SideStencil(Side Side, CellBox Cells, CellRows Rows, bool TouchesGhosts);

/// <summary>
/// The rows of A that many cells share, in a block without voids on a uniform grid: those inside each material, and those on
/// each band of a side that is of one material and is held alike.
/// </summary>
/// <param name="Labels">By entry: the key in <paramref name="Rows"/> of a cell that has those rows; zero on the sides.</param>
internal sealed record BlockStencils(byte[] Labels, IReadOnlyDictionary<byte, CellRows> Rows, IReadOnlyList<SideStencil> Sides)
{
    // In a smaller block, or with a smaller share of such cells, the vertex kernel would still have most of the work.
    private const int FewestCells = 16;
    private const double LeastShare = 0.4;
    private const int FewestLines = 4;

    /// <summary>Null if too few of this rank's cells are alike.</summary>
    public static BlockStencils? Of<TLanes>(VertexElimination<TLanes> elimination)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        Body body = elimination.Body;
        if (body.HasSprings || elimination.IsSoftened || !IsRegular(body))
        {
            return null;
        }

        byte[] labels = UniformRegions.Label(body);
        if (labels.AsSpan().Count((byte)0) > (1 - LeastShare) * labels.Length)
        {
            return null;
        }

        using var scratch = new Arena();
        var matrix = new VertexMatrix<TLanes>(body, scratch);
        (CellBox owned, CellBox inside) = (body.Block.Owned, body.Block.Inside);
        var interior = new CellBox(owned.Start + new Index3(1, 1, 1), owned.End - new Index3(1, 1, 1));
        var sides = new List<SideStencil>();
        foreach (Side side in Geometry.Sides.All)
        {
            CellBox cells = interior.Layer(side).Step(side.Axis(), side.Sign());
            bool touchesGhosts = inside.Contains(cells.Start.Step(side.Axis(), side.Sign()));
            foreach (CellBox band in Bands(body, labels, side, cells))
            {
                sides.Add(new SideStencil(side, band, CellRows.Of(band.Start, elimination, matrix), touchesGhosts));
            }
        }

        ClearOutside(interior, body, labels);
        var rows = new Dictionary<byte, CellRows>();
        for (byte label = 1; label <= UniformRegions.MostMaterials; label++)
        {
            if (labels.AsSpan().IndexOf(label) is >= 0 and int entry)
            {
                rows[label] = CellRows.Of(inside.At(entry), elimination, matrix);
            }
        }

        return new BlockStencils(labels, rows, sides);
    }

    /// <summary>
    /// Whether stencils may define the solution, and not only the preconditioner. Rounding their entries puts a small net force
    /// on cells that turn. A body of length L and thickness H, with cells of width h, feels 1e-15 (L/h)(L/H)² of its load.
    /// </summary>
    public static bool AreAccurateFor(Body body)
    {
        double[] lengths = [body.Grid.X.Length, body.Grid.Y.Length, body.Grid.Z.Length];
        double longest = lengths.Max(), slenderness = longest / lengths.Min();
        double cells = longest / Enumerable.Range(0, 3).Min(d => body.Grid[d].Widths[0]);
        return cells * slenderness * slenderness * Math.Min(body.Contrast, UniformRegions.MostStiffnessRatio) <= 1e7;
    }

    private static bool IsRegular(Body body)
    {
        Index3 size = body.Block.Owned.Size;
        bool isRegular = Math.Min(size.X, Math.Min(size.Y, size.Z)) >= FewestCells && body.Count == body.Block.Inside.Count
            && body.Problem is not { Method: Method.Msmfe0, Coupling: RotationCoupling.Exact };
        for (int d = 0; d < 3 && isRegular; d++)
        {
            isRegular = !body.Grid[d].Widths.ContainsAnyExcept(body.Grid[d].Widths[0]);
        }

        return isRegular;
    }

    // The stretches of a side's whole lines whose cells are all alike. Layered ground has one for each layer.
    private static IEnumerable<CellBox> Bands(Body body, byte[] labels, Side side, CellBox cells)
    {
        int across = side.Axis() == 2 ? 1 : 2, along = 3 - across - side.Axis();
        for (int first = cells.Start[across], end; first < cells.End[across]; first = Math.Max(end, first + 1))
        {
            Index3 leader = cells.Start.With(across, first);
            (byte label, int held) = (labels[body.EntryOf(leader)], body.Boundary.Held(leader, side));
            bool IsOfLabel(int line) => Line(line, 0).All(cell => labels[body.EntryOf(cell)] == label);
            bool IsHeldAlike(int line) => Line(line, 1).All(cell => body.Boundary.Held(cell, side) == held);
            end = first;
            bool starts = label != 0 && IsHeldAlike(first - 1) && IsHeldAlike(first);
            while (starts && end < cells.End[across] && IsOfLabel(end) && IsHeldAlike(end + 1))
            {
                end++;
            }

            if (end - first >= FewestLines)
            {
                yield return new CellBox(leader, cells.End.With(across, end));
            }
        }

        IEnumerable<Index3> Line(int line, int margin) => new CellBox(
            cells.Start.With(across, line).Step(along, -margin), cells.End.With(across, line + 1).Step(along, margin)).Cells();
    }

    private static void ClearOutside(CellBox interior, Body body, byte[] labels)
    {
        int next = 0;
        foreach (Index3 start in interior.Layer(Side.XMinus).Cells())
        {
            labels.AsSpan(next..body.EntryOf(start)).Clear();
            next = body.EntryOf(start) + interior.Size.X;
        }

        labels.AsSpan(next).Clear();
    }
}
