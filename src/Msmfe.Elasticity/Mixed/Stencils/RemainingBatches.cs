using System.Numerics;
using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>
/// The batches that reach a cell which no stencil serves, with lane permutations that add to no other cell. Those are
/// the cells on a block's edges, next to another material, and where a side is not alike.
/// Where the rows only cross such a place, a batch needs few of its lanes. Those vertices are packed into fuller batches.
/// </summary>
internal sealed unsafe class RemainingBatches<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // A batch that needs a greater share of its lanes gains less from packing than the copies of its cells cost.
    private const double MostLanesPacked = 0.5;

    // The copies are cheap only while they stay in the cache, as those of a block's edges do. At the many interfaces of a large
    // block they cost as much as the fuller lanes save.
    private const int MostPackedCells = 20_000;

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
                shared = (nint)arena.Copy(permutations, LanePermutations<TLanes>.Bytes);
            }

            Batches[Count++] = *batch with { Permutations = (byte*)shared };
        }

        var isPacked = new Span<byte>(scratch.Take<byte>(cells.Count), cells.Count);
        bool packs = TryMarkPackedCells(isPacked);
        PackedCells = new PackedCells<TLanes>(packs ? isPacked : [], isLeft, arena);
        (InPlace, Count) = packs ? Pack(stencils.Body, isPacked, arena) : (Count, Count);
    }

    /// <summary>First those that work on the block's own vectors, and then those that work on the packed cells.</summary>
    public VertexBatch* Batches { get; }

    public int Count { get; }

    /// <summary>How many are not packed.</summary>
    public int InPlace { get; }

    public PackedCells<TLanes> PackedCells { get; }

    // A bit for each lane that adds to a cell, or zero if the batch is to stay as it is. Packed cells do not wait for the halo.
    private static int LanesToPack(VertexBatch* batch)
    {
        int lanes = 0;
        foreach (byte lane in new Span<byte>(batch->Permutations + 8 * TLanes.Count, 8 * TLanes.Count))
        {
            lanes |= 1 << lane;
        }

        lanes &= (1 << TLanes.Count) - 1;
        bool isSparse = BitOperations.PopCount((uint)lanes) <= MostLanesPacked * TLanes.Count;
        return isSparse && !batch->TouchesGhosts && batch->Form <= BatchPacker<TLanes>.LastForm ? lanes : 0;
    }

    // Marks the cells of the vertices to be packed. False if they are too many.
    private bool TryMarkPackedCells(Span<byte> isPacked)
    {
        int marked = 0;
        for (VertexBatch* batch = Batches; batch < Batches + Count && marked <= MostPackedCells; batch++)
        {
            for (int lanes = LanesToPack(batch); lanes != 0; lanes &= lanes - 1)
            {
                for (int c = 0; c < 8; c++)
                {
                    if (BatchPacker<TLanes>.EntryOf(batch, BitOperations.TrailingZeroCount(lanes), c) is >= 0 and int entry)
                    {
                        marked += 1 - isPacked[entry];
                        isPacked[entry] = 1;
                    }
                }
            }
        }

        return marked <= MostPackedCells;
    }

    // Moves the batches that stay to the front, and puts the packed ones after them. Returns where each kind ends.
    private (int InPlace, int All) Pack(MixedBody body, ReadOnlySpan<byte> isPacked, Arena arena)
    {
        using var scratch = new Arena();
        int* numbers = scratch.TakeUnset<int>(isPacked.Length);
        PackedCells<TLanes>.Number(isPacked, numbers);
        VertexBatch* packed = scratch.TakeUnset<VertexBatch>(Count);
        using var packer = new BatchPacker<TLanes>(body, numbers, packed, arena);
        int inPlace = 0;
        for (VertexBatch* batch = Batches; batch < Batches + Count; batch++)
        {
            int lanes = LanesToPack(batch);
            if (lanes == 0)
            {
                Batches[inPlace++] = *batch;
            }

            for (; lanes != 0; lanes &= lanes - 1)
            {
                packer.Add(batch, BitOperations.TrailingZeroCount(lanes));
            }
        }

        packer.Finish();
        Buffer.MemoryCopy(packed, Batches + inPlace, packer.Count * sizeof(VertexBatch), packer.Count * sizeof(VertexBatch));
        return (inPlace, inPlace + packer.Count);
    }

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
