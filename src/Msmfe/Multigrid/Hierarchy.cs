using Msmfe.Geometry;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>Builds the coarse levels: coarsens, moves a level onto fewer ranks when it is small, and ends on one rank.</summary>
internal sealed class Hierarchy(bool hasVoids, Profiler profiler, Arena arena) : IDisposable
{
    private static readonly int MostDirectNodes = (int)Tuning.Get("DIRECT", 32);

    // With fewer nodes than this on a rank, messages cost more than the work between them.
    private const int FewestNodesOnARank = 400;

    // A level that keeps more than this share of the nodes costs too much for what it does.
    private static readonly double MostKept = Tuning.MostKept;

    private readonly List<ICommunicator> _communicators = [];

    /// <summary>Collective. Aggregates a network, and builds all the levels below it.</summary>
    /// <param name="memory">Holds the network. It is disposed of as soon as the next one stands.</param>
    public Transfer Below(CellNetwork network, long nodes, Arena memory)
    {
        (Transfer transfer, Action descend) = Coarsen(network, network.Count, nodes, memory, 1, 1.0 / (4 * nodes + 4000));
        descend();
        return transfer;
    }

    public void Dispose() => _communicators.ForEach(communicator => (communicator as IDisposable)?.Dispose());

    /// <param name="work">The next level's cost, if it kept all the nodes, relative to the cost that it may have.</param>
    private (Transfer, Action Descend) Coarsen(SpringNetwork network, int count, long nodes, Arena memory, int level, double work)
    {
        Aggregation aggregation;
        long aggregates;
        bool canGather = network.Ranks.Blocks.Product > 1;
        for (float worstPair = Tuning.WorstPair; ; worstPair *= Tuning.Escalate)
        {
            aggregation = new Aggregation(network, worstPair, memory);
            aggregates = network.Ranks.World.Sum((long)aggregation.Count);
            if (aggregates <= MostKept * nodes || worstPair > (canGather ? 100 : 1e12))
            {
                break;
            }
        }

        var transfer = new Transfer(network, count, aggregation, arena);
        return (transfer, () =>
        {
            using var coarseMemory = new Arena();
            CoarseNetwork coarse = new Coarsening(network, aggregation, coarseMemory).Result;
            memory.Dispose();
            bool stalled = aggregates > MostKept * nodes;
            transfer.Coarse = Build(coarse, aggregates, coarseMemory, level, work, stalled && canGather, aggregates == nodes && !canGather);
        });
    }

    private ICoarseSolver Build(CoarseNetwork network, long nodes, Arena memory, int level, double work, bool mustGather, bool isLast)
    {
        string name = $"solve/level {level}";
        int width = mustGather ? 2 : 1;
        Index3 blocks = network.Ranks.Blocks;
        while (Index3.Of(d => (blocks[d] + width - 1) / width).Product is > 1 and long leaders && nodes < FewestNodesOnARank * leaders)
        {
            width *= 2;
        }

        if (width > 1)
        {
            var gathering = new Gathering(network, width, profiler[name + "/gather"], arena, memory);
            if (gathering is { Leaders: { } leaders, Gathered: { } gathered })
            {
                _communicators.Add(leaders);
                gathering.Inner = Build(gathered, nodes, memory, level, work, false, false);
            }

            return gathering;
        }

        if (Tuning.Verbose && network.Ranks.World.Rank == 0) Console.Error.WriteLine($"level {level}: {nodes} nodes, {(double)network.EdgeCount / Math.Max(1, network.Owned):F1} edges a node, work {work:F3}, ranks {blocks}");
        if (nodes <= MostDirectNodes || isLast)
        {
            return new DirectSolver(network, profiler[name], arena);
        }

        // A second cycle doubles the cost of all the levels below, so it waits until the nodes have fallen enough.
        bool twice = 2 * work * (nodes + network.Ranks.World.Sum((long)network.EdgeCount) + 50) <= Tuning.Budget && level >= Tuning.TwiceFrom;
        if (Tuning.Verbose) Console.Error.WriteLine(twice ? "K" : "V");
        (Transfer transfer, Action descend) =
            Coarsen(network, network.Owned, nodes, memory, level + 1, (twice ? 2 * work : work) / Tuning.Carry);
        var solver = new CoarseLevel(network, transfer, twice, level == 1 && !hasVoids ? 1 : 2, name, profiler, arena);
        descend();
        return solver;
    }
}
