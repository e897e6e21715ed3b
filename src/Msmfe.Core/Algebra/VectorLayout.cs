using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Algebra;

/// <summary>The shape of a system's vectors: so many components for each solid cell, or for each node.</summary>
internal sealed record VectorLayout(Numbering Entries, int Components)
{
    public ICommunicator World => Entries.World;

    /// <summary>A vector of zeros.</summary>
    public CellVector<T> NewVector<T>(Arena arena)
        where T : unmanaged => new(arena, Entries, Components);

    /// <summary>Existing memory, seen as a vector of this shape.</summary>
    public unsafe CellVector<T> VectorAt<T>(T* values)
        where T : unmanaged => new(values, CellVector<T>.StrideFor(Entries), Components);
}
