using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// The network of a finer one's aggregates. The springs between two aggregates act in parallel, which is the Galerkin product.
/// That takes the aggregates for rigid, and so is twice too stiff in a uniform body. Each spring is therefore softened by
/// the compliance, in series, of the way from its two aggregates' centres to the edges that it stands for.
/// </summary>
internal sealed unsafe class Coarsening<TNode, TEdge>
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    // Too soft a spring does more harm than too stiff a one, so the compliance is not counted in full.
    private const double InSeries = 0.55;
    private const double LeastKept = 0.5;

    private readonly Network<TNode, TEdge> _fine;
    private readonly int* _aggregates;
    private readonly GhostNodes _ghosts;
    private readonly Vec3* _positions;

    // By aggregate and axis d: 2/G, where G = Σ w δ_d² over the edges within is twice its energy under a unit gradient.
    private readonly Vec3* _innerCompliance;

    /// <summary>Collective.</summary>
    public Coarsening(Network<TNode, TEdge> fine, Aggregation aggregation, Arena arena)
    {
        using var scratch = new Arena();
        _fine = fine;

        // A ghost's aggregate is as its owner numbers it.
        _aggregates = scratch.TakeUnset<int>(fine.Count);
        new Span<int>(aggregation.Aggregates, fine.Count).CopyTo(new Span<int>(_aggregates, fine.Count));
        fine.Halo.Update(new Span<int>(_aggregates, fine.Count));

        int owned = aggregation.Count;
        int* ends = scratch.Take<int>(owned + 1) + 1;
        _ghosts = new GhostNodes(fine.Ranks, owned, CountCutEdges(ends));
        _positions = CoarseNetwork<TNode, TEdge>.WithGhostPositions(new Span<Vec3>(aggregation.Centres, owned), _ghosts, fine.Ranks, arena);
        _innerCompliance = scratch.Take<Vec3>(_ghosts.Count);
        int* cutEdges = SortCutEdges(ends, owned, scratch);
        for (Vec3* entry = _innerCompliance; entry < _innerCompliance + owned; entry++)
        {
            double floor = 1e-6 * (entry->X + entry->Y + entry->Z);
            *entry = floor == 0 ? default : new Vec3(2 / (entry->X + floor), 2 / (entry->Y + floor), 2 / (entry->Z + floor));
        }

        _ghosts.Halo.Update(new Span<Vec3>(_innerCompliance, _ghosts.Count));
        Result = JoinCutEdges(cutEdges, ends, owned, arena, scratch);
    }

    public CoarseNetwork<TNode, TEdge> Result { get; }

    [MethodImpl(Inline)]
    private static Vec3 Squares(Vec3 v) => new(v.X * v.X, v.Y * v.Y, v.Z * v.Z);

    private List<(int, int)>[] CountCutEdges(int* counts)
    {
        List<(int, int)>[] crossings = GhostNodes.NoCrossings();
        for (Edge* edge = _fine.Edges; edge < _fine.Edges + _fine.EdgeCount; edge++)
        {
            int from = _aggregates[edge->From];
            if (edge->Kind == EdgeKind.Inner)
            {
                counts[Math.Min(from, _aggregates[edge->To])] += from == _aggregates[edge->To] ? 0 : 1;
            }
            else if (from >= 0)
            {
                counts[from]++;
                if (edge->Kind != EdgeKind.Ground)
                {
                    crossings[edge->Side].Add((from, _aggregates[edge->To]));
                }
            }
        }

        return crossings;
    }

    // By their first aggregate. Each count becomes a start, and filling moves it to the end.
    private int* SortCutEdges(int* ends, int owned, Arena scratch)
    {
        int total = 0;
        for (int aggregate = 0; aggregate < owned; aggregate++)
        {
            (ends[aggregate], total) = (total, total + ends[aggregate]);
        }

        int* cutEdges = scratch.TakeUnset<int>(total);
        for (int n = 0; n < _fine.EdgeCount; n++)
        {
            ref Edge edge = ref _fine.Edges[n];
            int from = _aggregates[edge.From], to = edge.Kind == EdgeKind.Inner ? _aggregates[edge.To] : int.MaxValue;
            if (from == to)
            {
                _innerCompliance[from] += edge.Weight * Squares(_fine.Positions[edge.To] - _fine.Positions[edge.From]);
            }
            else if (from >= 0)
            {
                cutEdges[ends[Math.Min(from, to)]++] = n;
            }
        }

        return cutEdges;
    }

    private CoarseNetwork<TNode, TEdge> JoinCutEdges(int* cutEdges, int* ends, int owned, Arena arena, Arena scratch)
    {
        Edge* edges = arena.TakeUnset<Edge>(ends[owned - 1]);
        TEdge* edgeData = arena.Take<TEdge>(ends[owned - 1]);

        // By neighbour, the six grounds last: one past the latest edge to it.
        int* latest = scratch.Take<int>(_ghosts.Count + 6);
        EndSums* endSums = scratch.TakeUnset<EndSums>(_ghosts.Count + 6);
        int count = 0;
        for (int aggregate = 0; aggregate < owned; aggregate++)
        {
            int first = count;
            for (int* cut = cutEdges + ends[aggregate - 1]; cut < cutEdges + ends[aggregate]; cut++)
            {
                ref Edge edge = ref _fine.Edges[*cut];
                (int near, int far) = _aggregates[edge.From] == aggregate ? (edge.From, edge.To) : (edge.To, edge.From);
                int to = edge.Kind == EdgeKind.Inner ? _aggregates[far]
                    : edge.Kind == EdgeKind.Ground ? _ghosts.Count + edge.Side : _ghosts.Find(edge.Side, _aggregates[far]);
                if (latest[to] <= first)
                {
                    bool isImage = edge.Kind == EdgeKind.Ghost && _aggregates[far] == aggregate
                        && _fine.Ranks.Neighbour((Side)edge.Side) == _fine.Ranks.World.Rank;
                    EdgeKind kind = isImage ? EdgeKind.Self : edge.Kind;
                    edges[count] = new Edge(aggregate, edge.Kind == EdgeKind.Ground ? -1 : to, 0, 0, kind, edge.Side);
                    endSums[count - first] = default;
                    latest[to] = ++count;
                }

                _fine.AddEdge(*cut, _positions[aggregate], ref edgeData[latest[to] - 1]);
                ref EndSums sums = ref endSums[latest[to] - 1 - first];
                sums.Near += edge.Weight * (_fine.Positions[near] - _positions[aggregate]);
                sums.Far += far < 0 ? default : edge.Weight * (_fine.Positions[far] - _positions[to]);
                sums.Weight += edge.Weight;
            }

            for (int n = first; n < count; n++)
            {
                Vec3 near = endSums[n - first].Near;
                Vec3 far = endSums[n - first].Far;
                double weight = endSums[n - first].Weight;
                double inSeries = (Compliance(aggregate, near) + (edges[n].To < 0 ? 0 : Compliance(edges[n].To, far))) / weight;
                double softening = Math.Max(1 / (1 + InSeries * inSeries), LeastKept);
                edgeData[n].Scale(softening);
                float girth = edges[n].To < 0 ? 0 : (float)edgeData[n].Girth();
                edges[n] = edges[n] with { Weight = (float)(softening * weight), Girth = girth };
            }
        }

        TNode* nodeData = arena.Take<TNode>(owned);
        _fine.SumNodes(_aggregates, nodeData);
        return new CoarseNetwork<TNode, TEdge>(_fine.Ranks, owned, _ghosts, _positions, nodeData, edges, edgeData, count);
    }

    // A gradient g along d costs the aggregate G g²/2 and moves a point at the arm ℓ by gℓ. Two opposite faces share that cost,
    // so each sees the compliance 2ℓ²/G. It is exact for a chain of two nodes.
    [MethodImpl(Inline)]
    private double Compliance(int aggregate, Vec3 arm) => Squares(arm).Dot(_innerCompliance[aggregate]);

    /// <summary>Over the edges that one coarse edge stands for: Σ w, and Σ w times the arms of their two ends.</summary>
    private struct EndSums
    {
        public Vec3 Near;
        public Vec3 Far;
        public double Weight;
    }
}
