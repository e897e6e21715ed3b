using Msmfe.Geometry;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>A network whose springs are stored, each about its edge's first node. The rank's own nodes come first.</summary>
internal sealed unsafe class CoarseNetwork : SpringNetwork
{
    public CoarseNetwork(
        RankLayout ranks, int owned, GhostNodes ghosts, Vec3* positions, Matter* matter, Edge* edges, Spring* springs,
        int edgeCount)
        : base(ranks)
    {
        (Owned, Ghosts, Count, EdgeCount) = (owned, ghosts, ghosts.Count, edgeCount);
        Positions = positions;
        Matter = matter;
        Edges = edges;
        Springs = springs;
    }

    public int Owned { get; }

    public GhostNodes Ghosts { get; }

    public Matter* Matter { get; }

    public Spring* Springs { get; }

    public override Halo Halo => Ghosts.Halo;

    /// <summary>Collective. The positions of the rank's own nodes, followed by those of the ghosts.</summary>
    public static Vec3* WithGhostPositions(ReadOnlySpan<Vec3> own, GhostNodes ghosts, RankLayout ranks, Arena arena)
    {
        Vec3* positions = arena.Take<Vec3>(ghosts.Count);
        var all = new Span<Vec3>(positions, ghosts.Count);
        own.CopyTo(all);
        ghosts.Halo.Update(all);
        for (Side side = Side.XMinus; side <= Side.ZPlus; side++)
        {
            Vec3 shift = ranks.Shift(side);
            foreach (ref Vec3 position in all[ghosts.Across(side)])
            {
                position += shift;
            }
        }

        return positions;
    }

    /// <summary>From an edge's second node to its first. The ground's node is the first one's mirror image in the side.</summary>
    [MethodImpl(Inline)]
    public Vec3 Arm(in Edge edge)
    {
        int d = ((Side)edge.Side).Axis();
        return edge.Kind != EdgeKind.Ground ? Positions[edge.From] - Positions[edge.To]
            : Vec3.Along(d, 2 * (Positions[edge.From][d] - (((Side)edge.Side).IsUpper() ? Ranks.Lengths[d] : 0)));
    }

    public override void SumMatter(int* aggregates, Matter* sums)
    {
        for (int node = 0; node < Owned; node++)
        {
            if (aggregates[node] >= 0)
            {
                sums[aggregates[node]].Add(Matter[node], 1);
            }
        }
    }

    public override void AddStiffness(int edge, in Vec3 about, ref Spring sum) =>
        sum.Add(Springs[edge], Positions[Edges[edge].From] - about);
}
