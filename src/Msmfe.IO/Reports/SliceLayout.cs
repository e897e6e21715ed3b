using Msmfe.Core.Mesh;

namespace Msmfe.IO.Reports;

/// <summary>
/// Sizes the pictures of the planes xz, yz and xy to one scale, as in a technical drawing. Lengths are in hundredths of the
/// width that they share.
/// </summary>
/// <param name="Size">Of the body, as drawn.</param>
/// <param name="Least">The length to which a shorter axis is stretched.</param>
/// <param name="TwoRows">Whether the plane xy goes below xz, as suits a body that is long in x.</param>
internal sealed record SliceLayout(Vec3 Size, double Least, double Scale, bool TwoRows)
{
    // A thinner body is drawn thicker than it is.
    private const double MostSlender = 12;

    // What each picture of a row needs for its ticks and the gap.
    private const double Margin = 7.5;

    private const double NarrowestCaption = 13;
    private const double Tallest = 36;

    public static SliceLayout ForThree(Vec3 size)
    {
        double least = size.Max() / MostSlender;
        double x = Math.Max(size.X, least);
        double y = Math.Max(size.Y, least);
        double byHeight = Tallest / Math.Max(y, Math.Max(size.Z, least));
        const double ForThree = 100 - 3 * Margin;
        const double ForTwo = 100 - 2 * Margin;
        double inOneRow = Math.Min(byHeight, Math.Min(ForThree / (2 * x + y), (ForThree - 2 * NarrowestCaption) / y));
        double inTwoRows = Math.Min(byHeight, Math.Min(ForTwo / (x + y), (ForTwo - NarrowestCaption) / x));
        bool twoRows = inTwoRows > 1.6 * inOneRow;
        return new SliceLayout(size, least, twoRows ? inTwoRows : inOneRow, twoRows);
    }

    /// <summary>For the plane xy alone.</summary>
    public static SliceLayout ForMap(Vec3 size)
    {
        double least = Math.Max(size.X, size.Y) / MostSlender;
        double scale = Math.Min((100 - 2 * Margin) / Math.Max(size.X, least), Tallest / Math.Max(size.Y, least));
        return new SliceLayout(size, least, scale, TwoRows: false);
    }

    public double Length(int axis) => Scale * Math.Max(Size[axis], Least);

    public bool IsToScale(int axis) => Size[axis] >= Least;
}
