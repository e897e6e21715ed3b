using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Measure = Msmfe.IO.Fields.Eclipse.LengthComparison.Measure;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>
/// Finds where the cells of an Eclipse deck differ from those of the grid in size or shape. Where the deck lies and how it is
/// turned about the vertical do not matter. Every rank finds the same, and none holds a large grid's arrays.
/// </summary>
internal sealed class GrdeclGeometry
{
    // Up to this size, the arrays that keywords may edit are compared in every cell. Past it, along nine lines of cells.
    private const int MostCells = 1 << 18;

    private static readonly string[] Widths = ["DX", "DY", "DZ"];
    private static readonly string[] CornerPoints = ["COORD", "ZCORN"];
    private static readonly string[] Lists = ["DXV", "DYV", "DZV", "DEPTHZ"];

    private readonly Index3 _cells;
    private readonly LengthComparison _comparison;

    // Along I, J and K, from the first cell.
    private readonly double[][] _widths;
    private readonly double[] _depths;

    private GrdeclGeometry(double[][] widths, double? unit)
    {
        _cells = Index3.Of(axis => widths[axis].Length);
        _comparison = new LengthComparison(unit);
        _widths = widths;
        _depths = new double[_cells.Z + 1];
        for (int k = 0; k < _cells.Z; k++)
        {
            _depths[k + 1] = _depths[k] + _widths[2][k];
        }
    }

    /// <summary>The text of a warning, or null if the deck agrees with the grid or has no geometry.</summary>
    public static string? Warning(string path, GrdeclDeck survey, Grid grid, bool zPointsUp)
    {
        const string Rule = "The solve takes its geometry from [grid] alone";
        if (survey.Names.Overlaps(["DR", "DRV", "DTHETA", "DTHETAV", "INRAD"]))
        {
            return $"the deck's grid is radial, and disagrees with [grid]. {Rule}, so resample the property onto cuboids.";
        }

        try
        {
            double[][] widths = [grid[0].Widths.ToArray(), grid[1].Widths.ToArray(), grid[2].Widths.ToArray()];
            if (zPointsUp)
            {
                Array.Reverse(widths[2]);
            }

            var geometry = new GrdeclGeometry(widths, survey.LengthUnit);
            string[] found = geometry.Disagreements(path, survey);
            return found.Length == 0 ? null : $"the deck's geometry disagrees with [grid]: {string.Join("; ", found)}. {Rule}. "
                + "Give it the deck's lengths, with a list of nodes such as z = [...] for unequal cells; it cannot dip or bend.";
        }
        catch (FieldFault fault)
        {
            return $"the deck's geometry could not be compared with [grid], which alone sets it for the solve: {fault.Message}";
        }
    }

    /// <summary>For each keyword, where it first departs from level layers with these widths along I, J and K.</summary>
    public static string[] Irregularities(string path, GrdeclDeck survey, double[][] widths) =>
        new GrdeclGeometry(widths, survey.LengthUnit).Disagreements(path, survey);

    private string[] Disagreements(string path, GrdeclDeck survey)
    {
        // As in OPM, corner points win over widths.
        bool hasCornerPoints = survey.Names.IsSupersetOf(CornerPoints);
        string[] keywords = hasCornerPoints ? CornerPoints : [.. Widths, "TOPS", .. Lists, .. CornerPoints];
        string[] stated = Array.FindAll(keywords, survey.Names.Contains);
        if (stated.Length == 0)
        {
            return [];
        }

        string[] edited = [.. stated.Except(Lists).Except(CornerPoints)];
        CellBox[] blocks = Sample();
        var arrays = new GrdeclArrays(survey.WithSources(edited), _cells, blocks);
        _ = new GrdeclDeck(path, arrays, "the geometry", stated.Except(edited).ToDictionary(name => name, ListenerOf));
        foreach (string name in edited)
        {
            CompareCells(name, blocks, arrays[name]);
        }

        return [.. _comparison.Disagreements];
    }

    private CellBox[] Sample()
    {
        var whole = new CellBox(default, _cells);
        Index3[] anchors = [default, Index3.Of(axis => _cells[axis] / 2), Index3.Of(axis => _cells[axis] - 1)];
        CellBox Line(Index3 cell, int along) => new(
            Index3.Of(axis => axis == along ? 0 : cell[axis]), Index3.Of(axis => axis == along ? _cells[axis] : cell[axis] + 1));
        return whole.Count <= MostCells
            ? [whole]
            : [.. anchors.SelectMany(cell => Enumerable.Range(0, 3).Select(axis => Line(cell, axis)))];
    }

    private void CompareCells(string name, CellBox[] blocks, double[][] values)
    {
        int axis = Array.IndexOf(Widths, name);
        var width = new Measure(name, (cell, length) => $"of the cell (I, J, K) = {cell} is {length}");
        var depth = new Measure(name, (cell, length) => $"puts the cell (I, J, K) = {cell} deeper than the first by {length}");
        double firstTop = values[0][0];
        foreach ((CellBox block, double[] held) in blocks.Zip(values))
        {
            foreach (Index3 cell in block.Cells())
            {
                int at = block.Offset(cell);
                if (axis < 0)
                {
                    _comparison.Compare(depth, cell, held[at] - firstTop, _depths[cell.Z], _widths[2][cell.Z]);
                    continue;
                }

                // A width that is left out is that of the cell above.
                if (double.IsNaN(held[at]) && cell.Z > block.Start.Z)
                {
                    held[at] = held[block.Offset(cell.Step(2, -1))];
                }

                _comparison.Compare(width, cell, held[at], _widths[axis][cell[axis]], _widths[axis][cell[axis]]);
            }
        }
    }

    private GrdeclDeck.Listener ListenerOf(string name) => name switch
    {
        "COORD" => Pillars(),
        "ZCORN" => CornerDepths(),
        "DEPTHZ" => TopDepths(),
        _ => ListedWidths(name, Array.IndexOf(Lists, name)),
    };

    private GrdeclDeck.Listener ListedWidths(string name, int axis)
    {
        var measure = new Measure(name, (cell, length) => $"for {"IJK"[axis]} = {cell.X} is {length}");
        return (first, count, value) =>
        {
            for (long n = first; n < Math.Min(first + count, _cells[axis]); n++)
            {
                _comparison.Compare(measure, new Index3((int)n, 0, 0), value, _widths[axis][n], _widths[axis][n]);
            }
        };
    }

    /// <summary>DEPTHZ has the depth of the top at each pillar.</summary>
    private GrdeclDeck.Listener TopDepths()
    {
        var measure = new Measure(
            "DEPTHZ", (at, length) => $"puts the pillar (I, J) = ({at.X}, {at.Y}) deeper than the first by {length}");
        double top = double.NaN;
        return (first, _, value) =>
        {
            top = first == 0 ? value : top;
            _comparison.Compare(measure, PillarAt(first), value - top, 0, _widths[2][0]);
        };
    }

    /// <summary>ZCORN has, layer by layer, the depths of all upper corners and then those of all lower ones.</summary>
    private GrdeclDeck.Listener CornerDepths()
    {
        var measure = new Measure(
            "ZCORN", (cell, length) => $"puts a corner of the cell (I, J, K) = {cell} deeper than the first by {length}");
        long perSurface = 4L * _cells.X * _cells.Y;
        double top = double.NaN;
        return (first, count, value) =>
        {
            top = first == 0 ? value : top;
            long end = Math.Min(first + count, 2 * _cells.Z * perSurface);
            for (long n = first; n < end; n = (n / perSurface + 1) * perSurface)
            {
                (long surface, long corner) = Math.DivRem(n, perSurface);
                var cell = new Index3((int)(corner / 2 % _cells.X), (int)(corner / (4 * _cells.X)), (int)(surface / 2));
                _comparison.Compare(measure, cell, value - top, _depths[(surface + 1) / 2], _widths[2][cell.Z]);
            }
        };
    }

    /// <summary>COORD has x, y and z of each pillar's top, and then of its bottom.</summary>
    private GrdeclDeck.Listener Pillars()
    {
        var lean = new Measure("COORD", (at, length) => $"makes the pillar (I, J) = ({at.X}, {at.Y}) lean by {length}");
        var gap = new Measure(
            "COORD", (at, length) => $"separates the pillar (I, J) = ({at.X}, {at.Y}) from a neighbour by {length}");
        double[] ends = new double[6];

        // The tops of this row of pillars and of the one before it.
        var tops = new (double X, double Y)[2, _cells.X + 1];
        void CompareWithEarlier(Index3 pillar, int backI, int backJ)
        {
            if (pillar.X >= backI && pillar.Y >= backJ)
            {
                (double x, double y) = tops[(pillar.Y - backJ) % 2, pillar.X - backI];
                double inGrid = double.Hypot(backI > 0 ? _widths[0][pillar.X - 1] : 0, backJ > 0 ? _widths[1][pillar.Y - 1] : 0);
                _comparison.Compare(gap, pillar, double.Hypot(ends[0] - x, ends[1] - y), inGrid, inGrid);
            }
        }

        return (first, count, value) =>
        {
            for (long n = first; n < Math.Min(first + count, 6L * (_cells.X + 1) * (_cells.Y + 1)); n++)
            {
                ends[n % 6] = value;
                if (n % 6 == 5)
                {
                    Index3 pillar = PillarAt(n / 6);
                    tops[pillar.Y % 2, pillar.X] = (ends[0], ends[1]);
                    CompareWithEarlier(pillar, 1, 0);
                    CompareWithEarlier(pillar, 0, 1);
                    CompareWithEarlier(pillar, 1, 1);
                    double width = _widths[0][Math.Min(pillar.X, _cells.X - 1)];
                    _comparison.Compare(lean, pillar, double.Hypot(ends[3] - ends[0], ends[4] - ends[1]), 0, width);
                }
            }
        };
    }

    private Index3 PillarAt(long number) => new((int)(number % (_cells.X + 1)), (int)(number / (_cells.X + 1)), 0);
}
