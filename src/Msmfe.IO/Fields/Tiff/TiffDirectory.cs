using BitMiracle.LibTiff.Classic;
using Msmfe.Core.Parallel;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>
/// The tags of one page of a classic TIFF or a BigTIFF. They are read here because LibTiff.NET fails on big-endian BigTIFF,
/// which Bio-Formats writes, and allocates whatever a damaged directory claims.
/// </summary>
internal sealed class TiffDirectory
{
    private const int MostTags = 4096;
    private const int MostBytes = 2_000_000_000;

    private readonly Stream _stream;
    private readonly long _length;

    // The size of counts and offsets: 4, or 8 in a BigTIFF.
    private readonly int _word;
    private readonly Dictionary<TiffTag, Values> _tags = [];

    /// <param name="offset">Null for the first directory.</param>
    public TiffDirectory(Stream stream, long? offset = null)
    {
        _stream = stream;
        _length = stream.Length;
        (IsBigEndian, _word) = Bytes(0, Math.Min(4, _length)) switch
        {
            [0x49, 0x49, 42, 0] => (false, 4),
            [0x49, 0x49, 43, 0] => (false, 8),
            [0x4D, 0x4D, 0, 42] => (true, 4),
            [0x4D, 0x4D, 0, 43] => (true, 8),
            _ => throw new FieldFault($"it is not a TIFF image. Save it as one, or name its format."),
        };
        Offset = offset ?? Unsigned(Bytes(_word, _word));
        int countSize = _word == 4 ? 2 : 8;
        int entrySize = 4 + 2 * _word;
        long count = Unsigned(Bytes(Offset, countSize));
        byte[] entries = Bytes(Offset + countSize, count is > 0 and <= MostTags ? count * entrySize + _word : throw Damaged());
        for (int at = 0; at < count * entrySize; at += entrySize)
        {
            // Tag, type, count, and then the values if they fit, or else their offset.
            ReadOnlySpan<byte> entry = entries.AsSpan(at, entrySize);
            int size = Unsigned(entry[2..4]) switch { 1 or 2 or 7 => 1, 3 => 2, 4 => 4, 16 => 8, _ => 0 };
            long values = Math.Min(Unsigned(entry.Slice(4, _word)), _length);
            long position = values * size <= _word ? Offset + countSize + at + 4 + _word : Unsigned(entry[^_word..]);
            _tags.TryAdd((TiffTag)Unsigned(entry[..2]), new Values(size, values, position));
        }

        Next = Unsigned(entries.AsSpan(^_word));
    }

    public bool IsBigEndian { get; }

    public long Offset { get; }

    /// <summary>The offset of the next directory; zero after the last.</summary>
    public long Next { get; }

    public static FieldFault Damaged() => new($"this TIFF file is damaged. Copy it again, or save it without compression.");

    public bool Has(TiffTag tag) => _tags.ContainsKey(tag);

    public long Number(TiffTag tag, long usual) => Has(tag) ? Numbers(tag, 0, 1)[0] : usual;

    /// <summary>Some of the values of a tag that must be there.</summary>
    public long[] Numbers(TiffTag tag, long first, long count)
    {
        if (!_tags.TryGetValue(tag, out Values held) || held.Size == 0 || first + count > held.Count)
        {
            throw Damaged();
        }

        return [.. Bytes(held.Position + first * held.Size, count * held.Size).Chunk(held.Size).Select(value => Unsigned(value))];
    }

    /// <summary>The start of a tag's text or bytes; none if it is absent.</summary>
    public byte[] Content(TiffTag tag, int mostBytes = 1 << 16) =>
        _tags.TryGetValue(tag, out Values held) ? Bytes(held.Position, Math.Min(held.Count, mostBytes)) : [];

    /// <summary>Whether this directory or the values of one of its tags begin in a range of the file.</summary>
    public bool LiesIn(long start, long end) => _tags.Values.Where(held => held.Size > 0)
        .Select(held => held.Position).Append(Offset).Any(position => position >= start && position < end);

    public byte[] Bytes(long position, long count)
    {
        byte[] bytes = count <= Math.Min(_length - position, MostBytes) ? new byte[count] : throw FieldFault.Truncated();
        _stream.Position = position;
        _stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Saturates far beyond any file's length, so that sums of these numbers cannot overflow.</summary>
    private long Unsigned(ReadOnlySpan<byte> bytes)
    {
        ulong value = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            value = (value << 8) | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        }

        return (long)Math.Min(value, 1UL << 56);
    }

    /// <param name="Size">The bytes of each; zero for a type that no tag of interest has.</param>
    private readonly record struct Values(int Size, long Count, long Position);
}
