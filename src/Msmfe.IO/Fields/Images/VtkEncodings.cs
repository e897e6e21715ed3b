using System.IO.Compression;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Images;

/// <summary>Undoes the ways in which VTK's XML files store the bytes of an array.</summary>
internal static class VtkEncodings
{
    /// <summary>VTK may encode an array's header and its values apart, so padding also comes in the middle.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Base64(IEnumerable<ReadOnlyMemory<char>> text)
    {
        char[] held = new char[PieceStream.PieceBytes];
        byte[] bytes = new byte[PieceStream.PieceBytes];
        int count = 0;
        foreach (ReadOnlyMemory<char> piece in text.Append("<".AsMemory()))
        {
            for (int at = 0; at < piece.Length; at++)
            {
                char c = piece.Span[at];
                if (c != '<' && !char.IsWhiteSpace(c))
                {
                    held[count++] = c;
                }

                if (c == '<' || count == held.Length || (c == '=' && count % 4 == 0))
                {
                    yield return Convert.TryFromBase64Chars(held.AsSpan(0, count), bytes, out int written)
                        ? bytes.AsMemory(0, written)
                        : throw new InvalidDataException();
                    count = 0;
                }

                if (c == '<')
                {
                    yield break;
                }
            }
        }
    }

    /// <summary>The number of bytes, and then the bytes.</summary>
    /// <param name="count">How the header stores a number.</param>
    public static IEnumerable<ReadOnlyMemory<byte>> Plain(Func<Stream> open, SampleType count)
    {
        using Stream stream = open();
        byte[] buffer = new byte[PieceStream.PieceBytes];
        for (long left = Next(stream, count); left > 0; left -= buffer.Length)
        {
            Memory<byte> piece = buffer.AsMemory(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(piece.Span);
            yield return piece;
        }
    }

    /// <summary>The number of blocks, the unpacked sizes of a block and of the last, each packed size, and the blocks.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Zlib(Func<Stream> open, SampleType count, long fileBytes)
    {
        using Stream stream = open();
        long blocks = Next(stream, count);
        long usual = Next(stream, count);
        long last = Next(stream, count);
        var sizes = new List<int>();
        while (sizes.Count < blocks)
        {
            long size = Next(stream, count);
            sizes.Add(size <= Math.Min(fileBytes, InputLimits.DecodedPieceBytes) ? (int)size : throw new InvalidDataException());
        }

        byte[] packed = new byte[sizes.DefaultIfEmpty().Max()];
        byte[] buffer = new byte[PieceStream.PieceBytes];
        for (int block = 0; block < sizes.Count; block++)
        {
            stream.ReadExactly(packed, 0, sizes[block]);
            using var unpacked = new ZLibStream(new MemoryStream(packed, 0, sizes[block]), CompressionMode.Decompress);
            long left = block == sizes.Count - 1 && last > 0 ? last : usual;
            while (unpacked.Read(buffer) is > 0 and int read)
            {
                left -= read;
                yield return buffer.AsMemory(0, read);
            }

            if (left != 0)
            {
                throw new InvalidDataException();
            }
        }
    }

    private static long Next(Stream stream, SampleType count)
    {
        Span<byte> bytes = stackalloc byte[count.Bytes];
        Span<double> value = stackalloc double[1];
        stream.ReadExactly(bytes);
        count.Decode(bytes, value);
        return (long)value[0];
    }
}
