using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>The cells of a deck, from DX, DY, DZ and TOPS, or from DXV, DYV, DZV and DEPTHZ.</summary>
internal static class GrdeclLayout
{
    private static readonly string[] Arrays = ["DX", "DY", "DZ", "TOPS"];
    private static readonly string[] Lists = ["DXV", "DYV", "DZV"];

    /// <summary>Null if the deck gives no widths. As in OPM, corner points win over them.</summary>
    public static DeckLayout? Of(string path, GrdeclDeck survey, Index3 cells)
    {
        if (survey.Names.IsSupersetOf(["COORD", "ZCORN"]))
        {
            const string CornerPoints = "it is a corner-point grid, with COORD and ZCORN";
            return new DeckLayout([[1], [1], [1]], [CornerPoints, CornerPoints, CornerPoints], 0, 0);
        }

        if (!survey.Names.Overlaps([.. Arrays[..3], .. Lists]))
        {
            return null;
        }

        double[][] widths = [.. Enumerable.Range(0, 3).Select(axis => Enumerable.Repeat(double.NaN, cells[axis]).ToArray())];
        var tops = new TopDepths();
        var listeners = new Dictionary<string, GrdeclDeck.Listener> { ["DEPTHZ"] = (_, count, depth) => tops.Add(depth, count) };
        foreach ((string name, double[] list) in Lists.Zip(widths))
        {
            listeners[name] = (first, count, width) => list.AsSpan(
                (int)Math.Min(first, list.Length)..(int)Math.Min(first + count, list.Length)).Fill(width);
        }

        // The first line of cells along each axis has the widths, and the top layer has the depths.
        var one = new Index3(1, 1, 1);
        CellBox[] blocks = [.. Enumerable.Range(0, 3).Select(axis => new CellBox(default, one.With(axis, cells[axis])))];
        string[] stated = Array.FindAll(Arrays, survey.Names.Contains);
        var arrays = new GrdeclArrays(survey.WithSources(stated), cells, [.. blocks, new CellBox(default, cells with { Z = 1 })]);
        _ = new GrdeclDeck(path, arrays, "the geometry", listeners);
        foreach (int axis in Enumerable.Range(0, 3).Where(axis => stated.Contains(Arrays[axis])))
        {
            widths[axis] = arrays[Arrays[axis]][axis];
        }

        // A thickness that is left out is that of the cell above.
        if (stated.Contains("DZ"))
        {
            for (int k = 1; k < cells.Z; k++)
            {
                widths[2][k] = double.IsNaN(widths[2][k]) ? widths[2][k - 1] : widths[2][k];
            }
        }

        foreach (double top in stated.Contains("TOPS") ? arrays["TOPS"][3].Where(double.IsFinite) : [])
        {
            tops.Add(top);
        }

        string[] found = GrdeclGeometry.Irregularities(path, survey, widths);
        string? Objection(string keyword) => Array.Find(found, text => text.StartsWith(keyword, StringComparison.Ordinal));
        string? alongK = Objection("DZ") ?? (tops.Relief > 0 ? null : Objection("TOPS"));
        string?[] objections = [Objection("DX"), Objection("DY"), alongK];
        return new DeckLayout(widths, objections, tops.Mean, tops.Relief);
    }
}
