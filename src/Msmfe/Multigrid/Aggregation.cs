using System.Numerics;
using Msmfe.Geometry;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>
/// Joins a rank's nodes into aggregates by three rounds of pairing. As in Notay's aggregation, a pair's badness is
///     μ = (1/d_a + 1/d_b)⁻¹ / w_ab,
/// with d the sum of a side's diagonal entries and w the stiffness between the sides. It bounds how poorly the smoother
/// damps a motion of one side against the other, so bodies that a void or a soft layer parts are never joined, and flat
/// cells are joined across their broad faces. A uniform grid gives μ = 3 and blocks of 2×2×2.
/// </summary>
internal sealed unsafe class Aggregation
{
    // Among the leaders of the nodes' pairs: no pair yet. Below it, Single − 1 − n is an adoption by the pair that n leads.
    private const int Single = -1;

    /// <summary>Does not communicate.</summary>
    /// <param name="worstPair">The largest μ to accept.</param>
    public Aggregation(SpringNetwork network, float worstPair, Arena arena)
    {
        using var scratch = new Arena();
        Aggregates = arena.Take<int>(network.Count);
        Graph graph = Describe(network, scratch);
        float* diagonals = scratch.Take<float>(network.Count);
        for (int node = 0; node < network.Count; node++)
        {
            (Aggregates[node], diagonals[node]) = (node, graph.Nodes[node].W);
        }

        int* pairs = scratch.Take<int>(network.Count), leaders = scratch.Take<int>(network.Count);
        for (int round = 0; round < 3; round++)
        {
            Count = Pair(graph, round, worstPair, pairs, leaders);
            for (int node = 0; node < network.Count; node++)
            {
                Aggregates[node] = Aggregates[node] < 0 ? -1 : pairs[Aggregates[node]];
            }

            graph = round < 2 ? Contract(graph, pairs, Count, scratch) : default;
        }

        Centres = arena.Take<Vec3>(Count);
        double* totals = scratch.Take<double>(Count);
        for (int node = 0; node < network.Count; node++)
        {
            if (Aggregates[node] is >= 0 and int aggregate)
            {
                totals[aggregate] += diagonals[node];
                Centres[aggregate] += diagonals[node] / totals[aggregate] * (network.Positions[node] - Centres[aggregate]);
            }
        }
    }

    public int Count { get; }

    /// <summary>By node; -1 for ghosts, and for nodes with no neighbour, which the smoother settles alone.</summary>
    public int* Aggregates { get; }

    /// <summary>By aggregate: the mean position of its nodes, weighted by their stiffness.</summary>
    public Vec3* Centres { get; }

    private static Graph Describe(SpringNetwork network, Arena arena)
    {
        var graph = new Graph(network.Count, network.EdgeCount, arena);
        Vec3 origin = network.Count == 0 ? default : network.Positions[0];
        float* grounded = arena.Take<float>(network.Count);
        int count = 0;
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            if (edge.Kind == EdgeKind.Inner)
            {
                float length = (float)(network.Positions[edge.To] - network.Positions[edge.From]).Length;
                graph.Links[count++] = new Link(edge.To, edge.Weight, edge.Weight * length, edge.Bending);
                graph.Ends[edge.From] = count;
                graph.Nodes[edge.To].W += edge.Weight;
            }

            if (edge.Kind != EdgeKind.Self)
            {
                (edge.Kind == EdgeKind.Ground ? ref grounded[edge.From] : ref graph.Nodes[edge.From].W) += edge.Weight;
            }
        }

        for (int node = 0; node < network.Count; node++)
        {
            Vec3 at = network.Positions[node] - origin;
            float diagonal = graph.Nodes[node].W;
            graph.Nodes[node] = new Vector4((float)at.X, (float)at.Y, (float)at.Z, diagonal == 0 ? 0 : diagonal + grounded[node]);
            graph.Ends[node] = Math.Max(graph.Ends[node], graph.Ends[node - 1]);
        }

        return graph;
    }

    // Writes each node's pair, numbered in the order of the nodes, and counts the pairs.
    private static int Pair(Graph graph, int axis, float worstPair, int* pairs, int* leaders)
    {
        new Span<int>(leaders, graph.Count).Fill(Single);
        if (Match(graph, axis, Math.Min(worstPair, Tuning.Good), leaders) && Match(graph, axis, worstPair, leaders))
        {
            Adopt(graph, Tuning.Adopt * worstPair, leaders, (float*)pairs);
        }

        int count = 0;
        for (int node = 0; node < graph.Count; node++)
        {
            pairs[node] = graph.Nodes[node].W == 0 ? -1 : leaders[node] == node || leaders[node] == Single ? count++ : 0;
        }

        for (int node = 0; node < graph.Count; node++)
        {
            pairs[node] = leaders[node] == Single ? pairs[node] : pairs[leaders[node] >= 0 ? leaders[node] : Single - 1 - leaders[node]];
        }

        return count;
    }

    // Gives each single node in turn the best of its later neighbours that are still single. Tells whether any found none.
    private static bool Match(Graph graph, int axis, float worstPair, int* leaders)
    {
        bool anyLeft = false;
        float offAxis = Tuning.OffAxis;
        for (int node = 0; node < graph.Count; node++)
        {
            Vector4 a = graph.Nodes[node];
            if (leaders[node] != Single || a.W == 0)
            {
                continue;
            }

            (int partner, float best) = (Single, float.MaxValue);
            for (Link* link = graph.Links + graph.Ends[node - 1]; link < graph.Links + graph.Ends[node]; link++)
            {
                if (leaders[link->To] != Single)
                {
                    continue;
                }

                // Each round favours one axis, so that nearly equal choices give regular blocks with few neighbours.
                Vector4 b = graph.Nodes[link->To], step = b - a;
                float squared = step.AsVector3().LengthSquared(), along = axis == 0 ? step.X : axis == 1 ? step.Y : step.Z;
                float badness = Badness(a.W / (a.W + b.W) * b.W, squared, link), score = 2 * along * along > squared ? badness : offAxis * badness;
                if (badness <= worstPair && score < best)
                {
                    (partner, best) = (link->To, score);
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

                float badness = Badness(graph.Nodes[single].W, (graph.Nodes[single] - graph.Nodes[paired]).AsVector3().LengthSquared(), link);
                if (badness < best[single])
                {
                    (best[single], leaders[single]) = (badness, Single - 1 - leaders[paired]);
                }
            }
        }
    }

    // The stiffness between two groups falls with the distance between their centres. A joint much thinner than that
    // distance gives way sooner still, by bending.
    [MethodImpl(Inline)]
    private static float Badness(float diagonal, float squaredDistance, Link* link)
    {
        float stretching = diagonal * float.MaxNumber(MathF.Sqrt(squaredDistance) / link->WeightedLength, 1 / link->Weight);
        float slenderness = squaredDistance * link->Weight / (12 * link->Bending);
        return stretching + (slenderness > 1 ? Tuning.Slender * stretching * Math.Min(1, Tuning.SlenderFrom * Tuning.SlenderFrom * link->Weight / diagonal * link->Weight / diagonal) * (float.MinNumber(slenderness, Tuning.SlenderCap) - 1) : 0);
    }

    private static Graph Contract(Graph fine, int* pairs, int count, Arena arena)
    {
        var coarse = new Graph(count, fine.Ends[fine.Count - 1], arena);
        for (int node = 0; node < fine.Count; node++)
        {
            if (pairs[node] < 0)
            {
                continue;
            }

            ref Vector4 sum = ref coarse.Nodes[pairs[node]];
            Vector4 member = fine.Nodes[node];
            sum = (sum + member.W / (sum.W + member.W) * (member - sum)).WithElement(3, sum.W + member.W);
            for (Link* link = fine.Links + fine.Ends[node - 1]; link < fine.Links + fine.Ends[node]; link++)
            {
                coarse.Ends[Math.Min(pairs[node], pairs[link->To])] += pairs[node] == pairs[link->To] ? 0 : 1;
            }
        }

        // Sorts the links by their first pair. Each count becomes a start, and filling moves it to the end.
        for (int pair = 0, total = 0; pair < count; pair++)
        {
            (coarse.Ends[pair], total) = (total, total + coarse.Ends[pair]);
        }

        for (int node = 0; node < fine.Count; node++)
        {
            for (Link* link = fine.Links + fine.Ends[node - 1]; link < fine.Links + fine.Ends[node]; link++)
            {
                (int a, int b) = (pairs[node], pairs[link->To]);
                if (a != b)
                {
                    coarse.Links[coarse.Ends[Math.Min(a, b)]++] = *link with { To = Math.Max(a, b) };
                }
            }
        }

        MergeParallelLinks(coarse, arena);
        return coarse;
    }

    private static void MergeParallelLinks(Graph graph, Arena arena)
    {
        // One past the place of the latest link to each node.
        int* latest = arena.Take<int>(graph.Count);
        for (int node = 0, read = 0, written = 0; node < graph.Count; node++)
        {
            for (int first = written; read < graph.Ends[node]; read++)
            {
                Link link = graph.Links[read];
                if (latest[link.To] > first)
                {
                    ref Link kept = ref graph.Links[latest[link.To] - 1];
                    kept = new Link(link.To, kept.Weight + link.Weight, kept.WeightedLength + link.WeightedLength, kept.Bending + link.Bending);
                }
                else
                {
                    graph.Links[written++] = link;
                    latest[link.To] = written;
                }
            }

            graph.Ends[node] = written;
        }
    }

    /// <summary>The sums of w, and of w times length, over the edges between two groups of nodes.</summary>
    private readonly record struct Link(int To, float Weight, float WeightedLength, float Bending);

    private readonly struct Graph(int count, int links, Arena arena)
    {
        public int Count { get; } = count;

        /// <summary>The position, and the diagonal d in W.</summary>
        public Vector4* Nodes { get; } = arena.Take<Vector4>(count);

        /// <summary>A node's links to later nodes run from <c>Ends[node - 1]</c> to <c>Ends[node]</c>.</summary>
        public int* Ends { get; } = arena.Take<int>(count + 1) + 1;

        public Link* Links { get; } = arena.Take<Link>(links);
    }
}
