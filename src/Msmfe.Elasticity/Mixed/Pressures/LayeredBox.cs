using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// The box around the pressures, as <see cref="LayerCorrection"/> sees it: its widths, its supports, and the axes across which
/// it has flat cells or thin confined layers. Every rank finds the same.
/// </summary>
internal sealed class LayeredBox
{
    private readonly MixedBody _body;
    private readonly LayerTuning _tuning;
    private readonly Index3 _periods;
    private readonly double _softestRubber;

    // By side: whether some face is free along it, and then whether some face is free across it.
    private readonly long[] _loose = new long[12];

    /// <summary>Collective.</summary>
    /// <param name="bounds">Of the pressures.</param>
    public LayeredBox(MixedBody body, PressureSpace space, CellBox bounds, LayerTuning tuning)
    {
        _body = body;
        _tuning = tuning;
        _periods = space.Periods;
        var margin = Index3.Of(_ => tuning.Margin);
        CellBox grid = PressureSpace.VerticesOf(body.Grid, new CellBox(default, Index3.Of(d => body.Grid[d].Cells)));
        Vertices = bounds.Grown(margin, margin).Within(grid);
        Cells = Vertices with { End = Vertices.End - Index3.Of(d => _periods[d] > 0 ? 0 : 1) };
        Widths = [.. Enumerable.Range(0, 3).Select(d => Enumerable.Range(Cells.Start[d], Cells.Size[d])
            .Select(cell => 2 * body.Sizes.HalfWidth(d, cell)).ToArray())];
        LeastSquaredWaveNumber = 0.1 / Math.Pow(Widths.Max(widths => widths.Sum()), 2);

        // By axis, the rubber's greatest flatness, and last its greatest compliance.
        double[] most = new double[4];
        CellBox owned = body.Block.Owned.Within(Cells);
        foreach (Index3 cell in owned.Cells().Where(cell => space.Cells[cell] > 0))
        {
            double widest = Math.Max(HalfWidth(cell, 0), Math.Max(HalfWidth(cell, 1), HalfWidth(cell, 2)));
            for (int d = 0; d < 3; d++)
            {
                most[d] = Math.Max(most[d], widest / HalfWidth(cell, d));
            }

            most[3] = Math.Max(most[3], ShearOf(cell));
        }

        body.World.AllReduce(most, Reduction.Max);
        _softestRubber = most[3];
        FindSupports(owned);
        bool IsAffordable(int d) =>
            _periods[d] == 0 && Math.Max(Vertices.Size[(d + 1) % 3], Vertices.Size[(d + 2) % 3]) <= tuning.MostWaves;
        Axes = [.. Enumerable.Range(0, 3)
            .Where(d => IsAffordable(d) && (most[d] > tuning.LeastFlatness || IsConfined(d, bounds, owned)))];
    }

    public CellBox Vertices { get; }

    public CellBox Cells { get; }

    /// <summary>By axis: of the box's cells.</summary>
    public double[][] Widths { get; }

    /// <summary>Those that lead across flat cells or thin layers.</summary>
    public int[] Axes { get; }

    /// <summary>The softened body's stiffness against stretching, over that against shear.</summary>
    public double Modulus => 2 * _body.Tuning.SoftenedModulus;

    /// <summary>The compliance of a layer against being lifted as a whole.</summary>
    public double WallGive => _tuning.WallGive * _softestRubber;

    /// <summary>That of a wave somewhat longer than the box. It keeps a line without supports from being singular.</summary>
    public double LeastSquaredWaveNumber { get; }

    /// <summary>Whether all of a side is held, either along its normal or within its plane.</summary>
    public bool Holds(Side side, bool normal) => _loose[2 * (int)side + (normal ? 1 : 0)] == 0;

    /// <summary>The integral of 1/(2μ) over the corners at a vertex that lie in the box.</summary>
    /// <param name="above">If given, it is over the areas of the corners above the vertex along this axis.</param>
    public double ShearAt(Index3 vertex, int? above)
    {
        double sum = 0;
        for (int c = 0; c < 8; c++)
        {
            Index3 cell = VertexGroup.CellAt(vertex, c);
            if (IsInside(cell, 0) && IsInside(cell, 1) && IsInside(cell, 2) && (above is not { } d || cell[d] == vertex[d]))
            {
                sum += ShearOf(cell) * _body.Sizes.Volume(cell) / 8 / (above is { } axis ? HalfWidth(cell, axis) : 1);
            }
        }

        return sum;
    }

    private bool IsInside(Index3 cell, int d) => _periods[d] > 0 || (cell[d] >= Cells.Start[d] && cell[d] < Cells.End[d]);

    private double HalfWidth(Index3 cell, int d) => _body.Sizes.HalfWidth(d, cell[d]);

    // A void counts as rubber. The compliance of the vertices on its surface tells that it is free.
    private double ShearOf(Index3 cell) =>
        _body.Cells.EntryOf(cell) < 0 ? _softestRubber : _body.Units.Modulus * _body.MaterialOf(cell).Shear;

    private void FindSupports(CellBox owned)
    {
        foreach (Side side in Sides.All)
        {
            int normal = 1 << side.Axis();
            foreach (Index3 cell in Cells.Layer(side).Within(owned).Cells().Where(cell => _body.Cells.EntryOf(cell) >= 0))
            {
                int free = Quarters.AllComponents & ~_body.Boundary.Fixed(cell, side);
                _loose[2 * (int)side] |= (free & ~normal) == 0 ? 0L : 1L;
                _loose[2 * (int)side + 1] |= (free & normal) == 0 ? 0L : 1L;
            }
        }

        _body.World.AllReduce(_loose, Reduction.Max);
    }

    // Collective. Whether a whole layer is a wall, or the rubber is a thin sheet on a support.
    private bool IsConfined(int axis, CellBox bounds, CellBox owned)
    {
        double[] softest = new double[Cells.Size[axis]];
        foreach (Index3 cell in owned.Cells())
        {
            ref double layer = ref softest[cell[axis] - Cells.Start[axis]];
            layer = Math.Max(layer, ShearOf(cell));
        }

        _body.World.AllReduce(softest, Reduction.Max);
        double Extent(int d) => Widths[d].Skip(bounds.Start[d] - Cells.Start[d]).Take(bounds.Size[d] - 1).Sum();
        bool isThin = _tuning.LeastSlenderness * Extent(axis) < Math.Max(Extent((axis + 1) % 3), Extent((axis + 2) % 3));
        bool isHeld = Holds(Sides.Of(axis, upper: false), normal: false) || Holds(Sides.Of(axis, upper: true), normal: false);
        return (isThin && isHeld) || _tuning.LeastWallContrast * softest.Min() < _softestRubber;
    }
}
