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

    /// <summary>
    /// Times a phase that borrows parts of the set-up, which keep their own entries. What those gain until the result is disposed
    /// of goes below <paramref name="root"/>, and so does all that the phase counts in a profiler of its own.
    /// </summary>
    public IDisposable Divert(string root, Profiler ofPhase) => new Diversion(this, root, ofPhase);

    private sealed class Diversion(Profiler whole, string root, Profiler ofPhase) : IDisposable
    {
        private readonly (ProfileEntry Entry, ProfileEntry Earlier)[] _borrowed =
        [
            .. whole._entries.Where(entry => !entry.Name.StartsWith(root, StringComparison.Ordinal))
                .Select(entry => (entry, entry.Copy())),
        ];

        private readonly ProfileEntry.Timing _timing = whole[root].Time();

        public void Dispose()
        {
            _timing.Dispose();
            var nothing = new ProfileEntry("");
            var counted = ofPhase._entries.Select(own => (own, nothing)).Concat(_borrowed);
            foreach ((ProfileEntry entry, ProfileEntry earlier) in counted)
            {
                if (entry.Calls > earlier.Calls || entry.Messages > earlier.Messages)
                {
                    entry.MoveGainTo(whole[$"{root}/{entry.Name}"], earlier);
                }
            }
        }
    }
}
