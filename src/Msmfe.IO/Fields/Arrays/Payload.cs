using System.Globalization;
using System.IO.Compression;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>The part of a file that holds an image's values, as a stream of their bytes.</summary>
/// <param name="Open">Gives a stream at the first value.</param>
/// <param name="MostBytes">What it can hold at most, judged by the file's length.</param>
internal sealed record Payload(Func<Stream> Open, long MostBytes)
{
    /// <summary>Whether a reader can jump to any value.</summary>
    public bool CanSeek { get; private init; }

    /// <summary>Deflate packs at most 1,032 bytes into one.</summary>
    public const int MostCompression = 1100;

    /// <summary>How <see cref="Numbers"/> passes on its values.</summary>
    public static SampleType TextType { get; } = new(SampleKind.Float, 8, !BitConverter.IsLittleEndian);

    public static Payload Plain(string path, long start) =>
        new(() => At(path, start), new FileInfo(path).Length - start) { CanSeek = true };

    /// <summary>A gzip or zlib stream.</summary>
    /// <param name="skipped">The bytes before the first value, once they are unpacked.</param>
    public static Payload Compressed(string path, long start, long skipped = 0) =>
        new(() => new PieceStream(Unpacked(path, start, skipped)), MostCompression * new FileInfo(path).Length - skipped);

    /// <summary>Numbers in ASCII, which come out as <see cref="TextType"/>.</summary>
    public static Payload Text(string path, long start, SampleType stated) =>
        new(() => new PieceStream(Numbers(Characters(path, start), stated)), 8 * new FileInfo(path).Length);

    public static bool IsGzip(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return stream.ReadByte() == 0x1F && stream.ReadByte() == 0x8B;
    }

    public static FileStream At(string path, long start)
    {
        FileStream stream = File.OpenRead(path);
        stream.Position = Math.Min(start, stream.Length);
        return stream;
    }

    public static IEnumerable<ReadOnlyMemory<char>> Characters(string path, long start)
    {
        using var reader = new StreamReader(At(path, start), System.Text.Encoding.Latin1, false);
        char[] buffer = new char[PieceStream.PieceBytes];
        while (reader.Read(buffer) is > 0 and int count)
        {
            yield return buffer.AsMemory(0, count);
        }
    }

    /// <param name="stated">The type that the header names. Single precision is rounded, as in a binary file.</param>
    public static IEnumerable<ReadOnlyMemory<byte>> Numbers(IEnumerable<ReadOnlyMemory<char>> text, SampleType stated)
    {
        char[] word = new char[InputLimits.TokenLength];
        byte[] bytes = new byte[8];
        int length = 0;
        foreach (ReadOnlyMemory<char> piece in text.Append(" ".AsMemory()))
        {
            for (int at = 0; at < piece.Length; at++)
            {
                char c = piece.Span[at];
                if (!char.IsWhiteSpace(c) && c != ',')
                {
                    word[length++] = length < word.Length ? c : throw NoNumber(word);
                }
                else if (length > 0)
                {
                    double value = Number(word.AsSpan(0, length));
                    BitConverter.TryWriteBytes(bytes, stated is { Kind: SampleKind.Float, Bytes: 4 } ? (float)value : value);
                    length = 0;
                    yield return bytes;
                }
            }
        }
    }

    private static double Number(ReadOnlySpan<char> word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : throw NoNumber(word);

    private static FieldFault NoNumber(ReadOnlySpan<char> word) =>
        new($"it has {Spelling.Quote(word.ToString())} among its values, which is not a number. Export the file again.");

    private static IEnumerable<ReadOnlyMemory<byte>> Unpacked(string path, long start, long skipped)
    {
        using FileStream file = At(path, start);
        bool isGzip = file.ReadByte() == 0x1F;
        file.Position = Math.Min(start, file.Length);
        using Stream stream = isGzip
            ? new GZipStream(file, CompressionMode.Decompress)
            : new ZLibStream(file, CompressionMode.Decompress);
        PackedSamples.Skip(stream, skipped);
        byte[] buffer = new byte[PieceStream.PieceBytes];
        while (stream.Read(buffer) is > 0 and int count)
        {
            yield return buffer.AsMemory(0, count);
        }
    }
}
