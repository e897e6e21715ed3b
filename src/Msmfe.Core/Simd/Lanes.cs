namespace Msmfe.Core.Simd;

/// <summary>Short arrays of SIMD vectors, lane by lane.</summary>
internal static unsafe class Lanes
{
    [MethodImpl(Inline)]
    public static void Clear<TLanes>(TLanes* values, int length)
        where TLanes : unmanaged => new Span<TLanes>(values, length).Clear();

    [MethodImpl(Inline)]
    public static TLanes Dot<TLanes>(TLanes* a, TLanes* b, int length)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes sum = default;
        for (int n = 0; n < length; n++)
        {
            sum = TLanes.MulAdd(a[n], b[n], sum);
        }

        return sum;
    }

    [MethodImpl(Inline)]
    public static void AddMultiple<TLanes>(TLanes factor, TLanes* values, TLanes* sums, int length)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        for (int n = 0; n < length; n++)
        {
            sums[n] = TLanes.MulAdd(factor, values[n], sums[n]);
        }
    }
}
