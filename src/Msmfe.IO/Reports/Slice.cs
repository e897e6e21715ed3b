using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>A layer of cells at a bounded number of points, with ticks and the materials' outlines.</summary>
internal sealed class Slice : Picture
{
    // The outlines' pixels, and the room that a tick's label takes, in the layout's lengths.
    private const double OutlinePixel = 0.1;
    private const double LabelWidth = 5.5;
    private const double LabelHeight = 3.5;

    private readonly SliceLayout _layout;
    private readonly int _across;
    private readonly int _up;
    private readonly Index3? _mark;
    private readonly string _name;
    private readonly double[] _materials;

    private Slice(DrawnBody body, SliceLayout layout, int normal, Index3 through, bool marked, bool onTop)
        : base(body)
    {
        _layout = layout;
        _across = normal == 0 ? 1 : 0;
        _up = normal == 2 ? 1 : 2;
        _mark = marked ? through : null;
        _name = onTop ? "seen from above" : $"{"xyz"[normal]} = {Coordinate(body.Grid, through, normal)}";
        int[] columns = body.Axes[_across].Samples(through[_across]);
        int[] rows = body.Axes[_up].Samples(through[_up]);
        Width = columns.Length;
        Height = rows.Length;

        // Each rank offers its highest solid cell among the layers that count, and the highest of all is seen.
        CellBox owned = body.Cells.Block.Owned;
        int lowest = Math.Max(owned.Start[normal], onTop ? 0 : through[normal]);
        int highest = Math.Min(owned.End[normal] - 1, onTop ? int.MaxValue : through[normal]);
        long[] offered = new long[Width * Height];
        long[] seen = new long[offered.Length];
        for (int pixel = 0; pixel < offered.Length; pixel++)
        {
            Index3 cell = through.With(_across, columns[pixel % Width]).With(_up, rows[^(1 + pixel / Width)]);
            for (int layer = highest; layer >= lowest && offered[pixel] == 0 && owned.Contains(cell.With(normal, layer)); layer--)
            {
                int entry = body.EntryOf(cell.With(normal, layer));
                offered[pixel] = entry < 0 ? 0 : 1 + body.NumberOf(cell.With(normal, layer));
                seen[pixel] = SeenAt(entry, Cut);
            }
        }

        long[] won = [.. offered];
        body.World.AllReduce(won, Reduction.Max);
        for (int pixel = 0; pixel < won.Length; pixel++)
        {
            seen[pixel] = offered[pixel] == won[pixel] ? seen[pixel] : -1;
        }

        Cover(won, seen);
        _materials = Gather((entry, _) => body.Materials[entry]);
    }

    /// <summary>Collective. The slices normal to y, x and z through a cell, which is ringed if it is to be marked.</summary>
    public static PictureRow Through(DrawnBody body, string name, Index3 cell, bool marked)
    {
        var layout = SliceLayout.ForThree(body.Size);
        Slice Normal(int axis) => new(body, layout, axis, cell, marked, onTop: false);
        return new PictureRow(name, layout.TwoRows ? "slices two-rows" : "slices", Normal(1), Normal(0), Normal(2));
    }

    /// <summary>Collective. The highest solid cell of each column.</summary>
    public static PictureRow Top(DrawnBody body) =>
        new("", "map", new Slice(body, SliceLayout.ForMap(body.Size), 2, body.Middle, marked: false, onTop: true));

    /// <summary>Of the cell's centre, with enough digits to tell it from its neighbours'.</summary>
    public static string Coordinate(Grid grid, Index3 cell, int axis)
    {
        double centre = grid[axis].Centre(cell[axis]);
        double widths = Math.Abs(centre) / grid[axis].Widths[cell[axis]];
        int whole = Math.Abs(centre) is >= 1 and < 1e8 ? 1 + (int)Math.Log10(Math.Abs(centre)) : 0;
        return widths < 1e-9 ? "0" : Numbers.Real(centre, Math.Max(Math.Max(4, whole), 2 + (int)Math.Log10(widths)));
    }

    public override byte[]? Overlay()
    {
        if (ValueRange.Of(_materials).Width == 0)
        {
            return null;
        }

        int[] materials = new int[Width * Height];
        for (int run = 0; run < RunStarts.Length; run++)
        {
            materials.AsSpan(RunStarts[run], RunLengths[run]).Fill(1 + (int)_materials[run]);
        }

        return Outlines.Overlay(
            materials, Width, (int)(_layout.Length(_across) / OutlinePixel), (int)(_layout.Length(_up) / OutlinePixel));
    }

    public override void AddFigure(Html html, string shows, Action<string> addImage)
    {
        bool toScale = _layout.IsToScale(_across) && _layout.IsToScale(_up);
        toScale &= Body.Axes[_across].IsToScale && Body.Axes[_up].IsToScale;
        html.Add($"<figure><div class=\"frame\" style=\"width:{_layout.Length(_across):0.##}cqw;");
        html.Add($"height:{_layout.Length(_up):0.##}cqw\">");
        addImage($"{shows}, {_name}");
        AddTicks(html, _across, "below", "left", LabelWidth);
        AddTicks(html, _up, "beside", "bottom", LabelHeight);
        if (_mark is { } cell)
        {
            double Percent(int axis) => 100 * Body.Axes[axis].Centre(cell[axis]) / Body.Axes[axis].Length;
            html.Add($"<b style=\"left:{Percent(_across):0.#}%;bottom:{Percent(_up):0.#}%\"></b>");
        }

        html.Add($"</div><figcaption>{_name} <span>{"xyz"[_across]} →, {"xyz"[_up]} ↑");
        html.Add($"{(toScale ? "" : ", not to scale")}</span></figcaption></figure>\n");
    }

    private void AddTicks(Html html, int axis, string where, string from, double labelRoom)
    {
        foreach (double tick in Body.Axes[axis].Ticks(_layout.Length(axis) / labelRoom))
        {
            string label = Numbers.Real(tick, Math.Abs(tick) < 1e8 ? 10 : 6);
            double percent = 100 * Body.Axes[axis].ShareAt(tick) + 1e-9;
            html.Add($"<span class=\"{where}\" style=\"{from}:{percent:0.#}%\">{label}</span>");
        }
    }
}
