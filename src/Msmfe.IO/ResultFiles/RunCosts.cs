namespace Msmfe.IO.ResultFiles;

/// <summary>What a run took. Times are in seconds, and are the slowest rank's.</summary>
internal sealed record RunCosts
{
    public int Ranks { get; init; } = 1;

    public double Model { get; init; }

    public double Setup { get; init; }

    public double Solve { get; init; }

    public double Recovery { get; init; }

    /// <summary>With its own set-up, solve and recovery, which the other phases leave out.</summary>
    public double Bracket { get; init; }

    public double Output { get; init; }

    public double Total { get; init; }

    /// <summary>The part of the other times that went on messages and on waiting for them: the mean over the ranks.</summary>
    public double Communication { get; init; }

    /// <summary>Summed over the ranks.</summary>
    public long PeakMemoryBytes { get; init; }

    /// <summary>Each entry comes before the entries below it.</summary>
    public IReadOnlyList<ProfileRow> Profile { get; init; } = [];
}

/// <summary>One profile entry over all ranks.</summary>
/// <param name="Seconds">The slowest rank's.</param>
/// <param name="Calls">The most on any rank.</param>
/// <param name="Messages">Summed over the ranks, like <paramref name="Bytes"/>.</param>
internal sealed record ProfileRow(string Name, double Seconds, long Calls, long Messages, long Bytes);
