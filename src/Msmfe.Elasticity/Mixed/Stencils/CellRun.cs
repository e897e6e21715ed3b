using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Consecutive entries of the vectors x and y, on which a kernel does y ← y + factor·A x.</summary>
/// <param name="x">The first entry's first component.</param>
/// <param name="mask">From <see cref="CellRun.Mask"/>: the entries of y that may change.</param>
internal readonly unsafe struct CellRun(void* x, void* y, byte* mask, int count)
{
    public byte* X { get; } = (byte*)x;

    public byte* Y { get; } = (byte*)y;

    public byte* Picks { get; } = mask;

    public int Count { get; } = count;

    /// <summary>Picks that keep the lanes of the entries from <paramref name="first"/> on that have a label.</summary>
    public static byte* Mask<TLanes>(ReadOnlySpan<byte> labels, byte label, int first, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int length = labels.Length + 2 * TLanes.Count;
        byte* picks = arena.TakeUnset<byte>(length);
        new Span<byte>(picks, length).Fill((byte)TLanes.Count);
        for (int n = first; n < labels.Length; n++)
        {
            picks[n] = (byte)(labels[n] == label ? n & (TLanes.Count - 1) : TLanes.Count);
        }

        return picks;
    }
}

/// <summary>The bytes from an entry of a vector to its neighbours along the axes, and to its next component.</summary>
internal readonly record struct Strides(nint X, nint Y, nint Z, nint Component)
{
    public nint Of(Index3 step) => step.X * X + step.Y * Y + step.Z * Z;
}
