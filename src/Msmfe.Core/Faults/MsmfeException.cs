namespace Msmfe.Core.Faults;

/// <summary>Why a run failed. The values are the program's exit codes.</summary>
internal enum FailureKind
{
    CheckFailed = 1,
    BadInput = 2,
    NotConverged = 3,
    Environment = 4,
    Interrupted = 130,
}

/// <summary>A failure that the user can mend. The message names the cause and the mend.</summary>
internal sealed class MsmfeException(FailureKind kind, string message) : Exception(message)
{
    public FailureKind Kind { get; } = kind;

    /// <summary>Whether every rank is known to be throwing this same failure, so that the job can end in order.</summary>
    internal bool OnAllRanks { get; init; }

    /// <summary>Bad input at <paramref name="origin"/>, which reads "file:line" or is empty.</summary>
    internal static MsmfeException BadInput(string origin, string message) =>
        new(FailureKind.BadInput, origin.Length == 0 ? message : $"{origin}: {message}");

    /// <summary>Marks a failure that was decided from data which all ranks share.</summary>
    internal MsmfeException Everywhere() => new(Kind, Message) { OnAllRanks = true };
}
