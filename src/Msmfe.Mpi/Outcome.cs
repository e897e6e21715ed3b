using Msmfe.Core.Faults;

namespace Msmfe.Mpi;

/// <summary>How one rank's work ended.</summary>
/// <param name="Message">What to tell the user, if the work failed and has not said so itself.</param>
/// <param name="OnAllRanks">Whether every other rank is known to be ending too.</param>
internal sealed record Outcome(int ExitCode, string? Message = null, bool OnAllRanks = true)
{
    // IOException.HResult is errno on Unix: ENOSPC and EDQUOT. On Windows it is ERROR_DISK_FULL.
    private static readonly int[] DiskFullCodes = [28, 122, unchecked((int)0x80070070)];

    /// <summary>An internal fault's stack trace, if the user has asked for it.</summary>
    public string? Trace { get; private init; }

    /// <param name="say">Puts a finding into the front end's words.</param>
    public static Outcome Of(Exception failure, Func<Finding, string> say) => failure switch
    {
        MsmfeException known => new((int)known.Kind, say(known.Finding), known.OnAllRanks),
        AggregateException or TypeInitializationException when failure.InnerException is { } cause => Of(cause, say),
        OutOfMemoryException => OfEnvironment(say(new OutOfMemory())),
        IOException when DiskFullCodes.Contains(failure.HResult) => OfEnvironment(say(new DiskFull(failure.Message))),
        IOException or UnauthorizedAccessException => OfEnvironment(failure.Message),
        _ => OfInternalFault(failure),
    };

    private static Outcome OfEnvironment(string message) => new((int)FailureKind.Environment, message, OnAllRanks: false);

    private static Outcome OfInternalFault(Exception fault)
    {
        bool traced = Environment.GetEnvironmentVariable("MSMFE_TRACE") is { Length: > 0 };
        string message = $"internal fault in {fault.TargetSite?.DeclaringType?.Name}.{fault.TargetSite?.Name}: "
            + $"{fault.Message.ReplaceLineEndings(" ")} Please report it, with the stack trace that MSMFE_TRACE=1 prints.";
        return new Outcome((int)FailureKind.CheckFailed, message, OnAllRanks: false) { Trace = traced ? fault.ToString() : null };
    }
}
