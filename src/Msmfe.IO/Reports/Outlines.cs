namespace Msmfe.IO.Reports;

/// <summary>Lines between the materials of a slice. They are a picture, since paths would grow with the grid.</summary>
internal static class Outlines
{
    // A dark line beside a light one shows on any colour. The dark one is faint, since its material may be thin.
    private const byte Dark = 1;
    private const byte Light = 2;

    /// <summary>A translucent PNG file of the given size, to be stretched over the slice.</summary>
    /// <param name="materials">By sample, row by row; zero in a void.</param>
    /// <param name="columns">The samples in a row.</param>
    public static byte[] Overlay(int[] materials, int columns, int width, int height)
    {
        int rows = materials.Length / columns;
        int[] columnAt = new int[width];
        for (int x = 0; x < width; x++)
        {
            columnAt[x] = (2 * x + 1) * columns / (2 * width);
        }

        byte[] pixels = new byte[width * height];
        for (int y = 0; y < height; y++)
        {
            int row = (2 * y + 1) * rows / (2 * height) * columns;
            int above = Math.Max(2 * y - 1, 1) * rows / (2 * height) * columns;
            for (int x = 0; x < width; x++)
            {
                int here = materials[row + columnAt[x]];
                Part(pixels, y * width + x, 1, here, materials[row + columnAt[Math.Max(x - 1, 0)]]);
                Part(pixels, y * width + x, width, here, materials[above + columnAt[x]]);
            }
        }

        return Png.Encode(pixels, width, [0, 0, 0, 0, 0, 0, 255, 255, 255], [0, 90, 170]);
    }

    private static void Part(byte[] pixels, int pixel, int step, int here, int before)
    {
        if (here != before && here != 0 && before != 0)
        {
            pixels[pixel] = here > before ? Dark : Light;
            pixels[pixel - step] = here > before ? Light : Dark;
        }
    }
}
