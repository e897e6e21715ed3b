using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.Reports;

/// <summary>Pictures that need no solution: a model's surface from two sides, and slices through its materials.</summary>
internal static class ModelFigures
{
    private const int ViewWidth = 490;

    // Paul Tol's "light" and "muted" schemes.
    private static readonly int[] Colours = [
        0x77AADD, 0xEE8866, 0xEEDD88, 0x44BB99, 0xFFAABB, 0xBBCC33, 0x99DDFF, 0xAA4499, 0x117733, 0x882255, 0x332288, 0x999933];

    /// <summary>Collective. Returns the report's cards on rank 0, and null on the others.</summary>
    /// <param name="withSupports">False for a microstructure, whose boundary conditions are not the user's.</param>
    /// <param name="property">By entry: what to show in place of Young's modulus.</param>
    public static Html? Draw(Body body, bool withSupports, (string Name, double[] Values)? property = null)
    {
        var drawn = DrawnBody.Of(body);
        Holding[] holdings = Holdings(drawn, body.Problem.Materials.Count);
        List<Tab> tabs = [MaterialTab(drawn, body.Problem.Materials, holdings)];
        if (PropertyTab(drawn, property ?? ("Young's modulus along x", Moduli(body))) is { } varying)
        {
            // Grains and grey values are one entry in the list of materials, and only this tab tells them apart.
            tabs.Insert(Array.FindAll(holdings, holding => holding.Cells > 0).Length == 1 ? 0 : 1, varying);
        }

        Tab[] supports = withSupports ? [FaceRoles.TabOf(body)] : [];
        if (withSupports && body.Problem.Flow is { } flow)
        {
            supports = [.. supports, FaceRoles.TabOfFluid(body, flow.Boundaries)];
        }

        var html = new Html();
        var shape = new DrawnShape(drawn);
        var camera = Camera.Above(shape.Size, fromUpperX: true, fromUpperY: false);
        var views = new PictureRow(
            "", "views", new SurfaceView(drawn, shape, camera, ViewWidth, "from above"),
            new SurfaceView(drawn, shape, camera.Opposite(), ViewWidth, "from below and behind"));
        string title = withSupports ? "Model" : "Microstructure";
        FigureCard.Add(html, drawn, title, [views], [.. supports, .. tabs], SurfaceView.Describe(drawn, shape));

        bool hasInnerFaces = body.World.Any(body.Boundary.Owned.Any(
            face => body.Grid.Box.Contains(face.Cell.Step(face.Side.Axis(), face.Side.Sign()))));
        hasInnerFaces |= body.Problem.Flow?.Boundaries.Any(rule => !rule.Faces.IsOnSideOnly) ?? false;
        FigureCard.Add(html, drawn, "Slices", Slices(drawn, holdings), [.. tabs, .. hasInnerFaces ? supports : []]);
        return body.World.Rank == 0 ? html : null;
    }

    // A small inclusion or a reservoir would be missed by the middle.
    private static PictureRow[] Slices(DrawnBody body, Holding[] holdings)
    {
        PictureRow middle = Slice.Through(body, "through the middle", body.Middle, marked: false);
        Holding[] used = Array.FindAll(holdings, holding => holding.Cells > 0);
        Holding rarest = used.MinBy(holding => holding.Cells)!;
        Index3 cell = body.Nearest(rarest.Centre, body.Materials, rarest.Material, rarest.Material);
        string name = used.Length > 1 ? "through the rarest material" : "through the solid";
        return used.Length == 1 && !body.Cells.HasVoids ? [middle] : [Slice.Through(body, name, cell, marked: false), middle];
    }

    // Sums of indices are exact, so the centres do not depend on the ranks.
    private static Holding[] Holdings(DrawnBody body, int materials)
    {
        long[] sums = new long[4 * materials];
        foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
        {
            int first = 4 * (int)body.Materials[entry];
            sums[first + 3]++;
            for (int axis = 0; axis < 3; axis++)
            {
                sums[first + axis] += cell[axis];
            }
        }

        body.World.AllReduce(sums, Reduction.Sum);
        var holdings = new Holding[materials];
        for (int material = 0; material < materials; material++)
        {
            long cells = sums[4 * material + 3];
            var centre = Index3.Of(axis => (int)(sums[4 * material + axis] / Math.Max(cells, 1)));
            holdings[material] = new Holding(material, cells, centre);
        }

        return holdings;
    }

    private static Tab MaterialTab(DrawnBody body, IReadOnlyList<Material> materials, Holding[] holdings)
    {
        string?[] names = Array.ConvertAll(holdings, holding => holding.Cells == 0
            ? null
            : materials[holding.Material].Name ?? FormattableString.Invariant($"material {holding.Material}"));
        return new Tab("materials", (entry, _) => body.Materials[entry], _ => new NamedColours(Colours, names));
    }

    private static double[] Moduli(Body body)
    {
        double[] moduli = new double[body.Cells.Count];
        foreach ((_, int place, int entry) in body.Cells.Owned)
        {
            moduli[entry] = 1 / body.Materials.At(place).Normal(0);
        }

        return moduli;
    }

    // Null if all cells have the same.
    private static Tab? PropertyTab(DrawnBody drawn, (string Name, double[] Values) property)
    {
        ValueRange range = CellExtremes.Range(drawn, property.Values);
        double noise = 1e-9 * range.Reach;
        return range.Width > noise
            ? new Tab(property.Name, (entry, _) => property.Values[entry], values => new ColourScale(values, noise))
            : null;
    }

    // How many cells a material has, and their mean index.
    private sealed record Holding(int Material, long Cells, Index3 Centre);
}
