using System.Numerics;
using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// One round of pairing. As in Notay's aggregation, the badness of a pair of nodes a and b is
///     μ = (1/d_a + 1/d_b)⁻¹ / w_ab,
/// with d the sum of a side's diagonal entries and w the coupling between the sides. It bounds how poorly the smoother
/// damps an error that differs between the sides. So regions that a void or a layer of low weight parts are not joined, and
/// flat cells are joined across their broad faces. A uniform grid gives μ = 3 in each round.
/// </summary>
/// <param name="Leniency">A factor on the badness that is accepted.</param>
/// <param name="PerBox">
/// One over the size of the lattice's boxes, within which pairs are sought first; zero for no lattice.
/// </param>
internal readonly unsafe record struct Pairing(float Leniency, Vector4 PerBox, Tuning Tuning)
{
    // A penalty so large that a pair off the axis is taken only if there is none along it.
    private const float LastResort = float.MaxValue / 100;

    private const float UniformBadness = 3;

    // The slenderness of the face between two cubes is 1, up to rounding.
    private const float SlendernessOfCubes = 1.001f;

    /// <summary>Writes each node's pair, numbered in the order of the nodes, and counts the pairs.</summary>
    /// <param name="axis">The one that this round favours.</param>
    /// <param name="pairs">A node that stays single counts as a pair. One with no neighbour gets -1.</param>
    /// <param name="members">Work space, by node.</param>
    public int Pair(Graph graph, int axis, int* pairs, Membership* members)
    {
        for (int node = 0; node < graph.Count; node++)
        {
            members[node] = Membership.Single;
        }

        bool anyLeft = PerBox == default ? MatchFreely(graph, axis, members) : MatchOnLattice(graph, axis, members);
        if (anyLeft)
        {
            // The pairs are not written yet, so their memory serves as work space.
            Adopt(graph, members, leastBadness: (float*)pairs);
        }

        return Number(graph, members, pairs);
    }

    // Good pairs first, and then tolerable ones. Tells whether any node is left single.
    private bool MatchFreely(Graph graph, int axis, Membership* members) =>
        Match(graph, axis, Tuning.OffAxisPenalty, Tuning.GoodPair, perBox: default, members)
        && Match(graph, axis, Tuning.OffAxisPenalty, Leniency * Tuning.WorstPair, perBox: default, members);

    // Pairs within the boxes first, and then good ones in any direction. Tells whether any node is left single.
    private bool MatchOnLattice(Graph graph, int axis, Membership* members) =>
        Match(graph, axis, LastResort, Tuning.WorstPairInBox, PerBox, members)
        && Match(graph, axis, offAxisPenalty: 1, Tuning.GoodPair, perBox: default, members);

    // Gives each single node in turn the best of its later neighbours that are still single. Tells whether any found none.
    private bool Match(Graph graph, int axis, float offAxisPenalty, float worstPair, Vector4 perBox, Membership* members)
    {
        float mostSlenderness = Tuning.MostSlenderness;
        bool anyLeft = false;
        for (int node = 0; node < graph.Count; node++)
        {
            Vector4 a = graph.Nodes[node];
            if (!members[node].IsSingle || a.W == 0)
            {
                continue;
            }

            Link* chosen = null;
            float bestScore = float.MaxValue;
            for (Link* link = graph.Links + graph.Ends[node - 1]; link < graph.Links + graph.Ends[node]; link++)
            {
                if (!members[link->To].IsSingle || !ShareABox(a, graph.Nodes[link->To], perBox))
                {
                    continue;
                }

                Vector4 b = graph.Nodes[link->To];
                Vector4 step = b - a;
                float squaredDistance = step.AsVector3().LengthSquared();
                float diagonal = a.W / (a.W + b.W) * b.W; // (1/d_a + 1/d_b)⁻¹
                float badness = Badness(diagonal, squaredDistance, link, mostSlenderness);

                // Each round favours one axis, so that nearly equal choices give regular blocks with few neighbours.
                float along = axis == 0 ? step.X : axis == 1 ? step.Y : step.Z;
                float score = 2 * along * along > squaredDistance ? badness : offAxisPenalty * badness;
                if (badness <= worstPair && score < bestScore)
                {
                    chosen = link;
                    bestScore = score;
                }
            }

            if (chosen is null)
            {
                anyLeft = true;
            }
            else
            {
                members[node] = Membership.PairedUnder(node);
                members[chosen->To] = Membership.PairedUnder(node);
            }
        }

        return anyLeft;
    }

    // A node that hangs on a pair joins it. Pairing alone would take a hub's dead ends one at a time.
    private void Adopt(Graph graph, Membership* members, float* leastBadness)
    {
        float mostSlenderness = Tuning.MostSlenderness;
        new Span<float>(leastBadness, graph.Count).Fill(Leniency * Tuning.WorstAdoption);
        for (int node = 0; node < graph.Count; node++)
        {
            for (Link* link = graph.Links + graph.Ends[node - 1]; link < graph.Links + graph.Ends[node]; link++)
            {
                bool isPaired = members[node].IsPaired;
                if (isPaired == members[link->To].IsPaired)
                {
                    continue;
                }

                int paired = isPaired ? node : link->To;
                int unpaired = isPaired ? link->To : node;
                float squaredDistance = (graph.Nodes[unpaired] - graph.Nodes[paired]).AsVector3().LengthSquared();
                float badness = Badness(graph.Nodes[unpaired].W, squaredDistance, link, mostSlenderness);
                if (badness < leastBadness[unpaired])
                {
                    leastBadness[unpaired] = badness;
                    members[unpaired] = Membership.AdoptedBy(members[paired].Leader);
                }
            }
        }
    }

    // Numbers the leaders and the single nodes, and then gives the others their leaders' numbers.
    private static int Number(Graph graph, Membership* members, int* pairs)
    {
        int count = 0;
        for (int node = 0; node < graph.Count; node++)
        {
            if (graph.Nodes[node].W == 0)
            {
                pairs[node] = -1;
            }
            else if (members[node].IsSingle || members[node].Leader == node)
            {
                pairs[node] = count++;
            }
        }

        for (int node = 0; node < graph.Count; node++)
        {
            if (!members[node].IsSingle)
            {
                pairs[node] = pairs[members[node].Leader];
            }
        }

        return count;
    }

    [MethodImpl(Inline)]
    private static bool ShareABox(Vector4 a, Vector4 b, Vector4 perBox) =>
        Vector4.Truncate(a * perBox) == Vector4.Truncate(b * perBox);

    // μ, made worse where the weight overrates the coupling between two groups of nodes.
    [MethodImpl(Inline)]
    private static float Badness(float diagonal, float squaredDistance, Link* link, float mostSlenderness)
    {
        float mu = diagonal / link->Weight;

        // The coupling falls with the distance between the centres, measured in the mean length of the edges.
        float reach = MathF.Sqrt(squaredDistance) * link->Weight / link->WeightedLength;
        float badness = reach > 1 ? mu * reach : mu;

        // (distance / width)², as a square contact has a squared radius of gyration of width²/12.
        float slenderness = squaredDistance * link->Weight / (12 * link->Girth);
        if (slenderness > SlendernessOfCubes)
        {
            // A contact much thinner than the distance couples more weakly still, unless other neighbours have most weight.
            float share = Math.Min(1, UniformBadness * UniformBadness / (mu * mu));
            return badness * (1 + share * (Math.Min(slenderness, mostSlenderness) - 1));
        }

        return badness;
    }
}
