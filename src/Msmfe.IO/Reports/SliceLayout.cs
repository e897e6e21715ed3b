using Msmfe.Core.Mesh;

namespace Msmfe.IO.Reports;

/// <summary>
/// Sizes the pictures of the planes xz, yz and xy to one scale, as in a technical drawing. Lengths are in hundredths of the
/// width that they share.
/// </summary>
internal sealed class SliceLayout
{
    // A thinner body is drawn thicker than it is.
    private const double MostSlender = 12;

    // What is left of a row beside gaps and captions.
    private const double Width = 94;

    private const double NarrowestCaption = 13;
    private const double Tallest = 36;

    private readonly Grid _grid;
    private readonly double _least;
    private readonly double _scale;

    public SliceLayout(Grid grid)
    {
        _grid = grid;
        _least = Math.Max(grid.X.Length, Math.Max(grid.Y.Length, grid.Z.Length)) / MostSlender;
        double x = Stretched(0);
        double y = Stretched(1);
        double z = Stretched(2);
        double byHeight = Tallest / Math.Max(y, z);
        double inOneRow = Math.Min(byHeight, Math.Min(Width / (2 * x + y), (Width - 2 * NarrowestCaption) / y));
        double inTwoRows = Math.Min(byHeight, Math.Min(Width / (x + y), (Width - NarrowestCaption) / x));
        TwoRows = inTwoRows > 1.6 * inOneRow;
        _scale = TwoRows ? inTwoRows : inOneRow;
    }

    /// <summary>Whether the plane xy goes below xz, as suits a body that is long in x.</summary>
    public bool TwoRows { get; }

    public double Length(int axis) => _scale * Stretched(axis);

    public bool IsToScale(int axis) => _grid[axis].Length >= _least;

    private double Stretched(int axis) => Math.Max(_grid[axis].Length, _least);
}
