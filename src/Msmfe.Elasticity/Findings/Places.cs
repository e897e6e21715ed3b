using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Findings;

/// <summary>A cell as a user can find it: by its indices, or by its coordinates.</summary>
internal sealed record CellPlace(Index3 Cell, Vec3 Centre)
{
    public static CellPlace Of(Grid grid, Index3 cell) => new(cell, grid.Centre(cell));

    /// <param name="key">The cell's position in the whole grid, counted with x fastest.</param>
    public static CellPlace Of(Grid grid, long key) => Of(grid, grid.Box.At(key));
}

/// <summary>A cell, and the values that the problem's fields have in it.</summary>
internal sealed record SampledCell(CellPlace Place, IReadOnlyList<FieldValue> Fields);

internal sealed record FieldValue(string Name, double Value);
