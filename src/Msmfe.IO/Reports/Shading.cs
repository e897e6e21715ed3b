using Msmfe.Core.Mesh;

namespace Msmfe.IO.Reports;

/// <summary>Light and shadow for a 3D view, as a translucent picture to lay over its colours.</summary>
internal static class Shading
{
    private const int Levels = 40;

    // The brightness that leaves a colour as it is.
    private const double Neutral = 0.8;

    // In pixels: how far away a wall still darkens the ground.
    private static readonly int[] Reaches = [3, 10];

    /// <summary>From 0 to 255, for a unit normal in the camera's axes. The lamp is to the viewer's left.</summary>
    public static byte Light(Vec3 normal, bool fromAbove) =>
        (byte)(127.5 * (1 + normal.Dot(new Vec3(-0.34, fromAbove ? 0.55 : -0.55, 0.76))));

    /// <summary>A PNG file.</summary>
    /// <param name="depths">By pixel: how many pixels the surface lies toward the viewer; NaN where there is none.</param>
    /// <param name="lights">By pixel, from <see cref="Light"/>.</param>
    public static byte[] Overlay(float[] depths, byte[] lights, int width)
    {
        byte[] pixels = new byte[depths.Length];
        for (int row = 0; row < depths.Length; row += width)
        {
            for (int column = 0, pixel = row; column < width; column++, pixel++)
            {
                if (!float.IsNaN(depths[pixel]))
                {
                    float brightness = lights[pixel] / 256f * (1 - 0.85f * Hollowness(depths, width, pixel, column));
                    pixels[pixel] = (byte)(1 + (int)(brightness * Levels));
                }
            }
        }

        byte[] palette = new byte[3 * (Levels + 1)];
        byte[] opacities = new byte[Levels + 1];
        for (int level = 0; level < Levels; level++)
        {
            double excess = (level + 0.5) / Levels - Neutral;
            palette.AsSpan(3 * (level + 1), 3).Fill(excess > 0 ? byte.MaxValue : byte.MinValue);
            opacities[level + 1] = (byte)(255 * 0.9 * Math.Abs(excess));
        }

        return Png.Encode(pixels, width, palette, opacities);
    }

    // From 0 to 1: how far the pixel lies behind the mean of two opposite neighbours, which on a plane is not at all.
    private static float Hollowness(float[] depths, int width, int pixel, int column)
    {
        float sum = 0;
        foreach (int reach in Reaches)
        {
            sum += column >= reach && column + reach < width ? Behind(depths, pixel, reach, reach) : 0;
            sum += pixel >= reach * width && pixel + reach * width < depths.Length
                ? Behind(depths, pixel, reach * width, reach)
                : 0;
        }

        return sum / (2 * Reaches.Length);
    }

    private static float Behind(float[] depths, int pixel, int step, int reach)
    {
        float slope = ((depths[pixel - step] + depths[pixel + step]) / 2 - depths[pixel]) / (2 * reach);
        return slope > 1 ? 1 : slope > 0.01f ? slope : 0;
    }
}
