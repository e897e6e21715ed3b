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
        Messages = Messages + 1;
        Bytes = Bytes + bytes;
    }

    internal readonly struct Timing(ProfileEntry entry, long start) : IDisposable
    {
        public void Dispose() => (entry._ticks, entry.Calls) = (entry._ticks + Stopwatch.GetTimestamp() - start, entry.Calls + 1);
    }
}

/// <summary>This rank's times by phase. The roots are "model", "setup", "solve" and "recovery"; rank 0 has every entry.</summary>
internal sealed class Profiler
{
    private readonly List<ProfileEntry> _entries = [];

    public IReadOnlyList<ProfileEntry> Entries => _entries;

    public ProfileEntry this[string name]
    {
        get
        {
            ProfileEntry? entry = _entries.Find(e => e.Name == name);
            if (entry is null)
            {
                _entries.Add(entry = new ProfileEntry(name));
            }

            return entry;
        }
    }
}
