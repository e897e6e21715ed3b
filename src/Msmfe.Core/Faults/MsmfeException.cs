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

/// <summary>A failure that the user can fix. A front end tells them of it by putting its finding into words.</summary>
internal sealed class MsmfeException(FailureKind kind, Finding finding) : Exception
{
    /// <summary>A failure that is in words already. The message names the cause, and how to fix it.</summary>
    public MsmfeException(FailureKind kind, string message)
        : this(kind, new TextFinding(message))
    {
    }

    public FailureKind Kind { get; } = kind;

    public Finding Finding { get; } = finding;

    /// <inheritdoc cref="Finding.Origin"/>
    public string Origin => Finding.Origin;

    /// <summary>Fit for users only if the finding is a <see cref="TextFinding"/>. Any other is shown as raw data.</summary>
    public override string Message => Finding is not TextFinding plain ? Finding.ToString()
        : Origin.Length == 0 ? plain.Text
        : $"{Origin}: {plain.Text}";

    /// <summary>Whether every rank is known to be throwing this same failure, so that the job can end in order.</summary>
    internal bool OnAllRanks { get; init; }

    /// <summary>Bad input at <paramref name="origin"/>, which reads "file:line" or is empty.</summary>
    internal static MsmfeException BadInput(string origin, Finding finding) =>
        new(FailureKind.BadInput, finding with { Origin = origin });

    /// <inheritdoc cref="BadInput(string, Finding)"/>
    internal static MsmfeException BadInput(string origin, string message) => BadInput(origin, new TextFinding(message));

    /// <summary>Marks a failure that was decided from data which all ranks share.</summary>
    internal MsmfeException Everywhere() => new(Kind, Finding) { OnAllRanks = true };
}
