using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Reads a box from values that follow each other without gaps.</summary>
internal sealed class PackedSamples(Stream stream, SampleType type, Index3 extent, CellBox box, Component? component)
{
    private readonly Component _component = component ?? Component.Only;
    private int _plane = box.Start.Z;
    private long _passed;
    /// <summary>The stream starts at the first value. It is only ever moved forward, so it may be a compressed one.</summary>
    public static void Read(
        Stream stream, SampleType type, Index3 extent, CellBox box, Span<double> values, Component? component = null)
    {
        var reader = new PackedSamples(stream, type, extent, box, component);
        for (int k = 0, area = box.Size.X * box.Size.Y; k < box.Size.Z; k++)
        {
            reader.ReadPlane(values.Slice(k * area, area));
        }
    }

    /// <summary>Reads the box's next plane along Z.</summary>
    public void ReadPlane(Span<double> values)
    {
        int width = box.Size.X;
        int cellBytes = type.Bytes * (_component.IsPlanar ? 1 : _component.Count);
        byte[] row = new byte[width * cellBytes];
        long image = _component.IsPlanar ? _component.Index * extent.Product : 0;
        for (int j = box.Start.Y; j < box.End.Y; j++)
        {
            long first = image + box.Start.X + extent.X * (j + (long)extent.Y * _plane);
            Skip(stream, (first - _passed) * cellBytes);
            stream.ReadExactly(row);
            if (cellBytes > type.Bytes)
            {
                for (int i = 0; i < width; i++)
                {
                    row.AsSpan(i * cellBytes + _component.Index * type.Bytes, type.Bytes).CopyTo(row.AsSpan(i * type.Bytes));
                }
            }

            type.Decode(row, values.Slice((j - box.Start.Y) * width, width));
            _passed = first + width;
        }

        _plane++;
    }

    /// <summary>Copies planes one after the other into the values of their box.</summary>
    public static void Join(IEnumerable<double[]> planes, double[] values)
    {
        int filled = 0;
        foreach (double[] plane in planes)
        {
            plane.CopyTo(values, filled);
            filled += plane.Length;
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
