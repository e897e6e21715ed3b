using System.Runtime.InteropServices;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>
/// The rows of A that many cells share, in a block without voids on a uniform grid: those inside each material, and those on
/// each band of a side that is of one material and is held alike.
/// </summary>
/// <param name="Labels">By entry: the key in <paramref name="Rows"/> of a cell that has those rows; zero on the sides.</param>
internal sealed record BlockStencils(
    MixedBody Body, byte[] Labels, Dictionary<int, CellRows> Rows, IReadOnlyList<SideStencil> Sides)
{
    /// <summary>Null if too few of this rank's cells are alike.</summary>
    public static BlockStencils? Of<TLanes>(VertexElimination<TLanes> elimination)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        MixedBody body = elimination.Body;
        if (elimination.IsSoftened || !IsRegular(body))
        {
            return null;
        }

        byte[] labels = UniformRegions.Label(body);
        if (labels.AsSpan().Count((byte)0) > (1 - body.Tuning.LeastStencilShare) * labels.Length)
        {
            return null;
        }

        using var scratch = new Arena();
        var matrix = new VertexMatrix<TLanes>(body, scratch);
        CellBox interior = SideStencil.Interior(body);
        byte[] interiorLabels = (byte[])labels.Clone();
        ClearOutside(interior, body.Cells, interiorLabels);
        var rows = new Dictionary<int, CellRows>();
        for (byte label = 1; label <= UniformRegions.MostMaterials; label++)
        {
            if (interiorLabels.AsSpan().IndexOf(label) is >= 0 and int entry)
            {
                rows[label] = CellRows.Of(body.Block.Inside.At(entry), elimination, matrix);
            }
        }

        var sides = new List<SideStencil>();
        foreach (Side side in Core.Mesh.Sides.All)
        {
            foreach (CellBox band in SideStencil.Bands(body, labels, side, interior))
            {
                bool touchesGhosts = body.Block.Inside.Contains(band.Start.Step(side.Axis(), side.Sign()));
                var stencil = new SideStencil(side, band, CellRows.Of(band.Start, elimination, matrix), touchesGhosts);
                sides.Add(WithSecondLayer(stencil));
            }
        }

        return new BlockStencils(body, interiorLabels, rows, sides);

        SideStencil WithSecondLayer(SideStencil stencil)
        {
            CellBox second = stencil.Cells.Step(stencil.Side.Axis(), -stencil.Side.Sign());
            byte label = labels[body.Cells.EntryOf(second.Start)];
            if (interior.Contains(second.Start) || !rows.TryGetValue(label, out CellRows? plain)
                || !SideStencil.AllHave(label, second, body.Cells, labels))
            {
                return stencil;
            }

            foreach ((_, _, int entry) in body.Cells.SolidIn(second))
            {
                interiorLabels[entry] = label;
            }

            return stencil with { SecondLayer = CellRows.Of(second.Start, elimination, matrix).Less(plain, stencil.Side) };
        }
    }

    /// <summary>
    /// Whether stencils may define the solution, and not only the preconditioner. Rounding their coefficients puts a small net
    /// force on cells that turn. A body of length L and thickness H, with cells of width h, feels 1e-15 (L/h)(L/H)² of
    /// its load.
    /// </summary>
    public static bool AreAccurateFor(MixedBody body)
    {
        Grid grid = body.Grid;
        double longest = grid.Lengths.Max();
        double slenderness = longest / grid.Lengths.Min();
        double cells = longest / grid.Widths(default).Min();
        double contrast = Math.Min(body.Materials.Contrast, body.Tuning.MostStencilStiffnessRatio);
        return cells * slenderness * slenderness * contrast <= body.Tuning.MostStencilErrorGrowth;
    }

    private static bool IsRegular(MixedBody body)
    {
        Index3 size = body.Block.Owned.Size;
        bool isLarge = size.Min() >= body.Tuning.FewestCellsForStencils;
        bool hasVoids = body.Cells.Count != body.Block.Inside.Count;
        return isLarge && !hasVoids && !body.Method.CouplesExactly && IsUniform(0) && IsUniform(1) && IsUniform(2);

        bool IsUniform(int axis)
        {
            ReadOnlySpan<double> widths = body.Grid[axis].Widths;
            return MemoryMarshal.AsBytes(widths[1..]).SequenceEqual(MemoryMarshal.AsBytes(widths[..^1]));
        }
    }

    private static void ClearOutside(CellBox interior, CellNumbering cells, byte[] labels)
    {
        int next = 0;
        foreach (Index3 start in interior.Layer(Side.XMinus).Cells())
        {
            labels.AsSpan(next..cells.EntryOf(start)).Clear();
            next = cells.EntryOf(start) + interior.Size.X;
        }

        labels.AsSpan(next).Clear();
    }
}
