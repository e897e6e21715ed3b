using System.Text;
using System.Text.Unicode;

namespace Msmfe.IO.Text;

/// <summary>The one place where the bytes of a user's text file become characters.</summary>
internal static class TextFile
{
    /// <summary>Decodes Unicode in any of its forms, and takes all else for Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, out bool isLegacy)
    {
        Encoding? wide = WideEncoding(bytes);
        isLegacy = wide is null && !Utf8.IsValid(bytes);
        if (wide is null && bytes.StartsWith(Encoding.UTF8.Preamble))
        {
            bytes = bytes[Encoding.UTF8.Preamble.Length..];
        }

        return (wide ?? (isLegacy ? Western() : Encoding.UTF8)).GetString(bytes).TrimStart('\uFEFF');
    }

    /// <summary>For large files whose content is ASCII: bytes of a legacy code page, as in comments, are replaced.</summary>
    public static StreamReader Open(string path)
    {
        var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
        Span<byte> start = stackalloc byte[256];
        int count = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return new StreamReader(stream, WideEncoding(start[..count]) ?? Encoding.UTF8, false, 1 << 14);
    }

    /// <summary>Blanks that word processors and web pages leave behind, and the end-of-file mark of DOS.</summary>
    public static bool IsBlank(char c) => char.IsWhiteSpace(c) || c is '\u200B' or '\u2060' or '\uFEFF' or '\u001A';

    private static Encoding Western() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private static Encoding? WideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
