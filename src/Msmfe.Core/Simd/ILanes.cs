namespace Msmfe.Core.Simd;

/// <summary>
/// A SIMD vector of floats or doubles. Kernels are written once against it, for any width and precision.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf All(double value);

    /// <summary>In all lanes, one number of the lanes' own precision.</summary>
    static abstract TSelf Broadcast(void* value);

    /// <summary>The last lane of <paramref name="before"/>, and then all but the last of <paramref name="values"/>.</summary>
    static abstract TSelf Shift(TSelf before, TSelf values);

    /// <summary>a·b + c.</summary>
    static abstract TSelf MulAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>1/a, and zero where a is zero: a pseudo-inverse.</summary>
    static abstract TSelf Inverse(TSelf a);

    static abstract TSelf Sqrt(TSelf a);

    static abstract TSelf Min(TSelf a, TSelf b);

    /// <summary>Widens one byte a lane to the integers that <see cref="Permute"/> takes. It reads no further bytes.</summary>
    static abstract TSelf LoadPermutation(byte* indices);

    /// <summary>
    /// Lane n takes the lane of <paramref name="values"/> that the integer in lane n of
    /// <paramref name="indices"/> names, or zero if that is <see cref="Count"/>.
    /// </summary>
    static abstract TSelf Permute(TSelf values, TSelf indices);
}
