using System.Globalization;
using Msmfe.Core.Faults;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Applies an override, KEY=VALUE, to the file's entries, before any of them is interpreted.</summary>
internal static class Overrides
{
    /// <param name="name">What the user knows an override as, for messages.</param>
    public static void Apply(Table top, string setting, string name)
    {
        string origin = $"{name} {Spelling.Quote(setting)[1..^1]}";
        int equals = setting.IndexOf('=');
        string[] path = PathOf(setting[..Math.Max(equals, 0)]);
        string text = setting[(equals + 1)..].Trim();
        if (path.Contains("") || text.Length == 0 || path.Length > InputLimits.Nesting)
        {
            throw MsmfeException.BadInput(origin, "write KEY=VALUE, for example material.0.poisson=0.49.");
        }

        Apply(top, path, origin, (key, holdsNames) => Value(text, key, holdsNames, origin));
    }

    public static string[] PathOf(string key) =>
        key.Replace('[', '.').Replace("]", "").Split('.', StringSplitOptions.TrimEntries);

    /// <param name="value">Makes the new entry, given its key and whether a table there holds the user's own names.</param>
    public static void Apply(Table top, string[] path, string origin, Func<string, bool, Entry> value)
    {
        if (path.Length > InputLimits.Nesting)
        {
            throw MsmfeException.BadInput(origin, "this key has too many parts. Write it as in material.0.density.");
        }

        var at = new Entry(origin, "", top);
        for (int i = 0; i < path.Length; i++)
        {
            string part = path[i];
            bool isLast = i == path.Length - 1;
            if (at.Value is Table table)
            {
                string key = table.KeyFor(part);
                bool holdsNames = i == 0 && Keys.HoldsNames(key);
                object empty = i == 0 && Keys.IsList(key) ? new List<Entry>() : table.NewChild(origin, key, i == 0);
                at = isLast ? table.Set(value(key, holdsNames) with { ReplacesAnother = table[key] is not null })
                    : table[key] ?? table.Set(new Entry(origin, key, empty) { IsOverride = true });
            }
            else if (at.Value is List<Entry> items)
            {
                int index = IndexOf(part, items, at.Key, origin);
                if (index == items.Count)
                {
                    items.Add(new Entry(origin, at.Key, new Table(origin)) { IsOverride = true });
                }

                at = isLast ? items[index] = value(at.Key, false) : items[index];
            }
            else
            {
                throw MsmfeException.BadInput(
                    origin, $"{at.Key} is a single value, with no part {Spelling.Quote(part)}. Set it whole.");
            }
        }
    }

    /// <summary>An item is named by its place, counted from 0, or by its name. One past the end adds an item.</summary>
    private static int IndexOf(string part, List<Entry> items, string key, string origin)
    {
        if (int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index <= items.Count)
        {
            return index;
        }

        Predicate<Entry> isNamed = item => (item.Value as Table)?["name"]?.Is(Spelling.Fold(part)) == true;
        return items.FindAll(isNamed).Count == 1 ? items.FindIndex(isNamed) : throw MsmfeException.BadInput(
            origin,
            $"{Spelling.Quote(part)} is not the place or the name of one of the {items.Count} items of {key}. "
            + $"Places count from 0, as in {key}.0.");
    }

    /// <summary>The shell has eaten the quotes of most text, so what is no TOML value is taken as text.</summary>
    private static Entry Value(string text, string key, bool holdsNames, string origin)
    {
        bool mustParse = text[0] is '[' or '{' or '"' or '\'';
        try
        {
            if (mustParse || (key is not ("file" or "dataset" or "name") && !text.Contains('#')))
            {
                return TomlTree.ReadValue(text, key, holdsNames, origin);
            }
        }
        catch (MsmfeException) when (!mustParse)
        {
        }

        return new Entry(origin, key, text) { IsOverride = true };
    }
}
