namespace Msmfe.Core.Faults;

/// <summary>
/// A reason to refuse a run, a doubt about its result, or a decision made for the user, as data. Each front end puts it into
/// words for its own users. It may be sent to other ranks, so it holds plain values in public properties, and nothing else.
/// </summary>
internal abstract record Finding
{
    /// <summary>The part of the input that it is about, such as "file:line"; empty if there is none.</summary>
    public string Origin { get; init; } = "";
}

/// <summary>
/// A sentence about the user's own text, files or environment. Every front end shows it as it is, so code that more than one
/// of them calls must not name an option in it.
/// </summary>
internal sealed record TextFinding(string Text) : Finding;

/// <summary>An iterative solver met a matrix that is singular, or too ill-conditioned for double precision.</summary>
internal sealed record SolverBreakdown : Finding;

/// <summary>An inner product of the solver is too large for double precision.</summary>
internal sealed record SolverOverflow : Finding;

internal sealed record OutOfMemory : Finding;

/// <param name="Cause">The operating system's own words.</param>
internal sealed record DiskFull(string Cause) : Finding;
