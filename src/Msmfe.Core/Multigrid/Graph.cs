using System.Numerics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;

namespace Msmfe.Core.Multigrid;

/// <summary>A scalar picture of a rank's part of a network, on which nodes are paired.</summary>
internal readonly unsafe struct Graph(int count, int links, Arena arena)
{
    public int Count { get; } = count;

    /// <summary>The position, and in W the sum d of the weights of the node's edges; zero if it has no neighbour.</summary>
    public Vector4* Nodes { get; } = arena.Take<Vector4>(count);

    /// <summary>A node's links to later nodes run from <c>Ends[node - 1]</c> to <c>Ends[node]</c>.</summary>
    public int* Ends { get; } = arena.Take<int>(count + 1) + 1;

    public Link* Links { get; } = arena.TakeUnset<Link>(links);

    public static Graph Of(Network network, Arena arena)
    {
        var graph = new Graph(network.Count, network.EdgeCount, arena);
        float* grounded = arena.Take<float>(network.Count);
        int count = 0;
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            if (edge.Kind == EdgeKind.Inner)
            {
                float length = (float)(network.Positions[edge.To] - network.Positions[edge.From]).Length;
                graph.Links[count++] = new Link(edge.To, edge.Weight, edge.Weight * length, edge.Girth);
                graph.Ends[edge.From] = count;
                graph.Nodes[edge.To].W += edge.Weight;
            }

            if (edge.Kind == EdgeKind.Ground)
            {
                grounded[edge.From] += edge.Weight;
            }
            else if (edge.Kind != EdgeKind.Self)
            {
                graph.Nodes[edge.From].W += edge.Weight;
            }
        }

        for (int node = 0; node < network.Count; node++)
        {
            Vec3 at = network.Positions[node];
            float toNeighbours = graph.Nodes[node].W;
            float diagonal = toNeighbours == 0 ? 0 : toNeighbours + grounded[node];
            graph.Nodes[node] = new Vector4((float)at.X, (float)at.Y, (float)at.Z, diagonal);
            graph.Ends[node] = Math.Max(graph.Ends[node], graph.Ends[node - 1]);
        }

        return graph;
    }

    /// <summary>The graph of the pairs.</summary>
    public static Graph Contract(Graph fine, int* pairs, int count, Arena arena)
    {
        var coarse = new Graph(count, fine.Ends[fine.Count - 1], arena);
        for (int node = 0; node < fine.Count; node++)
        {
            if (pairs[node] < 0)
            {
                continue;
            }

            // A pair lies at the mean of its nodes, weighted by d, and has the sum of their d.
            ref Vector4 sum = ref coarse.Nodes[pairs[node]];
            Vector4 member = fine.Nodes[node];
            sum = (sum + member.W / (sum.W + member.W) * (member - sum)).WithElement(3, sum.W + member.W);
            for (Link* link = fine.Links + fine.Ends[node - 1]; link < fine.Links + fine.Ends[node]; link++)
            {
                coarse.Ends[Math.Min(pairs[node], pairs[link->To])] += pairs[node] == pairs[link->To] ? 0 : 1;
            }
        }

        // Sorts the links by their first pair.
        CountingSort.CountsToStarts(coarse.Ends, count);
        for (int node = 0; node < fine.Count; node++)
        {
            for (Link* link = fine.Links + fine.Ends[node - 1]; link < fine.Links + fine.Ends[node]; link++)
            {
                int a = pairs[node];
                int b = pairs[link->To];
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
        int read = 0;
        int written = 0;
        for (int node = 0; node < graph.Count; node++)
        {
            int first = written;
            for (; read < graph.Ends[node]; read++)
            {
                Link link = graph.Links[read];
                if (latest[link.To] > first)
                {
                    ref Link kept = ref graph.Links[latest[link.To] - 1];
                    float weightedLength = kept.WeightedLength + link.WeightedLength;
                    kept = new Link(link.To, kept.Weight + link.Weight, weightedLength, kept.Girth + link.Girth);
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
}
