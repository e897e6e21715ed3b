using Msmfe.Geometry;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Stencils;

/// <summary>Consecutive entries of the vectors x and y, on which a kernel does y ← y + factor·A x.</summary>
/// <param name="x">The first entry's first component.</param>
/// <param name="mask">From <see cref="CellRun.Mask"/>: the entries of y that may change.</param>
internal readonly unsafe struct CellRun(void* x, void* y, byte* mask, int count)
{
    public byte* X { get; } = (byte*)x;

    public byte* Y { get; } = (byte*)y;

    public byte* Picks { get; } = mask;

    public int Count { get; } = count;

    /// <summary>Picks that keep the chosen ones of a run's lanes, and zero the others and those past its end.</summary>
    public static byte* Mask<TLanes>(int count, Func<int, bool> isChosen, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        byte* picks = arena.Take<byte>(count + 4 * TLanes.Count + 32);
        for (int n = 0; n < count + 4 * TLanes.Count; n++)
        {
            picks[n] = (byte)(n < count && isChosen(n) ? n % TLanes.Count : TLanes.Count);
        }

        return picks;
    }
}

/// <summary>The bytes from an entry of a vector to its neighbours along the axes, and to its next component.</summary>
internal readonly record struct Strides(nint X, nint Y, nint Z, nint Component)
{
    public nint Of(Index3 step) => step.X * X + step.Y * Y + step.Z * Z;
}
