using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>The patterns of <see cref="VertexBatch.Picks"/>.</summary>
internal static unsafe class Picks<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public static int Bytes => 16 * TLanes.Count;

    /// <param name="offsets">
    /// At <c>[8 * lane + c]</c>: the cell's entry less the batch's first, or the lane count for none.
    /// </param>
    public static byte* Create(byte* offsets, Arena arena)
    {
        byte* picks = arena.TakeUnset<byte>(Bytes);
        new Span<byte>(picks, Bytes).Fill((byte)TLanes.Count);
        for (int n = 0; n < 8 * TLanes.Count; n++)
        {
            if (offsets[n] < TLanes.Count)
            {
                picks[(n & 7) * TLanes.Count + (n >> 3)] = offsets[n];
                picks[(8 + (n & 7)) * TLanes.Count + offsets[n]] = (byte)(n >> 3);
            }
        }

        return picks;
    }

    [MethodImpl(Inline)]
    public static int Offset(byte* picks, int lane, int c) => picks[c * TLanes.Count + lane];

    /// <summary>From the entries of the cells c to the lanes.</summary>
    [MethodImpl(Inline)]
    public static TLanes ToLanes(VertexBatch* batch, nint c) => TLanes.LoadPicks(batch->Picks + c * TLanes.Count);

    [MethodImpl(Inline)]
    public static TLanes ToEntries(VertexBatch* batch, nint c) => TLanes.LoadPicks(batch->Picks + (8 + c) * TLanes.Count);
}
