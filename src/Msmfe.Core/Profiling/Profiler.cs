namespace Msmfe.Core.Profiling;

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
                entry = new ProfileEntry(name);
                _entries.Add(entry);
            }

            return entry;
        }
    }
}
