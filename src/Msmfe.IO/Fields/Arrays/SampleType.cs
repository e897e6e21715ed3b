using System.Numerics;
using System.Runtime.InteropServices;

namespace Msmfe.IO.Fields.Arrays;

internal enum SampleKind
{
    Unsigned,
    Signed,
    Float,
}

/// <summary>How one value is stored in a binary file.</summary>
internal readonly record struct SampleType(SampleKind Kind, int Bytes, bool IsBigEndian = false)
{
    public static IReadOnlyList<SampleType> All { get; } =
    [
        new(SampleKind.Unsigned, 1), new(SampleKind.Unsigned, 2), new(SampleKind.Unsigned, 4), new(SampleKind.Unsigned, 8),
        new(SampleKind.Signed, 1), new(SampleKind.Signed, 2), new(SampleKind.Signed, 4), new(SampleKind.Signed, 8),
        new(SampleKind.Float, 2), new(SampleKind.Float, 4), new(SampleKind.Float, 8),
    ];

    /// <summary>As NumPy calls it.</summary>
    public string Name => Kind switch { SampleKind.Unsigned => "uint", SampleKind.Signed => "int", _ => "float" } + 8 * Bytes;

    public bool IsSupported => Bytes is 2 or 4 or 8 || (Bytes == 1 && Kind != SampleKind.Float);

    /// <summary>Converts as many values as <paramref name="values"/> holds. May reorder the bytes in place.</summary>
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        bytes = bytes[..(values.Length * Bytes)];
        if (Bytes > 1 && IsBigEndian == BitConverter.IsLittleEndian)
        {
            Swap(bytes);
        }

        switch (Kind, Bytes)
        {
            case (SampleKind.Unsigned, 1): Widen<byte>(bytes, values); break;
            case (SampleKind.Unsigned, 2): Widen<ushort>(bytes, values); break;
            case (SampleKind.Unsigned, 4): Widen<uint>(bytes, values); break;
            case (SampleKind.Unsigned, _): Widen<ulong>(bytes, values); break;
            case (SampleKind.Signed, 1): Widen<sbyte>(bytes, values); break;
            case (SampleKind.Signed, 2): Widen<short>(bytes, values); break;
            case (SampleKind.Signed, 4): Widen<int>(bytes, values); break;
            case (SampleKind.Signed, _): Widen<long>(bytes, values); break;
            case (_, 2): Widen<Half>(bytes, values); break;
            case (_, 4): Widen<float>(bytes, values); break;
            default: Widen<double>(bytes, values); break;
        }
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> values)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> samples = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = double.CreateTruncating(samples[i]);
        }
    }

    private void Swap(Span<byte> bytes)
    {
        for (int at = 0; at < bytes.Length; at += Bytes)
        {
            bytes.Slice(at, Bytes).Reverse();
        }
    }
}
