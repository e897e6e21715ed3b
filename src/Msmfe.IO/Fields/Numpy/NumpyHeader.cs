using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Numpy;

/// <summary>
/// The start of a .npy file (numpy.lib.format, versions 1 to 3): a magic word, a length, and a Python dictionary such as
/// {'descr': '&lt;f8', 'fortran_order': False, 'shape': (3, 4, 5), }.
/// </summary>
/// <param name="Length">The bytes before the first value.</param>
internal sealed record NumpyHeader(SampleType Type, bool IsFortran, long[] Shape, int Length)
{
    /// <summary>Leaves the stream at the first value.</summary>
    public static NumpyHeader Read(Stream stream)
    {
        Span<byte> start = stackalloc byte[12];
        int count = stream.ReadAtLeast(start[..10], 10, throwOnEndOfStream: false);
        if (count < 10 || start[0] != 0x93 || !start[1..].StartsWith("NUMPY"u8))
        {
            throw new FieldFault($"it is not a NumPy array. Write it with numpy.save, or name its format.");
        }

        int prefix = start[6] switch { 1 => 10, 2 or 3 => 12, _ => throw Damaged() };
        stream.ReadExactly(start[10..prefix]);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        if (length > InputLimits.NumpyHeaderBytes)
        {
            throw new FieldFault(
                $"its header claims {length:N0} bytes, past the limit of {InputLimits.NumpyHeaderBytes:N0}. Save it again.");
        }

        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);
        string text = Encoding.Latin1.GetString(bytes).Replace('"', '\'').Replace(" ", "");
        bool isRecord = text.Contains("'descr':[", StringComparison.Ordinal);
        SampleType type = TypeOf(isRecord ? "a record" : Between(text, "'descr':'", "'"));
        bool isFortran = Between(text, "'fortran_order':", "e") switch { "Tru" => true, "Fals" => false, _ => throw Damaged() };
        long[] shape = [.. Between(text, "'shape':(", ")").Split(',', StringSplitOptions.RemoveEmptyEntries).Select(LengthOf)];
        return new NumpyHeader(type, isFortran, shape.Length > 0 ? shape : [1], prefix + bytes.Length);
    }

    private static string Between(string text, string before, string after)
    {
        int start = text.IndexOf(before, StringComparison.Ordinal);
        int end = start < 0 ? -1 : text.IndexOf(after, start + before.Length, StringComparison.Ordinal);
        return end < 0 ? throw Damaged() : text[(start + before.Length)..end];
    }

    // Python 2 wrote long integers as 5L.
    private static long LengthOf(string text) =>
        long.TryParse(text.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out long length)
            ? length
            : throw Damaged();

    private static SampleType TypeOf(string code)
    {
        if (code is [('<' or '>' or '|' or '=') and char order, ('u' or 'i' or 'f' or 'b') and char letter, char size])
        {
            SampleKind kind = letter switch { 'f' => SampleKind.Float, 'i' => SampleKind.Signed, _ => SampleKind.Unsigned };
            if (new SampleType(kind, size - '0', order == '>') is { IsSupported: true } type)
            {
                return type;
            }
        }

        throw new FieldFault(
            $"its values are of the type {Spelling.Quote(code)}. Convert them with astype to bool, integers or floats.");
    }

    private static FieldFault Damaged() => new($"its NumPy header is damaged. Save the array again with numpy.save.");
}
