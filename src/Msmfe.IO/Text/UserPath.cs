using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;

namespace Msmfe.IO.Text;

/// <summary>Finds a file whose name was written on another system.</summary>
internal static class UserPath
{
    /// <summary>
    /// The path as written if it exists. Otherwise with backslashes as separators and, where only one entry fits, with other
    /// letter case or other composition of accents: Windows and macOS ignore those differences.
    /// </summary>
    /// <param name="origin">"file:line" of the name; empty if it comes from the command line.</param>
    public static string Find(string written, string folder, string origin)
    {
        if (string.IsNullOrWhiteSpace(written) || written.Any(char.IsControl))
        {
            throw MsmfeException.BadInput(origin, $"{Spelling.Quote(written)} is not a file's name.");
        }

        if (Path.Exists(Path.Combine(folder, written)))
        {
            return Path.Combine(folder, written);
        }

        string portable = written.Trim().Replace('\\', '/');
        string root = Path.GetPathRoot(portable) ?? "";
        string path = root.Length > 0 ? root : folder;
        foreach (string part in portable[root.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            path = Path.Combine(path, Path.Exists(Path.Combine(path, part)) ? part : Match(path, part, written, origin));
        }

        return path;
    }

    private static string Match(string folder, string part, string written, string origin)
    {
        folder = Path.GetFullPath(folder.Length == 0 ? "." : folder);
        string[] names = Directory.Exists(folder)
            ? [.. Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions()).Select(p => Path.GetFileName(p))]
            : [];
        string[] fits = [.. names.Where(name => Canonical(name) == Canonical(part)).Order(StringComparer.Ordinal)];
        if (fits.Length == 1)
        {
            return fits[0];
        }

        string advice = fits.Length > 1 ? $"Write one of {Spelling.List(fits.Select(Spelling.Quote))} exactly."
            : part is [_, ':'] ? "This system has no drive letters: write the path relative to the file that names it."
            : (names.Contains($"{part}.toml") ? $"{part}.toml" : Spelling.Nearest(part, names)) is { } nearest
                ? $"Did you mean {Spelling.Quote(nearest)}?"
            : origin.Length == 0 ? "Check the name."
            : "Check the name; a relative path starts from the folder of the file that names it.";
        throw MsmfeException.BadInput(
            origin, $"cannot find {Spelling.Quote(written)}: there is no {Spelling.Quote(part)} in {folder}. {advice}");
    }

    /// <summary>Lower case, with each accented Latin letter as one character. string.Normalize would need ICU.</summary>
    private static string Canonical(string name)
    {
        (char Mark, string Plain, string Accented)[] accents =
        [
            ('\u0300', "aeiou", "àèìòù"), ('\u0301', "aeiouycnsz", "áéíóúýćńśź"), ('\u0302', "aeiou", "âêîôû"),
            ('\u0303', "ano", "ãñõ"), ('\u0306', "ag", "ăğ"), ('\u0307', "iz", "iż"), ('\u0308', "aeiouy", "äëïöüÿ"),
            ('\u030A', "au", "åů"), ('\u030B', "ou", "őű"), ('\u030C', "cdenrstz", "čďěňřšťž"), ('\u0327', "cs", "çş"),
            ('\u0328', "ae", "ąę"),
        ];
        name = Spelling.Fold(name);
        foreach ((char mark, string plain, string accented) in accents.Where(accent => name.Contains(accent.Mark)))
        {
            name = plain.Zip(accented).Aggregate(name, (text, pair) => text.Replace($"{pair.First}{mark}", $"{pair.Second}"));
        }

        return name;
    }
}
