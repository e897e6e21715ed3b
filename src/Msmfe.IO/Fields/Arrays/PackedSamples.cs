using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Reads a box from values that follow each other without gaps.</summary>
internal static class PackedSamples
{
    /// <summary>The stream starts at the first value. It is only ever moved forward, so it may be a compressed one.</summary>
    public static void Read(Stream stream, SampleType type, Index3 extent, CellBox box, Span<double> values)
    {
        int width = box.Size.X;
        byte[] row = new byte[width * type.Bytes];
        long passed = 0;
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            for (int j = box.Start.Y; j < box.End.Y; j++)
            {
                long first = box.Start.X + extent.X * (j + (long)extent.Y * k);
                Skip(stream, (first - passed) * type.Bytes);
                stream.ReadExactly(row);
                type.Decode(row, values[..width]);
                values = values[width..];
                passed = first + width;
            }
        }
    }

    private static void Skip(Stream stream, long bytes)
    {
        if (stream.CanSeek)
        {
            stream.Seek(bytes, SeekOrigin.Current);
            return;
        }

        Span<byte> skipped = stackalloc byte[(int)Math.Min(bytes, 1 << 14)];
        for (; bytes > 0; bytes -= skipped.Length)
        {
            stream.ReadExactly(skipped[..(int)Math.Min(bytes, skipped.Length)]);
        }
    }
}
