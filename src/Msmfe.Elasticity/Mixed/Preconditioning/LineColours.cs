using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// Colours the cells so that two of one colour are at least three apart along the lines, or two apart across them. Neither then
/// shares a vertex with the other, or with the other's neighbours in its line.
/// </summary>
internal sealed class LineColours(Grid grid, int axis)
{
    private readonly Index3 _counts = Index3.Of(d => CountAlong(grid[d], d == axis ? 3 : 2));

    public int Count => (int)_counts.Product;

    public int Of(Index3 cell) => Along(0, cell.X) + _counts.X * (Along(1, cell.Y) + _counts.Y * Along(2, cell.Z));

    // On a periodic axis, the cells after the last whole period have colours of their own.
    private static int CountAlong(GridAxis line, int period) =>
        Math.Min(line.Cells, period + (line.IsPeriodic ? line.Cells % period : 0));

    private int Along(int d, int index)
    {
        int period = d == axis ? 3 : 2;
        int fromEnd = grid[d].Cells - index;
        return fromEnd <= _counts[d] - period ? _counts[d] - fromEnd : index % period;
    }
}
