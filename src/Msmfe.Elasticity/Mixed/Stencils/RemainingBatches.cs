using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>
/// The batches that reach a cell which no stencil serves, with lane permutations that add to no other cell. Those are
/// the cells on a block's edges, next to another material, and where a side is not alike.
/// </summary>
internal sealed unsafe class RemainingBatches<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public RemainingBatches(CellNumbering cells, BlockStencils stencils, VertexBatch* batches, int count, Arena arena)
    {
        using var scratch = new Arena();
        using var known = new Interner(LanePermutations<TLanes>.Bytes, 1 << 12);

        // By entry: 1 for a cell that is left to the vertex kernel.
        byte* isLeft = scratch.Take<byte>(cells.Count + 16);
        byte* permutations = scratch.TakeUnset<byte>(LanePermutations<TLanes>.Bytes);
        Mark(cells, cells.Block.Owned, isLeft, 1);
        foreach (SideStencil side in stencils.Sides)
        {
            Mark(cells, side.Cells, isLeft, 0);
        }

        byte[] labels = stencils.Labels;
        for (int entry = 0; entry < labels.Length; entry++)
        {
            isLeft[entry] &= (byte)(labels[entry] == 0 ? 1 : 0);
        }

        Batches = arena.TakeUnset<VertexBatch>(count);
        for (VertexBatch* batch = batches; batch < batches + count; batch++)
        {
            if (!IsNear(batch, isLeft) || !Restrict(batch, isLeft, permutations))
            {
                continue;
            }

            ref nint shared = ref known[permutations];
            if (shared == 0)
            {
                shared = (nint)arena.TakeUnset<byte>(LanePermutations<TLanes>.Bytes);
                Buffer.MemoryCopy(permutations, (void*)shared, LanePermutations<TLanes>.Bytes, LanePermutations<TLanes>.Bytes);
            }

            Batches[Count++] = *batch with { Permutations = (byte*)shared };
        }
    }

    public VertexBatch* Batches { get; }

    public int Count { get; }

    private static void Mark(CellNumbering cells, CellBox box, byte* marks, byte value)
    {
        foreach (Index3 start in box.Layer(Side.XMinus).Cells())
        {
            new Span<byte>(marks + cells.EntryOf(start), box.Size.X).Fill(value);
        }
    }

    // Among the 16 entries from each first one, which is as far as any batch reaches.
    private static bool IsNear(VertexBatch* batch, byte* isLeft)
    {
        Vector128<byte> any = default;
        for (int c = 0; c < 8; c++)
        {
            any |= Vector128.Load(isLeft + batch->FirstEntries[c]);
        }

        return any != default;
    }

    // Copies the batch's permutations, and makes those back to the entries give zero to every cell that a stencil serves.
    // False if no cell remains.
    private static bool Restrict(VertexBatch* batch, byte* isLeft, byte* permutations)
    {
        Buffer.MemoryCopy(batch->Permutations, permutations, LanePermutations<TLanes>.Bytes, LanePermutations<TLanes>.Bytes);
        var toEntries = new Span<byte>(permutations + 8 * TLanes.Count, 8 * TLanes.Count);
        for (int c = 0; c < 8; c++)
        {
            byte* left = isLeft + batch->FirstEntries[c];
            byte* lanes = permutations + (8 + c) * TLanes.Count;
            for (int n = 0; n < TLanes.Count; n++)
            {
                lanes[n] = (byte)(TLanes.Count + left[n] * (lanes[n] - TLanes.Count));
            }
        }

        return toEntries.ContainsAnyExcept((byte)TLanes.Count);
    }
}
