using System.Text;
using System.Text.Unicode;

namespace Msmfe.IO.Text;

/// <summary>The one place where the bytes of a user's text file become characters.</summary>
internal static class TextFile
{
    /// <summary>Decodes Unicode in any of its forms. A line that is not UTF-8 is taken for Windows-1252.</summary>
    /// <param name="guessedLines">The numbers of those lines, from 1.</param>
    public static string Decode(ReadOnlySpan<byte> bytes, out List<int> guessedLines)
    {
        guessedLines = [];
        if ((WideEncoding(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : null)) is { } unicode)
        {
            return unicode.GetString(bytes).TrimStart('\uFEFF');
        }

        // Line by line, because one pasted comment must not garble the rest of a UTF-8 file.
        bytes = bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[Encoding.UTF8.Preamble.Length..] : bytes;
        var lines = new List<string>();
        foreach (Range line in bytes.Split(bytes.Contains((byte)'\n') ? (byte)'\n' : (byte)'\r'))
        {
            bool isUtf8 = Utf8.IsValid(bytes[line]);
            lines.Add(isUtf8 ? Encoding.UTF8.GetString(bytes[line]) : Western(bytes[line]));
            if (!isUtf8)
            {
                guessedLines.Add(lines.Count);
            }
        }

        return string.Join('\n', lines);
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

    /// <summary>Five bytes that Windows-1252 lacks, and that Shift-JIS uses often, would become control characters.</summary>
    private static string Western(ReadOnlySpan<byte> bytes) => string.Concat(
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes)
            .Select(c => c is >= '\u0080' and <= '\u009F' ? '¿' : c));

    private static Encoding? WideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
