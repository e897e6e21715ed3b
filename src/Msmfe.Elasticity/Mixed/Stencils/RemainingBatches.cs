using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>
/// The batches that reach a cell which no stencil serves, with picks that add to no other cell. Those are the cells on a
/// block's edges, next to another material, and where a side is not alike.
/// </summary>
internal sealed unsafe class RemainingBatches<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public RemainingBatches(MixedBody body, BlockStencils stencils, VertexBatch* batches, int count, Arena arena)
    {
        using var scratch = new Arena();
        using var known = new Interner(Picks<TLanes>.Bytes, 1 << 12);
        byte* isLeft = scratch.Take<byte>(body.Cells.Count + 16), picks = scratch.TakeUnset<byte>(Picks<TLanes>.Bytes);
        Mark(body, body.Block.Owned, isLeft, 1);
        foreach (SideStencil side in stencils.Sides)
        {
            Mark(body, side.Cells, isLeft, 0);
        }

        byte[] labels = stencils.Labels;
        for (int entry = 0; entry < labels.Length; entry++)
        {
            isLeft[entry] &= (byte)(labels[entry] == 0 ? 1 : 0);
        }

        Batches = arena.TakeUnset<VertexBatch>(count);
        for (VertexBatch* batch = batches; batch < batches + count; batch++)
        {
            if (!IsNear(batch, isLeft) || !Restrict(batch, isLeft, picks))
            {
                continue;
            }

            ref nint shared = ref known[picks];
            if (shared == 0)
            {
                shared = (nint)arena.TakeUnset<byte>(Picks<TLanes>.Bytes);
                Buffer.MemoryCopy(picks, (void*)shared, Picks<TLanes>.Bytes, Picks<TLanes>.Bytes);
            }

            Batches[Count++] = *batch with { Picks = (byte*)shared };
        }
    }

    public VertexBatch* Batches { get; }

    public int Count { get; }

    private static void Mark(MixedBody body, CellBox cells, byte* marks, byte value)
    {
        foreach (Index3 start in cells.Layer(Side.XMinus).Cells())
        {
            new Span<byte>(marks + body.Cells.EntryOf(start), cells.Size.X).Fill(value);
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

    // False if no cell remains.
    private static bool Restrict(VertexBatch* batch, byte* isLeft, byte* picks)
    {
        Buffer.MemoryCopy(batch->Picks, picks, Picks<TLanes>.Bytes, Picks<TLanes>.Bytes);
        var toEntries = new Span<byte>(picks + 8 * TLanes.Count, 8 * TLanes.Count);
        for (int c = 0; c < 8; c++)
        {
            byte* left = isLeft + batch->FirstEntries[c], pick = picks + (8 + c) * TLanes.Count;
            for (int n = 0; n < TLanes.Count; n++)
            {
                pick[n] = (byte)(TLanes.Count + left[n] * (pick[n] - TLanes.Count));
            }
        }

        return toEntries.ContainsAnyExcept((byte)TLanes.Count);
    }
}
