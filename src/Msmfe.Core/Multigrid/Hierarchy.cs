using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Multigrid;

/// <summary>Builds the coarse levels: coarsens, moves a level onto fewer ranks when it is small, and ends on one rank.</summary>
internal sealed class Hierarchy<TNode, TEdge> : IDisposable
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    private const int MostDirectNodes = 32;

    // A somewhat larger level is the last too if only bad pairs would shrink it: their aggregates would weld its soft joints.
    private const int MostStubbornNodes = 64;
    private const float MostHarmlessLeniency = 4;

    // With fewer nodes than this on a rank, messages cost more than the work between them.
    private const int FewestNodesOnARank = 400;

    // A level that keeps more than this share of the nodes costs too much for what it does.
    private const double MostKept = 0.6;
    private const double MostKeptOnLattice = 0.3;

    private readonly List<ICommunicator> _communicators = [];
    private readonly ICoarseEquation<TNode, TEdge> _equation;
    private readonly Profiler _profiler;
    private readonly Arena _arena;
    private Vec3? _lattice;

    /// <summary>Collective.</summary>
    /// <param name="fine">The network of the cells, whose nodes are their entries.</param>
    /// <param name="fineMemory">Holds that network. It is given back as soon as the next one stands.</param>
    /// <param name="boxes">Null if aggregates should not keep to regular boxes.</param>
    public Hierarchy(
        ICoarseEquation<TNode, TEdge> equation, CellNumbering cells, Network<TNode, TEdge> fine, Arena fineMemory,
        RegularBoxes? boxes, Profiler profiler, Arena arena)
    {
        _equation = equation;
        _profiler = profiler;
        _arena = arena;
        _lattice = boxes?.CellSize;
        Aggregation aggregation;
        long aggregates;
        if (boxes is { AreAllGood: true })
        {
            aggregation = new Aggregation(cells, fine, fineMemory);
            aggregates = cells.World.Sum((long)aggregation.Count);
        }
        else
        {
            (aggregation, aggregates) = Aggregate(fine, cells.TotalCount, 0, fineMemory);
        }

        Transfer = equation.CreateTransfer(fine, fine.Count, aggregation, arena);
        Transfer.Coarse = Descend(fine, cells.TotalCount, aggregation, aggregates, CycleBudget.For(cells), fineMemory);
    }

    /// <summary>From the cells to the first coarse level, and so to all the others.</summary>
    public Transfer Transfer { get; }

    public void Dispose() => _communicators.ForEach(communicator => (communicator as IDisposable)?.Dispose());

    private (Aggregation, long Count) Aggregate(Network network, long nodes, int level, Arena memory)
    {
        ICommunicator world = network.Ranks.World;
        if (_lattice is { } cell)
        {
            var regular = new Aggregation(network, (2 << level) * cell, memory);
            if (world.Sum((long)regular.Count) is var count && count <= (nodes > 1000 ? MostKeptOnLattice : MostKept) * nodes)
            {
                return (regular, count);
            }

            _lattice = null;
        }

        // Bad pairs are the last resort. Across ranks, gathering first offers better ones.
        for (float leniency = 1; ; leniency *= leniency < 16 ? 2 : 16)
        {
            var aggregation = new Aggregation(network, leniency, memory);
            long count = world.Sum((long)aggregation.Count);
            if (count <= MostKept * nodes || leniency > (network.Ranks.Blocks.Product > 1 ? 8 : 1e12))
            {
                return (aggregation, count);
            }
        }
    }

    private ICoarseSolver Descend(
        Network<TNode, TEdge> fine, long fineNodes, Aggregation aggregation, long nodes, CycleBudget budget, Arena fineMemory)
    {
        using var memory = new Arena();
        CoarseNetwork<TNode, TEdge> network = new Coarsening<TNode, TEdge>(fine, aggregation, memory).Result;
        fineMemory.Dispose();
        Index3 blocks = network.Ranks.Blocks;
        int width = nodes > MostKept * fineNodes && blocks.Product > 1 ? 2 : 1;
        while (Index3.Of(d => (blocks[d] + width - 1) / width).Product is > 1 and long leaders
            && nodes < FewestNodesOnARank * leaders)
        {
            width *= 2;
        }

        if (width == 1)
        {
            // Only nodes that periodic edges alone join can defy all leniency.
            return Build(network, nodes, budget, memory, isLast: nodes == fineNodes);
        }

        ProfileEntry traffic = _profiler[$"solve/level {budget.Level}/gather"];
        var gathering = new Gathering<TNode, TEdge>(network, width, _equation.ValuesPerNode, traffic, _arena, memory);
        if (gathering is { Leaders: { } communicator, Gathered: { } gathered })
        {
            _communicators.Add(communicator);
            gathering.Inner = Build(gathered, nodes, budget, memory, isLast: false);
        }

        return gathering;
    }

    private ICoarseSolver Build(CoarseNetwork<TNode, TEdge> network, long nodes, CycleBudget budget, Arena memory, bool isLast)
    {
        string name = $"solve/level {budget.Level}";
        if (nodes <= MostDirectNodes || isLast)
        {
            return _equation.CreateDirectSolver(network, _profiler[name], _arena);
        }

        // Blocks of 2×2×2 leave so little to the smoother that on the largest level one step does.
        int degree = budget.Level == 1 && _lattice is not null ? 1 : 2;
        bool twice = budget.AllowsTwice(nodes + network.Ranks.World.Sum((long)network.EdgeCount), network.Ranks.Blocks.Product);
        (Aggregation aggregation, long aggregates) = Aggregate(network, nodes, budget.Level, memory);
        if (nodes <= MostStubbornNodes && aggregation.Leniency > MostHarmlessLeniency)
        {
            return _equation.CreateDirectSolver(network, _profiler[name], _arena);
        }

        Transfer transfer = _equation.CreateTransfer(network, network.Owned, aggregation, _arena);
        var plan = new LevelPlan(name, network.Ranks.World, network.Owned, network.Count, _equation.ValuesPerNode, degree, twice);
        ICoarseOperator coarseOperator = _equation.CreateOperator(network, _profiler[name + "/halo"], _arena);
        var level = new CoarseLevel(plan, coarseOperator, transfer, _profiler, _arena);
        transfer.Coarse = Descend(network, nodes, aggregation, aggregates, budget.Next(twice), memory);
        return level;
    }
}

/// <summary>
/// Asks that aggregates keep to boxes of 2, 4, 8, … cells along each edge, for as long as the weights allow. Those have six
/// neighbours where free ones have about twelve, which makes a cycle several times cheaper.
/// </summary>
/// <param name="CellSize">Of the grid's equal cells, in the solver's units.</param>
/// <param name="AreAllGood">The weights vary so little that each box of 2×2×2 cells is an aggregate, with no test.</param>
internal sealed record RegularBoxes(Vec3 CellSize, bool AreAllGood);
