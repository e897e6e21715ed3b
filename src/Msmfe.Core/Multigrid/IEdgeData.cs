using Msmfe.Core.Mesh;

namespace Msmfe.Core.Multigrid;

/// <summary>What an equation keeps for an edge, as seen from the position of its first node.</summary>
internal interface IEdgeData<TSelf>
    where TSelf : unmanaged, IEdgeData<TSelf>
{
    /// <summary>Adds an edge in parallel, whose first node lies at <paramref name="offset"/> from this one's.</summary>
    void Add(in TSelf other, Vec3 offset);

    void Scale(double factor);

    /// <summary>See <see cref="Edge.Girth"/>.</summary>
    double Girth();
}
