using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads a TOML problem file, and the headers of its fields' files.</summary>
internal static class ProblemFile
{
    private const string Override = "override";

    /// <param name="overrides">KEY=VALUE settings, applied in order.</param>
    /// <param name="overrideName">What messages call one of them.</param>
    /// <param name="facts">What is known of the fields' files already. It gains what is found.</param>
    /// <param name="isElastic">False lets materials do without elastic constants.</param>
    public static Problem Load(
        string path, IReadOnlyList<string>? overrides = null, string overrideName = Override, KnownFacts? facts = null,
        bool isElastic = true)
    {
        string found = Find(path);
        string text = TextFile.Decode(ReadBytes(found, path), out List<int> guessedLines);
        HashSet<string> guessed = [.. guessedLines.Select(line => FormattableString.Invariant($"{path}:{line}"))];
        try
        {
            Table top = TomlTree.ReadFile(text, path);
            string folder = Path.GetDirectoryName(Path.GetFullPath(found)) ?? "";
            var fields = new FieldFolder(folder, facts ?? new());
            return Build(top, fields, overrides, overrideName, GuessedNames(top, guessed), isElastic);
        }
        catch (MsmfeException fault) when (!text.Contains('\0') && fault.Message.Any(c => !char.IsAscii(c))
            && guessed.FirstOrDefault(origin => fault.Message.StartsWith(origin + ": ", StringComparison.Ordinal)) is { } origin)
        {
            // The message quotes letters that may be garbled. In Shift-JIS, GBK and Big5 half of one can even be a backslash.
            throw MsmfeException.BadInput(origin, "this line is not in Unicode, but in another encoding such as Shift-JIS. "
                + $"Save the file as UTF-8. Read as Western European text, it fails so: {fault.Message[(origin.Length + 2)..]}");
        }
    }

    /// <summary>Collective. The first rank loads before the others, and spares them its passes through whole files.</summary>
    public static Problem LoadTogether(ICommunicator world, Func<KnownFacts, Problem> load)
    {
        var facts = new KnownFacts();
        Problem? first = world.Together(() => world.Rank == 0 ? load(facts) : null);
        string known = world.Size > 1 ? world.BroadcastText(facts.ToText(), 0) : "";
        return world.Together(() => first ?? load(new KnownFacts(known)));
    }

    /// <param name="origin">How messages name the text.</param>
    /// <param name="folder">Where the paths of its fields start.</param>
    public static Problem Parse(
        string text, string origin, string folder, IReadOnlyList<string>? overrides = null, string overrideName = Override) =>
        text.Length > InputLimits.ProblemFileBytes
            ? throw TooLarge(origin)
            : Build(TomlTree.ReadFile(text, origin), new FieldFolder(folder, new()), overrides, overrideName, []);

    private static Problem Build(
        Table top, FieldFolder folder, IReadOnlyList<string>? overrides, string overrideName, List<string> warnings,
        bool isElastic = true)
    {
        foreach (string setting in overrides ?? [])
        {
            Overrides.Apply(top, setting, overrideName);
        }

        Problem problem = ProblemSections.Read(top, folder, warnings);
        if (isElastic)
        {
            MaterialSection.RequireElasticity(problem.Materials);
        }

        return top["case"] is null ? problem : problem with { Cases = CaseSection.Read(top, folder, problem) };
    }

    private static string Find(string path)
    {
        string found = UserPath.Find(path, "", "");
        return !Directory.Exists(found)
            ? found
            : throw MsmfeException.BadInput(path, "this is a folder. Name the problem's .toml file.");
    }

    private static ReadOnlySpan<byte> ReadBytes(string path, string origin)
    {
        try
        {
            // A pipe has no length to ask for.
            using FileStream stream = File.OpenRead(path);
            byte[] bytes = new byte[Math.Min(stream.CanSeek ? stream.Length : long.MaxValue, InputLimits.ProblemFileBytes) + 1];
            int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return count <= InputLimits.ProblemFileBytes ? bytes.AsSpan(0, count) : throw TooLarge(origin);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw MsmfeException.BadInput(origin, $"cannot read this file: {fault.Message}");
        }
    }

    /// <summary>A file does not say which legacy code page it is in, so the user is told how its names were read.</summary>
    private static List<string> GuessedNames(Table top, HashSet<string> origins)
    {
        Entry? name = top.Entries.SelectMany(section => section.Descendants()).FirstOrDefault(
            entry => entry is { Key: "name", Value: string text } && !text.All(char.IsAscii) && origins.Contains(entry.Origin));
        return name is null ? [] :
        [
            $"{name.Origin}: this name is not in Unicode, and was read as Western European text: "
                + $"{Spelling.Quote(name.Text())}. If that is wrong, save the file as UTF-8.",
        ];
    }

    private static MsmfeException TooLarge(string origin) => MsmfeException.BadInput(
        origin,
        FormattableString.Invariant($"a problem file may have at most {InputLimits.ProblemFileBytes >> 20} MiB. ")
        + "Keep values for cells in a file of their own, and name it under [fields].");
}
