using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Stencils;

/// <summary>
/// The batches that reach a cell which no stencil serves, with picks that add to no other cell. Those are the cells on a
/// block's edges, and on a side that is not held alike all over.
/// </summary>
internal sealed unsafe class EdgeBatches<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public EdgeBatches(Body body, UniformStencil stencil, VertexBatch* batches, int count, Arena arena)
    {
        using var scratch = new Arena();
        using var known = new Interner(Picks<TLanes>.Bytes, 1 << 12);
        byte* isLeft = scratch.Take<byte>(body.Count + TLanes.Count), picks = scratch.Take<byte>(Picks<TLanes>.Bytes);
        Mark(body, body.Block.Owned, isLeft, 1);
        foreach (CellBox served in stencil.Sides.Select(side => side.Cells).Append(stencil.Interior))
        {
            Mark(body, served, isLeft, 0);
        }

        Batches = arena.Take<VertexBatch>(count);
        for (VertexBatch* batch = batches; batch < batches + count; batch++)
        {
            if (!IsNear(batch, isLeft) || !Restrict(batch, isLeft, picks))
            {
                continue;
            }

            ref nint shared = ref known[picks];
            if (shared == 0)
            {
                shared = (nint)arena.Take<byte>(Picks<TLanes>.Bytes);
                Buffer.MemoryCopy(picks, (void*)shared, Picks<TLanes>.Bytes, Picks<TLanes>.Bytes);
            }

            Batches[Count++] = *batch with { Picks = (byte*)shared };
        }
    }

    public VertexBatch* Batches { get; }

    public int Count { get; }

    private static void Mark(Body body, CellBox cells, byte* marks, byte value)
    {
        foreach (Index3 start in cells.Layer(Side.XMinus).Cells())
        {
            new Span<byte>(marks + body.EntryOf(start), cells.Size.X).Fill(value);
        }
    }

    private static bool IsNear(VertexBatch* batch, byte* isLeft)
    {
        for (int c = 0; c < 8; c++)
        {
            if (new Span<byte>(isLeft + batch->FirstEntries[c], TLanes.Count).Contains((byte)1))
            {
                return true;
            }
        }

        return false;
    }

    // False if no cell remains.
    private static bool Restrict(VertexBatch* batch, byte* isLeft, byte* picks)
    {
        Buffer.MemoryCopy(batch->Picks, picks, Picks<TLanes>.Bytes, Picks<TLanes>.Bytes);
        var toEntries = new Span<byte>(picks + 8 * TLanes.Count, 8 * TLanes.Count);
        for (int n = 0; n < toEntries.Length; n++)
        {
            int entry = batch->FirstEntries[n / TLanes.Count] + n % TLanes.Count;
            toEntries[n] = isLeft[entry] == 1 ? toEntries[n] : (byte)TLanes.Count;
        }

        return toEntries.ContainsAnyExcept((byte)TLanes.Count);
    }
}
