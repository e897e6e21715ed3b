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

    // By run: from SeenAt, or -1 if another rank owns the cell.
    private long[] _seen = [];

    protected DrawnBody Body => body;

    protected int Width { get; init; }

    protected int Height { get; init; }

    /// <summary>
    /// The first pixel of each run of pixels that show one face. Pixels are numbered row by row from the top. The runs are the
    /// same on all ranks, and values are gathered once a run, so a coarse grid costs little.
    /// </summary>
    protected int[] RunStarts { get; private set; } = [];

    protected int[] RunLengths { get; private set; } = [];

    /// <summary>Collective. The values of the runs. Each has one owner, so the sum over the ranks is exact.</summary>
    public double[] Gather(PixelValue value)
    {
        double[] values = new double[_seen.Length];
        for (int run = 0; run < values.Length; run++)
        {
            values[run] = _seen[run] < 0 ? 0 : value((int)(_seen[run] / 7), (int)(_seen[run] % 7));
        }

        body.World.AllReduce(values, Reduction.Sum);
        return values;
    }

    /// <summary>A PNG file of values from <see cref="Gather"/>.</summary>
    public byte[] Paint(double[] values, IColouring colouring)
    {
        byte[] pixels = new byte[Width * Height];
        for (int run = 0; run < values.Length; run++)
        {
            pixels.AsSpan(RunStarts[run], RunLengths[run]).Fill(colouring.IndexOf(values[run]));
        }

        return Png.Encode(pixels, Width, colouring.Palette(), [0]);
    }

    /// <summary>A PNG file to lay over every painting of this picture, if there is any.</summary>
    public abstract byte[]? Overlay();

    /// <param name="shows">The name of the quantity.</param>
    /// <param name="addImage">Adds the painting with its overlay, given the text for those who cannot see it.</param>
    public abstract void AddFigure(Html html, string shows, Action<string> addImage);

    protected static long SeenAt(int entry, int face) => 7L * entry + face;

    /// <param name="faces">By pixel, the same on all ranks: a number that tells faces apart, or zero where there is none.</param>
    /// <param name="seen">By pixel: <see cref="SeenAt"/> if the face is this rank's, and else -1.</param>
    protected void Cover(long[] faces, long[] seen)
    {
        var starts = new List<int>();
        var lengths = new List<int>();
        for (int start = 0, end = 0; start < faces.Length; start = end)
        {
            while (end < faces.Length && faces[end] == faces[start])
            {
                end++;
            }

            if (faces[start] != 0)
            {
                starts.Add(start);
                lengths.Add(end - start);
            }
        }

        RunStarts = [.. starts];
        RunLengths = [.. lengths];
        _seen = new long[starts.Count];
        for (int run = 0; run < _seen.Length; run++)
        {
            _seen[run] = seen[starts[run]];
        }
    }
}
