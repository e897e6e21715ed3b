using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Images;

/// <summary>
/// Scanco's AIM, versions 020 and 030: the lengths of the blocks, a header, a log and the values. All is little-endian, and
/// version 030 has 64-bit integers where version 020 has 32-bit ones.
/// </summary>
internal static class AimFile
{
    private const int Bytes = 0x10001;
    private const int Shorts = 0x20002;
    private const int TwoValueRuns = 0x150001;
    private const int ValueRuns = 0x80002;

    public static PackedImage Open(FieldSource source)
    {
        using var reader = new BinaryReader(File.OpenRead(source.Path));
        bool isWide = reader.ReadBytes(12).AsSpan().SequenceEqual("AIMDATA_V030"u8);
        int word = isWide ? 8 : 4;
        long[] Integers(long offset, int count)
        {
            reader.BaseStream.Position = offset;
            return [.. Enumerable.Range(0, count).Select(_ => isWide ? reader.ReadInt64() : reader.ReadInt32())];
        }

        long[] blocks = Integers(isWide ? 16 : 0, 4);
        if (blocks[0] != 5 * word || blocks[1] != (isWide ? 224 : 140) || blocks[2..].Any(length => length is < 0 or > 1L << 50))
        {
            throw new FieldFault($"it is not an AIM file of version 020 or 030. Convert it with ITK's Scanco reader.");
        }

        long header = (isWide ? 16 : 0) + blocks[0];
        long start = header + blocks[1] + blocks[2];
        long triples = header + (isWide ? 16 : 24);
        int type = (int)Integers(triples - 4, 1)[0];
        long[] position = Integers(triples, 3);
        Index3 size = PackedImage.SizeOf(Integers(triples + 3 * word, 3));
        long[] border = Integers(triples + 6 * word, 3);
        double[] widths = [.. Integers(triples + 21 * word, 3).Select(stored => isWide ? stored / 1e6 : FromVax((uint)stored))];
        if (start + blocks[3] > reader.BaseStream.Length)
        {
            throw FieldFault.Truncated();
        }

        Payload payload = type switch
        {
            Bytes or Shorts => Payload.Plain(source.Path, start) with { MostBytes = blocks[3] },
            TwoValueRuns or ValueRuns =>
                Unpacked(Runs(source.Path, start + word, blocks[3] - word, type), blocks[3], size, border),
            _ => throw new FieldFault($"its values are of AIM's type 0x{type:X}. Save it as char or short."),
        };

        // The position counts voxels up to the image's corner.
        Vec3 first = TextHeader.Vector(widths.Select((width, axis) => (position[axis] + 0.5) * width));
        Vec3[] steps = [.. widths.Select((width, axis) => Vec3.Along(axis, width))];
        return new PackedImage(size, new SampleType(SampleKind.Signed, type == Shorts ? 2 : 1), payload)
        {
            Voxels = widths.Contains(0) ? null : new VoxelLayout(size, steps, first),
        };
    }

    /// <summary>A VAX float is an IEEE one with its halves swapped, and four times too large.</summary>
    private static double FromVax(uint bits) => VoxelLayout.Tidy(BitConverter.UInt32BitsToSingle(uint.RotateLeft(bits, 16)) / 4);

    private static FieldFault Damaged() => new($"its compressed values do not fit its header. Copy or export the file again.");

    private static IEnumerable<(byte Value, int Length)> Runs(string path, long start, long bytes, int type)
    {
        using var reader = new BinaryReader(Payload.At(path, start));
        if (type == ValueRuns)
        {
            for (; bytes >= 2; bytes -= 2)
            {
                yield return (reader.ReadByte(), reader.ReadByte());
            }

            yield break;
        }

        // Two values take turns. A length of 255 stands for 254, after which the same value goes on.
        byte value = reader.ReadByte();
        byte other = reader.ReadByte();
        for (bytes -= 2; bytes > 0; bytes--)
        {
            int length = reader.ReadByte();
            yield return (value, Math.Min(length, 254));
            (value, other) = length == 255 ? (value, other) : (other, value);
        }
    }

    /// <summary>The runs leave out a border, which is zero.</summary>
    private static Payload Unpacked(IEnumerable<(byte, int)> runs, long bytes, Index3 size, long[] border)
    {
        Index3 low = Index3.Of(
            axis => border[axis] >= 0 && border[axis] < size[axis] / 2.0 ? (int)border[axis] : throw Damaged());
        var inner = new CellBox(low, size - low);
        return inner.Count <= 255 * bytes
            ? new Payload(() => new PieceStream(Rows(runs, size, inner)), size.Product)
            : throw Damaged();
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Rows(IEnumerable<(byte, int)> runs, Index3 size, CellBox inner)
    {
        using IEnumerator<(byte, int)> next = runs.GetEnumerator();
        byte[] row = new byte[size.X];
        byte[] empty = new byte[size.X];
        byte value = 0;
        int left = 0;
        for (long number = 0; number < (long)size.Y * size.Z; number++)
        {
            bool isInner = inner.Contains(new Index3(inner.Start.X, (int)(number % size.Y), (int)(number / size.Y)));
            for (int at = inner.Start.X; isInner && at < inner.End.X;)
            {
                (value, left) = left > 0 ? (value, left) : next.MoveNext() ? next.Current : throw Damaged();
                int count = Math.Min(left, inner.End.X - at);
                Array.Fill(row, value, at, count);
                at += count;
                left -= count;
            }

            yield return isInner ? row : empty;
        }

        while (left == 0 && next.MoveNext())
        {
            (_, left) = next.Current;
        }

        if (left > 0)
        {
            throw Damaged();
        }
    }
}
