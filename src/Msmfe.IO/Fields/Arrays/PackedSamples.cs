using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Reads a box from values that follow each other without gaps.</summary>
internal static class PackedSamples
{
    /// <summary>The stream starts at the first value. It is only ever moved forward, so it may be a compressed one.</summary>
    public static void Read(
        Stream stream, SampleType type, Index3 extent, CellBox box, Span<double> values, Component? component = null)
    {
        component ??= Component.Only;
        int width = box.Size.X;
        int cellBytes = type.Bytes * (component.IsPlanar ? 1 : component.Count);
        byte[] row = new byte[width * cellBytes];
        Skip(stream, component.IsPlanar ? component.Index * extent.Product * type.Bytes : 0);
        long passed = 0;
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            for (int j = box.Start.Y; j < box.End.Y; j++)
            {
                long first = box.Start.X + extent.X * (j + (long)extent.Y * k);
                Skip(stream, (first - passed) * cellBytes);
                stream.ReadExactly(row);
                for (int i = 0; i < width && cellBytes > type.Bytes; i++)
                {
                    row.AsSpan(i * cellBytes + component.Index * type.Bytes, type.Bytes).CopyTo(row.AsSpan(i * type.Bytes));
                }

                type.Decode(row, values[..width]);
                values = values[width..];
                passed = first + width;
            }
        }
    }

    public static void Skip(Stream stream, long bytes)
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
