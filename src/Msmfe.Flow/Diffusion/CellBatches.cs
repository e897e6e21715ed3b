using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;

namespace Msmfe.Flow.Diffusion;

/// <summary>
/// A run of entries, one to a SIMD lane. The neighbours of its cells on any one side lie within one SIMD vector of entries,
/// though voids may leave gaps. So one load and one permutation bring them to their lanes, and lanes stay full among voids.
/// </summary>
internal unsafe struct CellBatch
{
    /// <summary>The table after those of the six sides. It leaves the batch's own cells in place, and zeroes the rest.</summary>
    public const int OwnTable = 6;

    /// <summary>Seven tables of a byte for each lane. An index of the lane count stands for no cell.</summary>
    public byte* Permutations;

    public int First;

    /// <summary>By side: the entry of the first neighbour.</summary>
    public fixed int Neighbours[6];
}

/// <summary>Cuts a block's own cells into batches.</summary>
internal readonly unsafe struct CellBatches
{
    private const int MostSharedTables = 4096;

    public CellBatches(CellNumbering cells, int lanes, Arena arena)
    {
        // The interner's keys are a multiple of 16 bytes.
        int bytes = 8 * lanes;
        using var shared = new Interner(bytes, MostSharedTables);
        byte* tables = stackalloc byte[bytes];
        Span<int> neighbours = stackalloc int[6];
        Index3 strides = cells.Block.Strides;
        ReadOnlySpan<int> steps = [-1, 1, -strides.Y, strides.Y, -strides.Z, strides.Z];
        var batches = new List<CellBatch>();
        CellBatch batch = default;
        bool isOpen = false;
        foreach ((_, int place, int entry) in cells.Owned)
        {
            bool fits = isOpen && entry - batch.First < lanes;
            for (int side = 0; side < 6; side++)
            {
                neighbours[side] = cells.EntryAt[place + steps[side]];
                fits &= batch.Neighbours[side] < 0 || neighbours[side] - batch.Neighbours[side] < lanes;
            }

            if (!fits)
            {
                if (isOpen)
                {
                    batches.Add(Close(batch, tables, bytes, shared, arena));
                }

                isOpen = true;
                batch.First = entry;
                new Span<int>(batch.Neighbours, 6).Fill(-1);
                new Span<byte>(tables, bytes).Fill((byte)lanes);
            }

            int lane = entry - batch.First;
            tables[CellBatch.OwnTable * lanes + lane] = (byte)lane;
            for (int side = 0; side < 6; side++)
            {
                if (neighbours[side] >= 0)
                {
                    batch.Neighbours[side] = batch.Neighbours[side] < 0 ? neighbours[side] : batch.Neighbours[side];
                    tables[side * lanes + lane] = (byte)(neighbours[side] - batch.Neighbours[side]);
                }
            }
        }

        if (isOpen)
        {
            batches.Add(Close(batch, tables, bytes, shared, arena));
        }

        Count = batches.Count;
        First = arena.TakeUnset<CellBatch>(Count);
        batches.CopyTo(new Span<CellBatch>(First, Count));
    }

    public CellBatch* First { get; }

    public int Count { get; }

    private static CellBatch Close(CellBatch batch, byte* tables, int bytes, Interner shared, Arena arena)
    {
        ref nint known = ref shared[tables];
        if (known == 0)
        {
            known = (nint)arena.Copy(tables, bytes);
        }

        batch.Permutations = (byte*)known;
        for (int side = 0; side < 6; side++)
        {
            // Without neighbours, a side is read where the cache has it anyway.
            batch.Neighbours[side] = batch.Neighbours[side] < 0 ? batch.First : batch.Neighbours[side];
        }

        return batch;
    }
}
