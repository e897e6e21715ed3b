using System.Text;

namespace Msmfe.IO.Fields;

/// <summary>Bytes that identify a kind of file, written as one Latin-1 character for each byte.</summary>
internal sealed class FileSignature
{
    private const int BytesExamined = 1024;

    // All must be present. A null offset means anywhere in the bytes examined.
    private readonly (int? Offset, string Text)[] _parts;

    private FileSignature((int? Offset, string Text)[] parts) => _parts = parts;

    public static FileSignature At(int offset, string text) => new([(offset, text)]);

    public static FileSignature Anywhere(string text) => new([(null, text)]);

    /// <summary>The start of a file, for <see cref="Matches"/>; empty if the file cannot be read.</summary>
    public static string ReadStart(string path)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            Span<byte> bytes = stackalloc byte[BytesExamined];
            return Encoding.Latin1.GetString(bytes[..stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)]);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    public FileSignature And(FileSignature other) => new([.. _parts, .. other._parts]);

    public bool Matches(string start) => Array.TrueForAll(_parts, part => part.Offset is int offset
        ? start.Length >= offset && start.AsSpan(offset).StartsWith(part.Text, StringComparison.Ordinal)
        : start.Contains(part.Text, StringComparison.Ordinal));
}
