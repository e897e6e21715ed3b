using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>All that a vertex's problem depends on. Vertices with equal signatures share a factorization.</summary>
internal unsafe struct VertexSignature
{
    /// <summary>Of each cell's material; <see cref="MaterialMap.Outside"/> for a cell that is not solid.</summary>
    public fixed int Kinds[8];

    /// <summary>A bit for each of the 36 forces that no traction prescribes.</summary>
    public long Free;

    /// <summary>Along each axis, an index of the distinct pairs of cell widths.</summary>
    public fixed int Widths[3];

    /// <summary>Of each cell: see <see cref="OuterCorners"/>.</summary>
    public fixed ushort OuterCorners[8];

    /// <summary>Zero if no face rests on springs. Otherwise an index of the distinct sets of such springs.</summary>
    public int SpringSupports;
}
