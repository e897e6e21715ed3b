namespace Msmfe.Core.Mesh;

/// <summary>A cuboid grid: the product of three axes.</summary>
internal sealed record Grid(GridAxis X, GridAxis Y, GridAxis Z)
{
    public Index3 Cells => new(X.Cells, Y.Cells, Z.Cells);

    public CellBox Box => new(default, Cells);

    public Vec3 Lengths => new(X.Length, Y.Length, Z.Length);

    public double Volume => X.Length * Y.Length * Z.Length;

    public bool IsNearlyUniform => X.IsNearlyUniform && Y.IsNearlyUniform && Z.IsNearlyUniform;

    public GridAxis this[int axis]
    {
        [MethodImpl(Inline)]
        get => axis == 0 ? X : axis == 1 ? Y : Z;
    }

    [MethodImpl(Inline)]
    public Vec3 Centre(Index3 cell) => new(X.Centre(cell.X), Y.Centre(cell.Y), Z.Centre(cell.Z));

    public Vec3 Widths(Index3 cell) => new(X.Widths[cell.X], Y.Widths[cell.Y], Z.Widths[cell.Z]);

    /// <summary>Of a cell's faces that are normal to an axis.</summary>
    public double FaceArea(Index3 cell, int normal)
    {
        Vec3 widths = Widths(cell);
        return widths[(normal + 1) % 3] * widths[(normal + 2) % 3];
    }

    public Vec3 FaceCentre(Index3 cell, Side side) =>
        Centre(cell).With(side.Axis(), this[side.Axis()].Nodes[cell[side.Axis()] + (side.IsUpper() ? 1 : 0)]);

    public Vec3 Node(Index3 vertex) => new(X.Nodes[vertex.X], Y.Nodes[vertex.Y], Z.Nodes[vertex.Z]);

    /// <summary>The cell that a ghost cell stands for across a periodic side.</summary>
    [MethodImpl(Inline)]
    public Index3 Wrap(Index3 cell) => new(X.Wrap(cell.X), Y.Wrap(cell.Y), Z.Wrap(cell.Z));

    /// <summary>The same along all three axes.</summary>
    public Grid WithPeriodicity(bool periodic) =>
        new(X.WithPeriodicity(periodic), Y.WithPeriodicity(periodic), Z.WithPeriodicity(periodic));

    public Grid Refine(int parts) => new(X.Refine(parts), Y.Refine(parts), Z.Refine(parts));
}
