using Msmfe.Core.Parallel;

namespace Msmfe.Core.Mesh;

/// <summary>The entries of one rank's vectors: its own cells or nodes, and ghosts that copy its neighbours'.</summary>
internal abstract class Numbering(Block block)
{
    public Block Block { get; } = block;

    public Grid Grid => Block.Grid;

    public ICommunicator World => Block.World;

    /// <summary>The entries of a vector on this rank, ghosts included.</summary>
    public int Count { get; protected init; }

    /// <summary>The entries that are copies of those which lie beyond this block.</summary>
    public int[] Ghosts { get; protected init; } = [];

    public int OwnedCount => Count - Ghosts.Length;

    /// <summary>The owned entries of all ranks.</summary>
    public long TotalCount { get; protected init; }

    /// <summary>Whether any cell on any rank is not solid.</summary>
    public abstract bool HasVoids { get; }

    public abstract Halo Halo { get; }

    /// <summary>Visits each owned entry, with a number for it that does not depend on the partition.</summary>
    public abstract void VisitOwned(Action<long, int> visitKeyAndEntry);

    protected static long KeyOf(Index3 at) => at.X + ((long)at.Y << 20) + ((long)at.Z << 40);
}
