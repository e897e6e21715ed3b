using Msmfe.Geometry;
using Msmfe.Parallel;

namespace Msmfe.Multigrid;

internal enum EdgeKind : byte
{
    /// <summary>To a later node of this rank.</summary>
    Inner,

    /// <summary>
    /// To a ghost: another rank's node, or a periodic image. The owner of that node has the same edge in reverse.
    /// </summary>
    Ghost,

    /// <summary>To the ghost that is the node's own periodic image.</summary>
    Self,

    /// <summary>To the supports on one side.</summary>
    Ground,
}

/// <param name="Weight">The spring's mean stiffness against translation.</param>
/// <param name="Bending">Its mean stiffness against turning, for an inner edge.</param>
/// <param name="Side">
/// The side of the rank's block that the edge crosses; for an inner edge between cells, the face of the first.
/// </param>
internal readonly record struct Edge(int From, int To, float Weight, float Bending, EdgeKind Kind, byte Side);

/// <summary>
/// Rigid bodies joined by springs. All the methods are spectrally close to such a network of their
/// cells. Joining nodes into larger rigid bodies leaves a network again, so this is the form of every coarse level.
/// </summary>
internal abstract unsafe class SpringNetwork(RankLayout ranks)
{
    public RankLayout Ranks { get; } = ranks;

    /// <summary>Ghosts included. No edge starts at a ghost.</summary>
    public int Count { get; protected init; }

    /// <summary>In the solver's units. A periodic image has its own.</summary>
    public Vec3* Positions { get; protected init; }

    /// <summary>In the order of their first nodes.</summary>
    public Edge* Edges { get; protected init; }

    public int EdgeCount { get; protected init; }

    public abstract Halo Halo { get; }

    /// <summary>Adds each of the rank's own nodes to its aggregate, if it has one.</summary>
    public abstract void SumMatter(int* aggregates, Matter* sums);

    /// <summary>Adds an edge's stiffness to a spring whose point of reference is <paramref name="about"/>.</summary>
    public abstract void AddStiffness(int edge, in Vec3 about, ref Spring sum);
}
