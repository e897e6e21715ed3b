using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>Finds the axis along which a grid's cells are thin, if there is one.</summary>
internal static class ThinAxis
{
    /// <summary>The axis of the least mean width. Null unless both others' are <paramref name="leastAspect"/> times that.</summary>
    public static int? Of(Grid grid, double leastAspect)
    {
        double[] widths = [MeanWidth(grid.X), MeanWidth(grid.Y), MeanWidth(grid.Z)];
        int axis = Array.IndexOf(widths, widths.Min());
        return Math.Min(widths[(axis + 1) % 3], widths[(axis + 2) % 3]) >= leastAspect * widths[axis] ? axis : null;
    }

    // The geometric mean, which a few very wide cells do not decide.
    private static double MeanWidth(GridAxis axis)
    {
        double sum = 0;
        foreach (double width in axis.Widths)
        {
            sum += Math.Log(width);
        }

        return Math.Exp(sum / axis.Cells);
    }
}
