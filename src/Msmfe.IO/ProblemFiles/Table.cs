using Msmfe.Core.Faults;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>The entries of a TOML table, in the order in which they were written.</summary>
/// <param name="holdsNames">Whether the keys are the user's own names; all other keys are kept in lower case.</param>
internal sealed class Table(string origin, bool holdsNames = false)
{
    private readonly List<Entry> _entries = [];
    private readonly Dictionary<string, int> _places = new(StringComparer.Ordinal);

    public string Origin { get; } = origin;

    /// <summary>Whether it was written in braces.</summary>
    public bool IsInline { get; init; }

    /// <summary>Whether it lies within a case's <c>set</c>, whose keys are paths that may hold the user's own names.</summary>
    public bool HoldsSettings { get; init; }

    public IReadOnlyList<Entry> Entries => _entries;

    public Entry? this[string key] => _places.TryGetValue(key, out int place) ? _entries[place] : null;

    public string KeyFor(string written) => Spelling.OneLine(holdsNames || HoldsSettings ? written : Spelling.Fold(written));

    /// <summary>Whether a table under this key holds settings.</summary>
    public bool LeadsToSettings(string key) => HoldsSettings || (key == "set" && !holdsNames);

    /// <summary>An empty table, to stand under this key.</summary>
    public Table NewChild(string at, string key, bool isTop) =>
        new(at, isTop && Keys.HoldsNames(key)) { HoldsSettings = LeadsToSettings(key) };

    /// <summary>A table of the same kind, with the images of the entries.</summary>
    public Table Map(Func<Entry, Entry> image)
    {
        var table = new Table(Origin, holdsNames);
        _entries.ForEach(entry => table.Set(image(entry)));
        return table;
    }

    /// <summary>Adds the entry, or puts it in the place of the one with its key.</summary>
    public Entry Set(Entry entry)
    {
        if (_places.TryAdd(entry.Key, _entries.Count))
        {
            _entries.Add(entry);
        }

        return _entries[_places[entry.Key]] = entry;
    }

    public MsmfeException Fault(string message) => MsmfeException.BadInput(Origin, message);

    /// <summary>Those of the keys that are present, in the order of the file.</summary>
    public List<Entry> Present(params string[] keys) => _entries.FindAll(entry => keys.Contains(entry.Key));
}
