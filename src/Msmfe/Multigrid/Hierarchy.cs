using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>Builds the coarse levels: coarsens, moves a level onto fewer ranks when it is small, and ends on one rank.</summary>
internal sealed class Hierarchy : IDisposable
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
    private readonly Profiler _profiler;
    private readonly Arena _arena;
    private Vec3? _lattice;

    /// <summary>Collective.</summary>
    public Hierarchy(Body body, Profiler profiler, Arena arena)
    {
        using var timing = profiler["setup/coarse levels"].Time();
        (_profiler, _arena, _lattice) = (profiler, arena, Lattice.CellSize(body));

        // Each network's memory is given back as soon as the next one stands.
        using var memory = new Arena();
        var cells = new CellNetwork(body, memory);
        Blocks = new CellBlocks(body, cells, arena);
        JoinsWholeBoxes = _lattice is not null && Lattice.IsMild(body);
        Aggregation? boxes = JoinsWholeBoxes ? new Aggregation(body, cells, memory) : null;
        (Aggregation aggregation, long aggregates) =
            boxes is null ? Aggregate(cells, body.SolidCells, 0, memory) : (boxes, body.World.Sum((long)boxes.Count));
        Transfer = new Transfer(cells, cells.Count, aggregation, arena);
        Transfer.Coarse = Descend(cells, body.SolidCells, aggregation, aggregates, CycleBudget.For(body), memory);
    }

    /// <summary>Whether the first coarse level is just the boxes of 2×2×2 cells.</summary>
    public bool JoinsWholeBoxes { get; }

    public CellBlocks Blocks { get; }

    /// <summary>From the cells to the first coarse level, and so to all the others.</summary>
    public Transfer Transfer { get; }

    public void Dispose() => _communicators.ForEach(communicator => (communicator as IDisposable)?.Dispose());

    private (Aggregation, long Count) Aggregate(SpringNetwork network, long nodes, int level, Arena memory)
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
        SpringNetwork fine, long fineNodes, Aggregation aggregation, long nodes, CycleBudget budget, Arena fineMemory)
    {
        using var memory = new Arena();
        CoarseNetwork network = new Coarsening(fine, aggregation, memory).Result;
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

        var gathering = new Gathering(network, width, _profiler[$"solve/level {budget.Level}/gather"], _arena, memory);
        if (gathering is { Leaders: { } communicator, Gathered: { } gathered })
        {
            _communicators.Add(communicator);
            gathering.Inner = Build(gathered, nodes, budget, memory, isLast: false);
        }

        return gathering;
    }

    private ICoarseSolver Build(CoarseNetwork network, long nodes, CycleBudget budget, Arena memory, bool isLast)
    {
        string name = $"solve/level {budget.Level}";
        if (nodes <= MostDirectNodes || isLast)
        {
            return new DirectSolver(network, _profiler[name], _arena);
        }

        // Blocks of 2×2×2 leave so little to the smoother that on the largest level one step does.
        int degree = budget.Level == 1 && _lattice is not null ? 1 : 2;
        bool twice = budget.AllowsTwice(nodes + network.Ranks.World.Sum((long)network.EdgeCount), network.Ranks.Blocks.Product);
        (Aggregation aggregation, long aggregates) = Aggregate(network, nodes, budget.Level, memory);
        if (nodes <= MostStubbornNodes && aggregation.Leniency > MostHarmlessLeniency)
        {
            return new DirectSolver(network, _profiler[name], _arena);
        }

        var transfer = new Transfer(network, network.Owned, aggregation, _arena);
        var level = new CoarseLevel(network, transfer, twice, degree, name, _profiler, _arena);
        transfer.Coarse = Descend(network, nodes, aggregation, aggregates, budget.Next(twice), memory);
        return level;
    }
}
