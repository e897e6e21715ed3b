using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>Builds the coarse levels: coarsens, moves a level onto fewer ranks when it is small, and ends on one rank.</summary>
internal sealed class Hierarchy<TNode, TEdge> : IDisposable
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    // In one iteration. A cube keeps its iterations with this many, even if five levels in a row then have a single cycle.
    private const int MostSharedCyclesOfGoodBoxes = 4;

    // A level with fewer nodes across the body bends too poorly for that: a plate would take half as many iterations again.
    private const int FewestNodesAcrossThickBody = 16;

    private readonly List<ICommunicator> _communicators = [];
    private readonly ICoarseEquation<TNode, TEdge> _equation;
    private readonly CellNumbering _cells;
    private readonly Profiler _profiler;
    private readonly Arena _arena;
    private readonly Tuning _tuning;
    private readonly bool _areBoxesGood;

    // Rounding a step adds little energy only while the smoother's blocks are well conditioned, as those of cubic cells are.
    private readonly bool _shortensSteps;

    // The size of a cell, for as long as aggregates keep to regular boxes.
    private Vec3? _lattice;

    /// <summary>Collective.</summary>
    /// <param name="fine">The network of the cells, whose nodes are their entries.</param>
    /// <param name="fineMemory">Holds that network. It is given back as soon as the next one stands.</param>
    /// <param name="boxes">Null if aggregates should not keep to regular boxes.</param>
    public Hierarchy(
        ICoarseEquation<TNode, TEdge> equation, CellNumbering cells, Network<TNode, TEdge> fine, Arena fineMemory,
        RegularBoxes? boxes, Profiler profiler, Arena arena, Tuning? tuning = null)
    {
        _equation = equation;
        _cells = cells;
        _profiler = profiler;
        _arena = arena;
        _tuning = tuning ?? Tuning.Default;
        _lattice = boxes?.CellSize;
        _areBoxesGood = boxes is { AreAllGood: true };
        _shortensSteps = boxes is not null;
        cells.Halo.MayShorten = _shortensSteps;
        Aggregation aggregation;
        long aggregates;
        if (_areBoxesGood)
        {
            aggregation = new Aggregation(cells, fine, fineMemory);
            aggregates = cells.World.Sum((long)aggregation.Count);
        }
        else
        {
            (aggregation, aggregates) = Aggregate(fine, cells.TotalCount, level: 0, fineMemory);
        }

        Transfer = equation.CreateTransfer(fine, fine.Count, aggregation, arena);
        CycleBudget budget = CycleBudget.For(cells, _tuning);
        Transfer.Coarse = Descend(fine, cells.TotalCount, aggregation, aggregates, budget, fineMemory);
    }

    /// <summary>From the cells to the first coarse level, and so to all the others.</summary>
    public Transfer Transfer { get; }

    public void Dispose() => _communicators.ForEach(communicator => (communicator as IDisposable)?.Dispose());

    private static double FewestNodesAcross(Vec3 lengths, Vec3 node) =>
        Math.Round(Math.Min(lengths.X / node.X, Math.Min(lengths.Y / node.Y, lengths.Z / node.Z)));

    // Returns this rank's aggregates, and the count of all ranks'. Here and below, nodes are counted over all ranks too.
    private (Aggregation, long Count) Aggregate(Network network, long nodes, int level, Arena memory)
    {
        if (_lattice is { } cell)
        {
            var regular = new Aggregation(network, box: (2 << level) * cell, memory, _tuning);
            long count = network.Ranks.World.Sum((long)regular.Count);
            double mostKept = nodes > _tuning.SmallLevelNodes ? _tuning.MostNodesKeptOnLattice : _tuning.MostNodesKept;
            if (count <= mostKept * nodes)
            {
                return (regular, count);
            }

            _lattice = null;
        }

        return AggregateFreely(network, nodes, memory);
    }

    // Accepts ever worse pairs until the level shrinks enough. Across ranks it gives up early, as gathering offers better ones.
    private (Aggregation, long Count) AggregateFreely(Network network, long nodes, Arena memory)
    {
        double mostLeniency = network.Ranks.Blocks.Product > 1 ? _tuning.MostLeniencyAcrossRanks : _tuning.MostLeniency;
        float leniency = 1;
        while (true)
        {
            var aggregation = new Aggregation(network, leniency, memory, _tuning);
            long count = network.Ranks.World.Sum((long)aggregation.Count);
            if (ShrinksEnough(nodes, count) || leniency > mostLeniency)
            {
                return (aggregation, count);
            }

            leniency *= leniency < _tuning.FastLeniency ? 2 : _tuning.FastLeniency;
        }
    }

    private bool ShrinksEnough(long fineNodes, long nodes) => nodes <= _tuning.MostNodesKept * fineNodes;

    // The ranks along an edge of the cubes that each move onto one rank. It is 1 if the level stays where it is.
    private int GatheringWidth(Network network, long fineNodes, long nodes, CycleBudget budget, bool mayBeLast)
    {
        // A porous body has many levels, and one of them without its second cycle can double the iterations. If only its messages
        // stand in the way of that cycle, the level moves onto one rank.
        RankLayout ranks = network.Ranks;
        long cost = nodes + ranks.World.Sum((long)network.EdgeCount);
        bool needsOneRank = mayBeLast || (!budget.AllowsTwice(cost, ranks.Blocks.Product) && budget.AllowsTwice(cost, 1));
        bool isStuckAtCuts = ranks.Blocks.Product > 1 && !ShrinksEnough(fineNodes, nodes);
        int width = isStuckAtCuts ? 2 : 1;
        while (ranks.Cubes(width).Product is > 1 and long left && (needsOneRank || nodes < _tuning.FewestNodesOnARank * left))
        {
            width *= 2;
        }

        return width;
    }

    // Makes the network of the aggregates, gathers it if it should be, and returns its solver.
    private ICoarseSolver Descend(
        Network<TNode, TEdge> fine, long fineNodes, Aggregation aggregation, long nodes, CycleBudget budget, Arena fineMemory)
    {
        using var memory = new Arena();
        CoarseNetwork<TNode, TEdge> network = new Coarsening<TNode, TEdge>(fine, aggregation, memory, _tuning).Result;
        fineMemory.Dispose();

        // Boxes need no larger last level, unless they are as thick as the body: further ones would lock.
        bool mayGain = _lattice is not { } cell || FewestNodesAcross(network.Ranks.Lengths, (1 << budget.Level) * cell) <= 1;
        DirectBudget direct = mayGain ? DirectBudget.For(network, nodes, _cells, _tuning) : default;
        int width = GatheringWidth(network, fineNodes, nodes, budget, direct.IsWorthTrying);
        if (width == 1)
        {
            // Only nodes that periodic edges alone join can defy all leniency.
            return Build(network, nodes, budget, memory, isLast: nodes == fineNodes || direct.Allows(network));
        }

        ProfileEntry traffic = _profiler[$"solve/level {budget.Level}/gather"];
        var gathering = new Gathering<TNode, TEdge>(network, width, _equation.ValuesPerNode, traffic, _arena, memory);
        if (gathering is { Leaders: { } communicator, Gathered: { } gathered })
        {
            _communicators.Add(communicator);
            gathering.Inner = Build(gathered, nodes, budget, memory, isLast: direct.Allows(gathered));
        }

        return gathering;
    }

    // Whole boxes of a nearly uniform solid lose so little from level to level that the deep ones need no second cycle. Where
    // ranks share them, its messages would be most of an iteration's.
    private bool CyclesTwice(long cost, RankLayout ranks, CycleBudget budget)
    {
        bool isSpared = _areBoxesGood && ranks.Blocks.Product > 1 && 2 * budget.Visits > MostSharedCyclesOfGoodBoxes
            && _lattice is { } cell && FewestNodesAcross(ranks.Lengths, (1 << budget.Level) * cell) >= FewestNodesAcrossThickBody;
        return !isSpared && budget.AllowsTwice(cost, ranks.Blocks.Product);
    }

    // Makes the solver of a network: a direct one, or a level that descends further.
    private ICoarseSolver Build(CoarseNetwork<TNode, TEdge> network, long nodes, CycleBudget budget, Arena memory, bool isLast)
    {
        string name = $"solve/level {budget.Level}";
        if (nodes <= _tuning.MostDirectNodes || isLast)
        {
            return _equation.CreateDirectSolver(network, _profiler[name], _arena);
        }

        bool isFirstOnLattice = budget.Level == 1 && _lattice is not null;
        int steps = isFirstOnLattice ? _tuning.FirstLatticeSmoothingSteps : _tuning.CoarseSmoothingSteps;
        long edges = network.Ranks.World.Sum((long)network.EdgeCount);
        (Aggregation aggregation, long aggregates) = Aggregate(network, nodes, budget.Level, memory);
        bool twice = CyclesTwice(nodes + edges, network.Ranks, budget);
        if (nodes <= _tuning.MostStubbornNodes && aggregation.Leniency > _tuning.MostHarmlessLeniency)
        {
            return _equation.CreateDirectSolver(network, _profiler[name], _arena);
        }

        Transfer transfer = _equation.CreateTransfer(network, network.Owned, aggregation, _arena);
        var plan = new LevelPlan(name, network.Ranks.World, network.Owned, network.Count, _equation.ValuesPerNode, steps, twice);
        ProfileEntry traffic = _profiler[name + "/halo"];
        ProfileEntry beforeSetUp = traffic.Copy();
        ICoarseOperator coarseOperator = _equation.CreateOperator(network, traffic, _arena);
        network.Halo.MayShorten = _shortensSteps;
        var level = new CoarseLevel(plan, coarseOperator, network.Halo, transfer, _profiler, _arena, _tuning);

        // The products that tuned the smoother are no part of the solve.
        traffic.MoveGainTo(new ProfileEntry("halo"), beforeSetUp);
        transfer.Coarse = Descend(network, nodes, aggregation, aggregates, budget.Next(twice), memory);
        return level;
    }
}
