using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Lays the pressures out on the grid, for their preconditioner. Vertex (i, j, k) is the lowest corner of cell (i, j, k).
/// A "point" is one layer of one vertex, in an array over the owned vertices and one step around them.
/// </summary>
internal sealed class PressureSpace
{
    /// <summary>The point of a site that only pads, and the region of a point that has no pressure.</summary>
    public const int None = -1;

    private readonly BoxExchange _halo;
    private readonly double[] _members;

    /// <summary>Collective.</summary>
    /// <param name="ownedBy">Each rank's vertices.</param>
    /// <param name="periods">The cells along each periodic axis, else zero.</param>
    /// <param name="weightOf">A cell's <see cref="Cells"/>; asked of all that touch an owned vertex.</param>
    public PressureSpace(
        ICommunicator world, Func<int, CellBox> ownedBy, Index3 periods, PressureSite[] sites,
        Func<Index3, double> weightOf, Profiler profiler)
    {
        World = world;
        OwnedBy = ownedBy;
        Owned = ownedBy(world.Rank);
        Periods = periods;
        Sites = sites;
        Layers = 1 + (int)world.Max(sites.Length == 0 ? 0L : sites.Max(site => site.Layer));
        CellBox AroundOf(int rank) => ownedBy(rank).Grown(new Index3(1, 1, 1), new Index3(1, 1, 1));
        Cells = BoxArray.Over(AroundOf(world.Rank));
        foreach (Index3 cell in Owned.Grown(new Index3(1, 1, 1), default).Cells())
        {
            Cells[cell] = weightOf(cell);
        }

        PieceTraffic = profiler["solve/pressure/pieces"];
        ProfileEntry traffic = profiler["solve/pressure/halo"];
        _halo = new(world, traffic, rank => Layered(ownedBy(rank)), rank => Layered(AroundOf(rank)), Layered(periods));
        PointOf = Array.ConvertAll(sites, site => site.Cells == 0 ? None : Layers * Cells.Offset(site.Vertex) + site.Layer);
        OwnedSites = [.. Enumerable.Range(0, sites.Length)
            .Where(site => sites[site].Cells != 0 && Owned.Contains(sites[site].Vertex))];
        _members = new double[Points];
        foreach (int site in OwnedSites)
        {
            _members[PointOf[site]] = sites[site].Cells;
        }

        UpdateHalo(_members);
    }

    public MixedTuning Tuning { get; private init; } = MixedTuning.Default;

    public ICommunicator World { get; }

    /// <summary>Counts the messages of the sums over connected pieces.</summary>
    public ProfileEntry PieceTraffic { get; }

    public Func<int, CellBox> OwnedBy { get; }

    public CellBox Owned { get; }

    public Index3 Periods { get; }

    /// <summary>The grid, if MSMFE-0's rotation is coupled exactly; see <see cref="EdgeShare"/>.</summary>
    public Grid? ExactlyCoupled { get; private init; }

    public PressureSite[] Sites { get; }

    public int[] OwnedSites { get; }

    /// <summary>By site.</summary>
    public int[] PointOf { get; }

    /// <summary>The most pressures at any vertex of any rank.</summary>
    public int Layers { get; }

    public int Points => Layers * Cells.Values.Length;

    /// <summary>The face-mean form's w: a cell's volume over its softened modulus, if it is nearly incompressible.</summary>
    public BoxArray Cells { get; }

    /// <summary>Collective.</summary>
    public static PressureSpace Of(MixedBody body, PressureSite[] sites, Profiler profiler)
    {
        double modulus = body.Tuning.SoftenedModulus;
        double threshold = body.Grid.PressureThreshold();
        double WeightOf(Index3 cell) => body.Cells.EntryOf(cell) >= 0 && body.MaterialOf(cell).IsBelow(threshold)
            ? body.Sizes.Volume(cell) * body.Units.Modulus * body.MaterialOf(cell).Shear / modulus
            : 0;
        Index3 periods = Index3.Of(axis => body.Grid[axis].IsPeriodic ? body.Grid[axis].Cells : 0);
        CellBox OwnedBy(int rank) => VerticesOf(body.Grid, body.Block.Partition.BlockOf(rank));
        return new PressureSpace(body.World, OwnedBy, periods, sites, WeightOf, profiler)
        {
            Tuning = body.Tuning,
            ExactlyCoupled = body.Method.CouplesExactly ? body.Grid : null,
        };
    }

    /// <summary>A block's own vertices: the lowest corner of each cell, and those on the grid's upper sides.</summary>
    public static CellBox VerticesOf(Grid grid, CellBox cells) =>
        cells.Grown(default, Index3.Of(axis => cells.End[axis] == grid[axis].Cells && !grid[axis].IsPeriodic ? 1 : 0));

    /// <summary>The point whose pressure acts on a corner of a nearly incompressible cell.</summary>
    public int PointAt(Index3 cell, int corner)
    {
        int point = Layers * Cells.Offset(cell + Boxes.Corner(corner));
        while (Quarters.Bit((int)_members[point], 7 - corner) == 0)
        {
            point++;
        }

        return point;
    }

    /// <summary>
    /// Under the exact coupling, a pressure that twists across an axis turns a cell whose section is not square. That adds
    /// this share of w to the form, times the mean square of the pressure's means on the four edges along the axis.
    /// </summary>
    public double EdgeShare(Index3 cell, int axis)
    {
        if (ExactlyCoupled is not { } grid)
        {
            return 0;
        }

        double Width(int d) => grid[d].Widths[(cell[d] + 2 * grid[d].Cells) % grid[d].Cells];
        double ratio = Math.Pow(Width(Quarters.Next(axis)) / Width(Quarters.Previous(axis)), 2);
        return Tuning.TwistCompliance * (ratio - 1) * (ratio - 1) / (ratio * ratio + 1);
    }

    /// <summary>The part of the form's diagonal that the edges along an axis make.</summary>
    public double EdgeDiagonal(int site, int axis) => ExactlyCoupled is null ? 0 : SumOverCells(site, axis) / 16;

    /// <summary>
    /// The form's diagonal, without c. In each cell a vertex has a sixteenth of three of the six faces' squares.
    /// </summary>
    public double Diagonal(int site) =>
        SumOverCells(site, null) * 3 / (6 * 16) + EdgeDiagonal(site, 0) + EdgeDiagonal(site, 1) + EdgeDiagonal(site, 2);

    /// <summary>The c of the face-mean form.</summary>
    /// <param name="together">Whether all of a vertex's pressures are taken as one. Then this is the site's share of it.</param>
    public double Compliance(int site, bool together) =>
        (together ? Sites[site].RowSum : Sites[site].Compliance) + Tuning.LeastPressureCompliance * Diagonal(site);

    /// <summary>Collective. Copies each point's value from its owner.</summary>
    public void UpdateHalo(double[] points)
    {
        BoxArray array = BoxArray.Over(Layered(Cells.Box), points);
        _halo.Copy(array, array);
    }

    /// <summary>Collective. The smallest box that holds every pressure, and all of each periodic axis.</summary>
    public CellBox Bounds()
    {
        // The starts are negated, so that one maximum finds both ends.
        long[] reach = [int.MinValue, int.MinValue, int.MinValue, 0, 0, 0];
        foreach (int site in OwnedSites)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                reach[axis] = Math.Max(reach[axis], -Sites[site].Vertex[axis]);
                reach[3 + axis] = Math.Max(reach[3 + axis], Sites[site].Vertex[axis] + 1);
            }
        }

        World.AllReduce(reach, Reduction.Max);
        return new CellBox(
            Index3.Of(axis => Periods[axis] > 0 ? 0 : (int)-reach[axis]),
            Index3.Of(axis => Periods[axis] > 0 ? Periods[axis] : (int)reach[3 + axis]));
    }

    // Of w, or of its share for the edges along an axis.
    private double SumOverCells(int site, int? edges)
    {
        double sum = 0;
        for (int c = 0; c < 8; c++)
        {
            Index3 cell = VertexGroup.CellAt(Sites[site].Vertex, c);
            sum += Quarters.Bit(Sites[site].Cells, c) * Cells[cell] * (edges is { } axis ? EdgeShare(cell, axis) : 1);
        }

        return sum;
    }

    private Index3 Layered(Index3 vertex) => vertex with { X = Layers * vertex.X };

    private CellBox Layered(CellBox vertices) => new(Layered(vertices.Start), Layered(vertices.End));
}
