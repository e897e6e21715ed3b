using Msmfe.Core.Parallel;

namespace Msmfe.Core.Mesh;

/// <summary>
/// Numbers the solid cells of one block and its ghosts, with x fastest. A cell's number is its entry in every vector, so that
/// work and memory follow the solid and not the box.
/// </summary>
internal sealed class CellNumbering : Numbering
{
    /// <summary>Collective.</summary>
    /// <param name="isSolid">By place in the padded block. A ghost must agree with its owner.</param>
    /// <param name="mostComponents">The most doubles that any vector will have for one cell.</param>
    public CellNumbering(Block block, ReadOnlySpan<bool> isSolid, int mostComponents)
        : base(block)
    {
        EntryAt = new int[block.Padded.Count];
        var ghosts = new List<int>();
        CellBox padded = block.Padded;
        int place = 0;
        for (int k = padded.Start.Z; k < padded.End.Z; k++)
        {
            for (int j = padded.Start.Y; j < padded.End.Y; j++)
            {
                for (int i = padded.Start.X; i < padded.End.X; i++, place++)
                {
                    EntryAt[place] = isSolid[place] ? Count++ : -1;
                    if (isSolid[place] && !block.Owned.Contains(new Index3(i, j, k)))
                    {
                        ghosts.Add(EntryAt[place]);
                    }
                }
            }
        }

        Ghosts = [.. ghosts];
        TotalCount = World.Sum((long)OwnedCount);
        Halo = block.CreateHalo(EntryAt, mostComponents * sizeof(double));
    }

    /// <summary>By place in the padded block: the cell's entry in vectors, or -1 if it is not solid.</summary>
    public int[] EntryAt { get; }

    public override bool HasVoids => TotalCount < Grid.Cells.Product;

    public override Halo Halo { get; }

    /// <summary>The solid cells that this rank owns, in the order of their entries.</summary>
    public SolidCells Owned => SolidIn(Block.Owned);

    [MethodImpl(Inline)]
    public int EntryOf(Index3 cell) => EntryAt[Block.Padded.Offset(cell)];

    /// <summary>Whether any of an owned cell's six neighbours is not solid, and so has a negative entry.</summary>
    [MethodImpl(Inline)]
    public bool IsOnSurface(int place)
    {
        (_, int alongY, int alongZ) = Block.Strides;
        return (EntryAt[place - 1] | EntryAt[place + 1] | EntryAt[place - alongY] | EntryAt[place + alongY]
            | EntryAt[place - alongZ] | EntryAt[place + alongZ]) < 0;
    }

    /// <summary>The solid cells of a box within the padded block, in the order of their entries.</summary>
    public SolidCells SolidIn(CellBox box) => new(EntryAt, Block.Padded, box);

    /// <summary>The entries of the block's own row of cells at the global (j, k).</summary>
    public ReadOnlySpan<int> Row(int j, int k) =>
        EntryAt.AsSpan(Block.Padded.Offset(new Index3(Block.Owned.Start.X, j, k)), Block.Owned.Size.X);

    public override void VisitOwned(Action<long, int> visitKeyAndEntry)
    {
        foreach ((Index3 cell, _, int entry) in Owned)
        {
            visitKeyAndEntry(KeyOf(cell), entry);
        }
    }
}
