using Msmfe.Core.Parallel;

namespace Msmfe.IO.Reports;

/// <summary>What a pixel shows of a solid cell.</summary>
/// <param name="face">The side of the cell that is seen, or <see cref="Picture.Cut"/>.</param>
internal delegate double PixelValue(int entry, int face);

/// <summary>Which cell each pixel of a picture shows. Any quantity can then be gathered and painted onto it.</summary>
internal abstract class Picture(DrawnBody body)
{
    /// <summary>In place of a side: the cell is cut through.</summary>
    public const int Cut = 6;

    protected DrawnBody Body => body;

    protected int Width { get; init; }

    protected int Height { get; init; }

    /// <summary>The pixels that show a solid cell, numbered row by row from the top. The same on all ranks.</summary>
    protected int[] Covered { get; private set; } = [];

    // For each of those: 7 × entry + face, or -1 if another rank owns the cell.
    private long[] Seen { get; set; } = [];

    /// <summary>Collective. The values at the covered pixels. Each has one owner, so the sum over the ranks is exact.</summary>
    public double[] Gather(PixelValue value)
    {
        double[] values = new double[Covered.Length];
        for (int n = 0; n < values.Length; n++)
        {
            values[n] = Seen[n] < 0 ? 0
                : n > 0 && Seen[n] == Seen[n - 1] ? values[n - 1]
                : value((int)(Seen[n] / 7), (int)(Seen[n] % 7));
        }

        body.World.AllReduce(values, Reduction.Sum);
        return values;
    }

    /// <summary>A PNG file of values from <see cref="Gather"/>.</summary>
    public byte[] Paint(double[] values, IColouring colouring)
    {
        byte[] pixels = new byte[Width * Height];
        for (int n = 0; n < values.Length; n++)
        {
            pixels[Covered[n]] = n > 0 && values[n] == values[n - 1] ? pixels[Covered[n - 1]] : colouring.IndexOf(values[n]);
        }

        return Png.Encode(pixels, Width, colouring.Palette(), [0]);
    }

    /// <summary>A PNG file to lay over every painting of this picture, if there is any.</summary>
    public abstract byte[]? Overlay();

    /// <param name="shows">The name of the quantity.</param>
    /// <param name="addImage">Adds the painting with its overlay, given the text for those who cannot see it.</param>
    public abstract void AddFigure(Html html, string shows, Action<string> addImage);

    protected static long SeenAt(int entry, int face) => 7L * entry + face;

    /// <param name="covered">By pixel: above zero if any rank has a cell there.</param>
    /// <param name="seen">By pixel: <see cref="SeenAt"/> if this rank has, and else -1.</param>
    protected void Cover(long[] covered, long[] seen)
    {
        Covered = new int[covered.Length - covered.AsSpan().Count(0L)];
        Seen = new long[Covered.Length];
        int n = 0;
        for (int pixel = 0; pixel < covered.Length; pixel++)
        {
            if (covered[pixel] != 0)
            {
                Covered[n] = pixel;
                Seen[n++] = seen[pixel];
            }
        }
    }
}
