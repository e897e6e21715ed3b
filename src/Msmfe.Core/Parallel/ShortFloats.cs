namespace Msmfe.Core.Parallel;

/// <summary>The upper two bytes of a float, known as bfloat16. They keep its range, and eight bits of precision.</summary>
internal static class ShortFloats
{
    /// <summary>The bits of the nearest float whose lower two bytes are zero.</summary>
    [MethodImpl(Inline)]
    public static uint Round(uint bits) => (bits + 0x8000) & 0xFFFF_0000;

    [MethodImpl(Inline)]
    public static ushort Narrow(uint bits) => (ushort)(bits >> 16);

    [MethodImpl(Inline)]
    public static uint Widen(ushort upper) => (uint)upper << 16;
}
