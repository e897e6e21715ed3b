namespace Msmfe.Core.Mesh;

/// <summary>The cells from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.</summary>
internal readonly record struct CellBox(Index3 Start, Index3 End)
{
    public Index3 Size => End - Start;

    public long Count => Size.Product;

    [MethodImpl(Inline)]
    public bool Contains(Index3 cell) =>
        cell.X >= Start.X && cell.X < End.X && cell.Y >= Start.Y && cell.Y < End.Y && cell.Z >= Start.Z && cell.Z < End.Z;

    /// <summary>The cell's place in an array over this box, with x fastest.</summary>
    [MethodImpl(Inline)]
    public int Offset(Index3 cell) =>
        cell.X - Start.X + (End.X - Start.X) * (cell.Y - Start.Y + (End.Y - Start.Y) * (cell.Z - Start.Z));

    /// <summary>The cell at a place in that order.</summary>
    public Index3 At(long place) =>
        Start + new Index3((int)(place % Size.X), (int)(place / Size.X % Size.Y), (int)(place / Size.X / Size.Y));

    /// <summary>Its outermost cells on one side.</summary>
    public CellBox Layer(Side side) => side.IsUpper()
        ? this with { Start = Start.With(side.Axis(), End[side.Axis()] - 1) }
        : this with { End = End.With(side.Axis(), Start[side.Axis()] + 1) };

    public CellBox Step(int axis, int steps) => new(Start.Step(axis, steps), End.Step(axis, steps));

    /// <summary>The cells in the order of <see cref="Offset"/>.</summary>
    public IEnumerable<Index3> Cells()
    {
        for (int k = Start.Z; k < End.Z; k++)
        {
            for (int j = Start.Y; j < End.Y; j++)
            {
                for (int i = Start.X; i < End.X; i++)
                {
                    yield return new Index3(i, j, k);
                }
            }
        }
    }
}
