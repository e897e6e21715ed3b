using System.Numerics;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// One round of pairing. As in Notay's aggregation, a pair's badness is
///     μ = (1/d_a + 1/d_b)⁻¹ / w_ab,
/// with d the sum of a side's diagonal entries and w the stiffness between the sides. It bounds how poorly the smoother
/// damps a motion of one side against the other. So bodies that a void or a soft layer parts are not joined, and flat
/// cells are joined across their broad faces. A uniform grid gives μ = 3 in each round.
/// </summary>
/// <param name="Leniency">A factor on the badness that is accepted.</param>
/// <param name="PerBox">
/// One over the size of the lattice's boxes, within which pairs are sought first; zero for no lattice.
/// </param>
internal readonly unsafe record struct Pairing(float Leniency, Vector4 PerBox)
{
    private const float Good = 4;
    private const float Worst = 8;
    private const float WorstInBox = 10;
    private const float WorstAdoption = 3;
    private const float OffAxis = 1.7f;
    private const float MostSlender = 30;

    // Among the leaders of the nodes' pairs: no pair yet. Below it, Single − 1 − n is an adoption by the pair that n leads.
    private const int Single = -1;

    /// <summary>Writes each node's pair, numbered in the order of the nodes, and counts the pairs.</summary>
    public int Pair(Graph graph, int axis, int* pairs, int* leaders)
    {
        new Span<int>(leaders, graph.Count).Fill(Single);
        bool anyLeft = PerBox == default
            ? Match(graph, axis, OffAxis, Good, default, leaders)
                && Match(graph, axis, OffAxis, Leniency * Worst, default, leaders)
            : Match(graph, axis, float.MaxValue / 100, WorstInBox, PerBox, leaders)
                && Match(graph, axis, 1, Good, default, leaders);
        if (anyLeft)
        {
            Adopt(graph, Leniency * WorstAdoption, leaders, (float*)pairs);
        }

        int count = 0;
        for (int node = 0; node < graph.Count; node++)
        {
            pairs[node] = graph.Nodes[node].W == 0 ? -1 : leaders[node] == node || leaders[node] == Single ? count++ : 0;
        }

        for (int node = 0; node < graph.Count; node++)
        {
            int leader = leaders[node];
            pairs[node] = leader == Single ? pairs[node] : pairs[leader >= 0 ? leader : Single - 1 - leader];
        }

        return count;
    }

    // Gives each single node in turn the best of its later neighbours that are still single. Tells whether any found none.
    private static bool Match(Graph graph, int axis, float offAxis, float worstPair, Vector4 perBox, int* leaders)
    {
        bool anyLeft = false;
        for (int node = 0; node < graph.Count; node++)
        {
            Vector4 a = graph.Nodes[node];
            if (leaders[node] != Single || a.W == 0)
            {
                continue;
            }

            int partner = Single;
            float best = float.MaxValue;
            for (Link* link = graph.Links + graph.Ends[node - 1]; link < graph.Links + graph.Ends[node]; link++)
            {
                if (leaders[link->To] != Single
                    || Vector4.Truncate(a * perBox) != Vector4.Truncate(graph.Nodes[link->To] * perBox))
                {
                    continue;
                }

                // Each round favours one axis, so that nearly equal choices give regular blocks with few neighbours.
                Vector4 b = graph.Nodes[link->To], step = b - a;
                float squared = step.AsVector3().LengthSquared(), along = axis == 0 ? step.X : axis == 1 ? step.Y : step.Z;
                float badness = Badness(a.W / (a.W + b.W) * b.W, squared, link);
                float score = 2 * along * along > squared ? badness : offAxis * badness;
                if (badness <= worstPair && score < best)
                {
                    partner = link->To;
                    best = score;
                }
            }

            anyLeft |= partner == Single;
            if (partner != Single)
            {
                leaders[node] = leaders[partner] = node;
            }
        }

        return anyLeft;
    }

    // A node that hangs on a pair joins it. Pairing alone would take a hub's dead ends one at a time.
    private static void Adopt(Graph graph, float worstAdoption, int* leaders, float* best)
    {
        for (int node = 0; node < graph.Count; node++)
        {
            best[node] = worstAdoption;
        }

        for (int node = 0; node < graph.Count; node++)
        {
            for (Link* link = graph.Links + graph.Ends[node - 1]; link < graph.Links + graph.Ends[node]; link++)
            {
                (int single, int paired) = leaders[node] < 0 ? (node, link->To) : (link->To, node);
                if (leaders[single] >= 0 || leaders[paired] < 0)
                {
                    continue;
                }

                float squared = (graph.Nodes[single] - graph.Nodes[paired]).AsVector3().LengthSquared();
                float badness = Badness(graph.Nodes[single].W, squared, link);
                if (badness < best[single])
                {
                    (best[single], leaders[single]) = (badness, Single - 1 - leaders[paired]);
                }
            }
        }
    }

    // The stiffness between two groups falls with the distance between their centres. A joint much thinner than that
    // distance gives way sooner still, by bending, unless other neighbours carry most of the load.
    [MethodImpl(Inline)]
    private static float Badness(float diagonal, float squaredDistance, Link* link)
    {
        float shared = diagonal / link->Weight, reach = MathF.Sqrt(squaredDistance) * link->Weight / link->WeightedLength;
        float stretching = reach > 1 ? shared * reach : shared;
        float slenderness = squaredDistance * link->Weight / (12 * link->Girth);
        return slenderness > 1.001f
            ? stretching * (1 + Math.Min(1, 9 / (shared * shared)) * (Math.Min(slenderness, MostSlender) - 1))
            : stretching;
    }
}
