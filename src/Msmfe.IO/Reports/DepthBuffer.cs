using Msmfe.Core.Mesh;

namespace Msmfe.IO.Reports;

/// <summary>
/// The nearest of one rank's triangles at each pixel. A pixel's key holds the depth and, below it, the face's number in the whole
/// grid. So the greatest key over the ranks is the nearest face, and a tie goes the same way on any number of ranks.
/// </summary>
internal sealed class DepthBuffer
{
    private const int FaceBits = 40;
    private const int Depths = (1 << (63 - FaceBits)) - 2;

    // Keeps rounding from opening a crack between two triangles.
    private const double Overlap = 1e-9;

    private readonly int _width;
    private readonly int _height;

    public DepthBuffer(int width, int height)
    {
        _width = width;
        _height = height;
        Keys = new long[width * height];
        Faces = new long[width * height];
        Lights = new byte[width * height];
    }

    /// <summary>By pixel; zero where nothing was drawn.</summary>
    public long[] Keys { get; }

    public long[] Faces { get; }

    public byte[] Lights { get; }

    public static long FaceNumber(long key) => key & ((1L << FaceBits) - 1);

    /// <summary>From 0 at the back to 1 at the front.</summary>
    public static double Nearness(long key) => (double)(key >> FaceBits) / Depths;

    /// <summary>Fills the pixels whose centres the triangle covers. A corner is a column, a row and a nearness.</summary>
    public void Draw(Vec3 a, Vec3 b, Vec3 c, long number, long face, byte light)
    {
        double area = (b.X - a.X) * (c.Y - a.Y) - (c.X - a.X) * (b.Y - a.Y);
        if (area == 0)
        {
            return;
        }

        int left = Math.Max(0, (int)Math.Ceiling(Math.Min(a.X, Math.Min(b.X, c.X)) - 0.5 - Overlap));
        int right = Math.Min(_width - 1, (int)Math.Floor(Math.Max(a.X, Math.Max(b.X, c.X)) - 0.5 + Overlap));
        int top = Math.Max(0, (int)Math.Ceiling(Math.Min(a.Y, Math.Min(b.Y, c.Y)) - 0.5 - Overlap));
        int bottom = Math.Min(_height - 1, (int)Math.Floor(Math.Max(a.Y, Math.Max(b.Y, c.Y)) - 0.5 + Overlap));
        Vec3 first = b - a;
        Vec3 second = c - a;
        double inverse = 1 / area;
        for (int row = top; row <= bottom; row++)
        {
            double y = row + 0.5 - a.Y;
            for (int column = left; column <= right; column++)
            {
                double x = column + 0.5 - a.X;
                double s = (x * second.Y - y * second.X) * inverse;
                double t = (y * first.X - x * first.Y) * inverse;
                if (s < -Overlap || t < -Overlap || s + t > 1 + Overlap)
                {
                    continue;
                }

                long depth = 1 + Math.Clamp((long)((a.Z + s * first.Z + t * second.Z) * Depths), 0, Depths);
                long key = (depth << FaceBits) | FaceNumber(number);
                int pixel = row * _width + column;
                if (key > Keys[pixel])
                {
                    Keys[pixel] = key;
                    Faces[pixel] = face;
                    Lights[pixel] = light;
                }
            }
        }
    }
}
