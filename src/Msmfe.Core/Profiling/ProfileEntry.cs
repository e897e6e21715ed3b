using System.Diagnostics;

namespace Msmfe.Core.Profiling;

/// <summary>The time and traffic of one kind of work on this rank.</summary>
/// <param name="name">A path such as "solve/level 1/halo". An entry's time includes that of the entries below it.</param>
internal sealed class ProfileEntry(string name)
{
    private long _ticks;

    public string Name { get; } = name;

    public double Seconds => (double)_ticks / Stopwatch.Frequency;

    public long Calls { get; private set; }

    /// <summary>Messages sent, or reductions joined. Only entries named "halo", "gather" or "allreduce" have any.</summary>
    public long Messages { get; private set; }

    public long Bytes { get; private set; }

    public Timing Time() => new(this, Stopwatch.GetTimestamp());

    public void CountMessage(long bytes)
    {
        Messages++;
        Bytes += bytes;
    }

    /// <summary>Gives another entry all that this one has counted since it was as <paramref name="earlier"/>.</summary>
    public void MoveGainTo(ProfileEntry other, ProfileEntry earlier)
    {
        other._ticks += _ticks - earlier._ticks;
        other.Calls += Calls - earlier.Calls;
        other.Messages += Messages - earlier.Messages;
        other.Bytes += Bytes - earlier.Bytes;
        _ticks = earlier._ticks;
        Calls = earlier.Calls;
        Messages = earlier.Messages;
        Bytes = earlier.Bytes;
    }

    public ProfileEntry Copy() => (ProfileEntry)MemberwiseClone();

    internal readonly struct Timing(ProfileEntry entry, long start) : IDisposable
    {
        public void Dispose()
        {
            entry._ticks += Stopwatch.GetTimestamp() - start;
            entry.Calls++;
        }
    }
}
