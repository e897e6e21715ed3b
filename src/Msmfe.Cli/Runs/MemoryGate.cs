using System.IO.Hashing;
using System.Text;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Homogenization;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>Refuses a problem that cannot fit in memory, before the kernel kills it. The methods are collective.</summary>
/// <param name="gigabytes">What the user says that a node has, in place of what it reports.</param>
internal sealed class MemoryGate(ICommunicator world, double? gigabytes, NodeMemory? memory = null)
{
    private readonly NodeMemory _memory = memory ?? new NodeMemory();

    /// <summary>What can be judged before any cell is read. Where there are voids, that is only the box.</summary>
    public void AdmitUnread(Problem problem)
    {
        long bytes = problem.IsElastic
            ? Simulation.LeastBytes(problem, problem.LeastSolidCells, world.Size)
            : ConductionMemory.AtLeast(problem, world.Size);
        Admit(bytes / world.Size, "at least");
    }

    /// <summary>Takes this rank's estimated peak, of which what is resident now is a part.</summary>
    public void Admit(long bytes) => Admit(bytes, "about");

    /// <summary>Whether every node has room for so many more bytes for each of its ranks.</summary>
    public bool Admits(long bytes)
    {
        try
        {
            Admit(bytes + _memory.ResidentBytes);
            return true;
        }
        catch (MsmfeException)
        {
            return false;
        }
    }

    /// <summary>About how many bytes a run could have on this node. Not collective.</summary>
    public long Room() => gigabytes is { } limit
        ? (long)(limit * 1e9)
        : Math.Min(_memory.Node().Available, _memory.TightestGroup()?.Available ?? long.MaxValue) + _memory.ResidentBytes;

    private void Admit(long bytes, string precision)
    {
        if (gigabytes is { } limit)
        {
            AdmitTo(new MemoryPool("", (long)(limit * 1e9)), bytes, 0, precision, "--memory-limit allows");
            return;
        }

        long resident = _memory.ResidentBytes;
        AdmitTo(_memory.TightestGroup(), bytes, resident, precision, "the limit of the job or container leaves");
        AdmitTo(_memory.Node(), bytes, resident, precision, "the machine has available");
    }

    private void AdmitTo(MemoryPool? pool, long bytes, long resident, string precision, string source)
    {
        // Ranks share a pool if they have the same host and group.
        string host = Environment.MachineName;
        long identity = (long)XxHash64.HashToUInt64(Encoding.UTF8.GetBytes($"{host}\n{pool?.Group}"));
        long total = world.Sum(bytes);
        Span<long> inPool = [bytes, resident];
        world.SumAmongEqual(identity, inPool);
        long needed = inPool[0];
        long room = (pool?.Available ?? 0) + inPool[1];
        world.Together(() =>
        {
            if (pool is not null && needed > room)
            {
                string share = needed == total ? "" : $", {Numbers.Bytes(needed)} of it on {host}";
                throw new MsmfeException(
                    FailureKind.Environment,
                    $"the problem needs {precision} {Numbers.Bytes(total)} of memory{share}, and {source} {Numbers.Bytes(room)}. "
                    + "Spread it over more nodes, use a coarser grid, or try all the same with a higher --memory-limit.");
            }
        });
    }
}
