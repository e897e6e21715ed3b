using Msmfe.Parallel;

namespace Msmfe.Runtime;

/// <summary>The surroundings of a run on one rank.</summary>
internal sealed record RunContext(ICommunicator World)
{
    public IRunObserver? Observer { get; init; }

    /// <summary>Asked once an iteration, without communication: has a signal come, or is a checkpoint due?</summary>
    public Func<bool>? AttentionWanted { get; init; }

    public Profiler Profiler { get; init; } = new();
}
