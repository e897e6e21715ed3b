using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// The network of a finer one's aggregates. The edges between two aggregates, the cut edges, act in parallel, which is the
/// Galerkin product. That allows no variation within an aggregate, and so couples twice too strongly on a uniform grid. Each
/// coupling is therefore weakened by the resistance, in series, of the way from its two aggregates' centres to the cut edges.
/// </summary>
internal sealed unsafe class Coarsening<TNode, TEdge>
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    // The share of an aggregate's whole G that is added along each axis, so that a flat one has a finite resistance.
    private const double LeastConductance = 1e-6;

    private readonly double _resistanceInSeries;
    private readonly double _leastCouplingKept;
    private readonly Network<TNode, TEdge> _fine;
    private readonly int* _aggregates;
    private readonly GhostNodes _ghosts;
    private readonly Vec3* _positions;

    // By aggregate and axis d: 2/G, where G = Σ w δ_d² over the edges within is twice its energy under a unit gradient.
    private readonly Vec3* _innerResistance;

    /// <summary>Collective.</summary>
    public Coarsening(Network<TNode, TEdge> fine, Aggregation aggregation, Arena arena, Tuning? tuning = null)
    {
        using var scratch = new Arena();
        tuning ??= Tuning.Default;
        _resistanceInSeries = tuning.ResistanceInSeries;
        _leastCouplingKept = tuning.LeastCouplingKept;
        _fine = fine;

        // A ghost's aggregate is as its owner numbers it.
        _aggregates = scratch.TakeUnset<int>(fine.Count);
        new Span<int>(aggregation.Aggregates, fine.Count).CopyTo(new Span<int>(_aggregates, fine.Count));
        fine.Halo.Update(new Span<int>(_aggregates, fine.Count));

        int owned = aggregation.Count;

        // The cut edges of aggregate a will run from ends[a − 1] to ends[a].
        int* ends = scratch.Take<int>(owned + 1) + 1;
        _ghosts = new GhostNodes(fine.Ranks, owned, CountCutEdges(ends));
        var centres = new Span<Vec3>(aggregation.Centres, owned);
        _positions = CoarseNetwork<TNode, TEdge>.WithGhostPositions(centres, _ghosts, fine.Ranks, arena);
        _innerResistance = scratch.Take<Vec3>(_ghosts.Count);
        int* cutEdges = SortCutEdges(ends, owned, scratch);
        InvertInnerSums(owned);
        _ghosts.Halo.Update(new Span<Vec3>(_innerResistance, _ghosts.Count));
        Result = JoinCutEdges(cutEdges, ends, owned, arena, scratch);
    }

    public CoarseNetwork<TNode, TEdge> Result { get; }

    [MethodImpl(Inline)]
    private static Vec3 Squares(Vec3 v) => new(v.X * v.X, v.Y * v.Y, v.Z * v.Z);

    // Counts them by their first aggregate. Returns, by side, the two aggregates of each that leaves the rank's block.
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

    // Lists the cut edges by their first aggregate. The same pass sums G over the other edges, in place of the resistance.
    private int* SortCutEdges(int* ends, int owned, Arena scratch)
    {
        int total = CountingSort.CountsToStarts(ends, owned);
        int* cutEdges = scratch.TakeUnset<int>(total);
        for (int n = 0; n < _fine.EdgeCount; n++)
        {
            ref Edge edge = ref _fine.Edges[n];
            int from = _aggregates[edge.From];
            int to = edge.Kind == EdgeKind.Inner ? _aggregates[edge.To] : int.MaxValue;
            if (from == to)
            {
                _innerResistance[from] += edge.Weight * Squares(_fine.Positions[edge.To] - _fine.Positions[edge.From]);
            }
            else if (from >= 0)
            {
                cutEdges[ends[Math.Min(from, to)]++] = n;
            }
        }

        return cutEdges;
    }

    // G → 2/G.
    private void InvertInnerSums(int owned)
    {
        for (Vec3* sum = _innerResistance; sum < _innerResistance + owned; sum++)
        {
            double floor = LeastConductance * (sum->X + sum->Y + sum->Z);
            *sum = floor == 0 ? default : new Vec3(2 / (sum->X + floor), 2 / (sum->Y + floor), 2 / (sum->Z + floor));
        }
    }

    // Makes one coarse edge of all the cut edges from an aggregate to the same neighbour.
    private CoarseNetwork<TNode, TEdge> JoinCutEdges(int* cutEdges, int* ends, int owned, Arena arena, Arena scratch)
    {
        Edge* edges = arena.TakeUnset<Edge>(ends[owned - 1]);
        TEdge* edgeData = arena.Take<TEdge>(ends[owned - 1]);

        // By neighbour, the six grounds last: one past the latest edge to it.
        int* latest = scratch.Take<int>(_ghosts.Count + 6);
        EndSums* endSums = scratch.TakeUnset<EndSums>(_ghosts.Count + 6);
        int* lastCut = cutEdges + ends[owned - 1] - 1;
        int count = 0;
        for (int aggregate = 0; aggregate < owned; aggregate++)
        {
            int first = count;
            for (int* cut = cutEdges + ends[aggregate - 1]; cut < cutEdges + ends[aggregate]; cut++)
            {
                AskAhead(cut, lastCut);
                ref Edge edge = ref _fine.Edges[*cut];
                bool startsHere = _aggregates[edge.From] == aggregate;
                int near = startsHere ? edge.From : edge.To;
                int far = startsHere ? edge.To : edge.From;
                int to = Neighbour(edge, far);
                if (latest[to] <= first)
                {
                    EdgeKind kind = LeadsToOwnImage(edge, far, aggregate) ? EdgeKind.Self : edge.Kind;
                    edges[count] = new Edge(aggregate, edge.Kind == EdgeKind.Ground ? -1 : to, 0, 0, kind, edge.Side);
                    endSums[count - first] = default;
                    count++;
                    latest[to] = count;
                }

                int joined = latest[to] - 1;
                _fine.AddEdge(*cut, _positions[aggregate], ref edgeData[joined]);
                ref EndSums sums = ref endSums[joined - first];
                sums.Near += edge.Weight * (_fine.Positions[near] - _positions[aggregate]);
                sums.Far += far < 0 ? default : edge.Weight * (_fine.Positions[far] - _positions[to]);
                sums.Weight += edge.Weight;
            }

            for (int n = first; n < count; n++)
            {
                Weaken(ref edges[n], ref edgeData[n], endSums[n - first]);
            }
        }

        TNode* nodeData = arena.Take<TNode>(owned);
        _fine.SumNodes(_aggregates, nodeData);
        return new CoarseNetwork<TNode, TEdge>(_fine.Ranks, owned, _ghosts, _positions, nodeData, edges, edgeData, count);
    }

    // The cut edges and their far ends are scattered in memory.
    [MethodImpl(Inline)]
    private void AskAhead(int* cut, int* lastCut)
    {
        const int Lead = 24;
        if (lastCut - cut >= 2 * Lead)
        {
            Cache.Prefetch(_fine.Edges + cut[2 * Lead]);
            Cache.Prefetch(_fine.Positions + _fine.Edges[cut[Lead]].To);
            Cache.Prefetch(_aggregates + _fine.Edges[cut[Lead]].To);
        }
    }

    // The coarse node at a cut edge's far end. The six grounds are numbered after the ghosts.
    [MethodImpl(Inline)]
    private int Neighbour(in Edge edge, int far) => edge.Kind switch
    {
        EdgeKind.Inner => _aggregates[far],
        EdgeKind.Ground => _ghosts.Count + edge.Side,
        _ => _ghosts.Find(edge.Side, _aggregates[far]),
    };

    [MethodImpl(Inline)]
    private bool LeadsToOwnImage(in Edge edge, int far, int aggregate) =>
        edge.Kind == EdgeKind.Ghost && _aggregates[far] == aggregate
        && _fine.Ranks.Neighbour((Side)edge.Side) == _fine.Ranks.World.Rank;

    // A coupling w in series with a resistance R is w / (1 + wR). The sums hold w times the arms, so they give w²R.
    [MethodImpl(Inline)]
    private void Weaken(ref Edge edge, ref TEdge data, in EndSums sums)
    {
        bool isGround = edge.To < 0;
        double inSeries = (Resistance(edge.From, sums.Near) + (isGround ? 0 : Resistance(edge.To, sums.Far))) / sums.Weight;
        double kept = Math.Max(1 / (1 + _resistanceInSeries * inSeries), _leastCouplingKept);
        data.Scale(kept);
        edge = edge with { Weight = (float)(kept * sums.Weight), Girth = isGround ? 0 : (float)data.Girth() };
    }

    // A gradient g along d costs the aggregate G g²/2, and changes the value at the arm ℓ from its centre by gℓ. Two opposite
    // faces share that cost, so each sees the resistance 2ℓ²/G. It is exact for a chain of two nodes.
    [MethodImpl(Inline)]
    private double Resistance(int aggregate, Vec3 arm) => Squares(arm).Dot(_innerResistance[aggregate]);

    /// <summary>Over the edges that one coarse edge stands for: Σ w, and Σ w times the arms of their two ends.</summary>
    private struct EndSums
    {
        public Vec3 Near;
        public Vec3 Far;
        public double Weight;
    }
}
