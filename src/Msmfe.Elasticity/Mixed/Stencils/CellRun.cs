using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Consecutive entries of the vectors x and y, on which a kernel does y ← y + factor·A x.</summary>
/// <param name="x">The first entry's first component.</param>
/// <param name="mask">From <see cref="CellRun.CreateMask"/>: the entries of y that may change.</param>
internal readonly unsafe struct CellRun(void* x, void* y, byte* mask, int count)
{
    public byte* X { get; } = (byte*)x;

    public byte* Y { get; } = (byte*)y;

    public byte* Mask { get; } = mask;

    public int Count { get; } = count;

    /// <summary>
    /// Lane permutations that keep the entries from <paramref name="first"/> on that have a label, and give zero elsewhere.
    /// </summary>
    public static byte* CreateMask<TLanes>(ReadOnlySpan<byte> labels, byte label, int first, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int length = labels.Length + 2 * TLanes.Count;
        byte* mask = arena.TakeUnset<byte>(length);
        new Span<byte>(mask, length).Fill((byte)TLanes.Count);
        for (int n = first; n < labels.Length; n++)
        {
            mask[n] = (byte)(labels[n] == label ? n & (TLanes.Count - 1) : TLanes.Count);
        }

        return mask;
    }
}

/// <summary>The bytes from an entry of a vector to its neighbours along the axes, and to its next component.</summary>
internal readonly record struct Strides(nint X, nint Y, nint Z, nint Component)
{
    public nint Of(Index3 step) => step.X * X + step.Y * Y + step.Z * Z;
}
