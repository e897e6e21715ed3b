using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.Reports;

/// <summary>
/// Displacement and stress on a plane through the middle of the grid, at a bounded number of evenly spaced points.
/// </summary>
internal sealed class Slice
{
    public const int MostSamples = 160;

    // A sample's values: displacement, stress, and 1 if it is solid.
    private const int Stress = 3;
    private const int Solid = 9;
    private const int Values = 10;

    private readonly int _layer;
    private readonly int[] _columns;
    private readonly int[] _rows;
    private readonly double[] _samples;

    private Slice(Grid grid, int normal)
    {
        Normal = normal;
        Across = normal == 0 ? 1 : 0;
        Up = normal == 2 ? 1 : 2;
        _layer = grid[normal].Locate(grid[normal].Nodes[0] + grid[normal].Length / 2);
        _columns = SampledCells(grid[Across]);
        _rows = SampledCells(grid[Up]);
        _samples = new double[_columns.Length * _rows.Length * Values];
        Position = grid[normal].Centre(_layer);
    }

    public int Normal { get; }

    /// <summary>The axis that runs to the right in a picture.</summary>
    public int Across { get; }

    public int Up { get; }

    /// <summary>The coordinate along <see cref="Normal"/>.</summary>
    public double Position { get; }

    public int Width => _columns.Length;

    public int Count => _columns.Length * _rows.Length;

    /// <summary>Collective. The slices normal to y, x and z.</summary>
    public static Slice[] Gather(ICellResults results, ICommunicator world) => Array.ConvertAll([1, 0, 2], normal =>
    {
        var slice = new Slice(results.Grid, normal);
        slice.Sample(results, ResultField.Displacement, 0);
        slice.Sample(results, ResultField.Stress, Stress);
        slice.Sample(results, ResultField.Solid, Solid);
        world.AllReduce(slice._samples, Reduction.Sum);
        return slice;
    });

    // Samples are numbered row by row from the top.
    public bool IsSolid(int sample) => _samples[sample * Values + Solid] != 0;

    public ReadOnlySpan<double> DisplacementAt(int sample) => _samples.AsSpan(sample * Values, 3);

    public ReadOnlySpan<double> StressAt(int sample) => _samples.AsSpan(sample * Values + Stress, 6);

    // A short uniform axis gets one sample for each cell.
    private static int[] SampledCells(GridAxis axis)
    {
        bool uniform = !axis.Widths.ContainsAnyExcept(axis.Widths[0]);
        int[] cells = new int[uniform ? Math.Min(axis.Cells, MostSamples) : MostSamples];
        for (int n = 0; n < cells.Length; n++)
        {
            cells[n] = axis.Locate(axis.Nodes[0] + axis.Length * (n + 0.5) / cells.Length);
        }

        return cells;
    }

    private void Sample(ICellResults results, ResultField field, int first)
    {
        CellBox block = results.Block;
        int components = field.Components;
        bool allSolid = field == ResultField.Solid && !results.Fields.Contains(field);
        double[] line = new double[block.Size.X * components];
        Array.Fill(line, 1);
        Index3 onPlane = default(Index3).With(Normal, _layer);
        Index3 lastRead = new(0, -1, -1);
        for (int sample = 0; sample < Count; sample++)
        {
            Index3 cell = onPlane.With(Across, _columns[sample % Width]).With(Up, _rows[^(1 + sample / Width)]);
            if (!block.Contains(cell))
            {
                continue;
            }

            if (!allSolid && (cell.Y != lastRead.Y || cell.Z != lastRead.Z))
            {
                results.ReadRow(field, cell.Y, cell.Z, line);
                lastRead = cell;
            }

            Array.Copy(line, (cell.X - block.Start.X) * components, _samples, sample * Values + first, components);
        }
    }
}
