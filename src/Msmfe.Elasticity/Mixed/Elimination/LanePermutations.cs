using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The tables in <see cref="VertexBatch.Permutations"/>. The cells c of a batch's vertices lie within one SIMD vector of
/// entries, though voids may leave gaps. So one load and one permutation bring each cell's value to its vertex's lane, and the
/// inverse permutation takes a result back. An index of the lane count stands for no cell, and gives zero.
/// </summary>
internal static unsafe class LanePermutations<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public static int Bytes => 16 * TLanes.Count;

    /// <param name="offsets">
    /// At <c>[8 * lane + c]</c>: the cell's entry less the batch's first, or the lane count for none.
    /// </param>
    public static byte* Create(byte* offsets, Arena arena)
    {
        byte* permutations = arena.TakeUnset<byte>(Bytes);
        new Span<byte>(permutations, Bytes).Fill((byte)TLanes.Count);
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            for (int c = 0; c < 8; c++)
            {
                byte offset = offsets[8 * lane + c];
                if (offset < TLanes.Count)
                {
                    permutations[c * TLanes.Count + lane] = offset;
                    permutations[(8 + c) * TLanes.Count + offset] = (byte)lane;
                }
            }
        }

        return permutations;
    }

    [MethodImpl(Inline)]
    public static int Offset(byte* permutations, int lane, int c) => permutations[c * TLanes.Count + lane];

    /// <summary>From the entries of the cells c to the lanes.</summary>
    [MethodImpl(Inline)]
    public static TLanes ToLanes(VertexBatch* batch, nint c) =>
        TLanes.LoadPermutation(batch->Permutations + c * TLanes.Count);

    /// <summary>From the lanes back to the entries of the cells c.</summary>
    [MethodImpl(Inline)]
    public static TLanes ToEntries(VertexBatch* batch, nint c) =>
        TLanes.LoadPermutation(batch->Permutations + (8 + c) * TLanes.Count);
}
