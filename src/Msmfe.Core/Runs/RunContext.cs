using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Runs;

/// <summary>The surroundings of a run on one rank.</summary>
internal sealed record RunContext(ICommunicator World)
{
    public IRunObserver? Observer { get; init; }

    /// <summary>Asked once an iteration, without communication: has a signal come, or is a checkpoint due?</summary>
    public Func<bool>? AttentionWanted { get; init; }

    /// <summary>
    /// Collective. Given this rank's estimated peak memory before the large allocations, it may refuse the run.
    /// </summary>
    public Action<long>? Admit { get; init; }

    /// <summary>Whether to pass over the 512-bit kernels where the processor has them.</summary>
    public bool PortableKernels { get; init; }

    /// <summary>
    /// Nobody will read the cells of a solution, or any of its summary but its means, its energies and their bounds.
    /// A method may then leave out the rest.
    /// </summary>
    public bool WantsMeansOnly { get; init; }

    /// <summary>
    /// Until this is disposed of, the thread keeps the native memory that it frees, and uses it again. Null on several ranks:
    /// MPI remembers which pages lie behind a buffer's address, and would not learn that they have moved.
    /// </summary>
    public IDisposable? ReuseFreedMemory() => World.Size > 1 ? null : new SparePages();

    public Profiler Profiler { get; init; } = new();
}
