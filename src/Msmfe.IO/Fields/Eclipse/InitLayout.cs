using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using static System.FormattableString;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>The cells of a model, from DX, DY, DZ and DEPTH in its INIT file.</summary>
internal static class InitLayout
{
    /// <param name="read">The values of a keyword in all cells, with NaN in inactive ones.</param>
    public static DeckLayout Of(Index3 cells, Func<string, IEnumerable<double>> read)
    {
        IEnumerable<(double Value, Index3 Cell)> Known(string name) =>
            read(name).Zip(new CellBox(default, cells).Cells()).Where(pair => double.IsFinite(pair.First));
        double[][] widths = [.. Enumerable.Range(0, 3).Select(axis => Enumerable.Repeat(double.NaN, cells[axis]).ToArray())];
        string?[] objections = new string?[3];
        for (int axis = 0; axis < 3; axis++)
        {
            string name = $"D{"XYZ"[axis]}";
            foreach ((double width, Index3 cell) in Known(name))
            {
                ref double held = ref widths[axis][cell[axis]];
                held = double.IsNaN(held) ? VoxelLayout.Tidy(width) : held;
                if (Math.Abs(width - held) > 0.01 * held)
                {
                    objections[axis] ??= Invariant(
                        $"{name} of the cell (I, J, K) = {cell + new Index3(1, 1, 1)} is {width:G6}, not {held:G6}");
                }
            }
        }

        // DEPTH is that of a cell's centre, from which follows that of the top above it.
        double[] below = new double[cells.Z];
        for (int k = 0; k < cells.Z; k++)
        {
            below[k] = widths[2][k] / 2 + (k > 0 ? below[k - 1] + widths[2][k - 1] / 2 : 0);
        }

        var tops = new TopDepths();
        foreach (double top in Known("DEPTH").Select(pair => pair.Value - below[pair.Cell.Z]).Where(double.IsFinite))
        {
            tops.Add(top);
        }

        return new DeckLayout(widths, objections, VoxelLayout.Tidy((float)tops.Mean), tops.Relief);
    }

    /// <summary>The text of a warning, if the model's cells differ from the grid's.</summary>
    public static string? Warning(DeckLayout deck, Grid grid, bool zPointsUp)
    {
        var comparison = new LengthComparison(null);
        for (int axis = 0; axis < 3; axis++)
        {
            char index = "IJK"[axis];
            var measure = new LengthComparison.Measure(
                $"D{"XYZ"[axis]}", (cell, length) => $"for {index} = {cell.X} is {length}");
            for (int n = 0; n < grid[axis].Cells; n++)
            {
                double width = grid[axis].Widths[axis == 2 && zPointsUp ? grid[axis].Cells - 1 - n : n];
                comparison.Compare(measure, new Index3(n, 0, 0), deck.Widths[axis][n], width, width);
            }
        }

        string[] found = [.. comparison.Disagreements, .. deck.Objections.OfType<string>()];
        return found.Length == 0 ? null : $"the model's cells differ from those of the grid: {string.Join("; ", found)}. "
            + "To take the model's cells, leave the lengths out of [grid].";
    }
}
