using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>Finds the axis along which <see cref="LineBlocks"/> should run.</summary>
internal static class ThinAxis
{
    /// <summary>The axis of the least mean width. Null if the cells are not flat, or would make poor lines.</summary>
    public static int? Of(MixedBody body)
    {
        Grid grid = body.Grid;
        double[] widths = [grid.X.TypicalWidth(), grid.Y.TypicalWidth(), grid.Z.TypicalWidth()];
        int axis = widths[0] <= Math.Min(widths[1], widths[2]) ? 0 : widths[1] <= widths[2] ? 1 : 2;
        bool isFlat = Math.Min(widths[(axis + 1) % 3], widths[(axis + 2) % 3]) >= body.Tuning.LeastAspectForLines * widths[axis];
        bool isSolid = body.Cells.TotalCount >= body.Tuning.LeastSolidForLines * grid.Cells.Product;
        return isFlat && isSolid && grid[axis].Cells > 1 ? axis : null;
    }
}
