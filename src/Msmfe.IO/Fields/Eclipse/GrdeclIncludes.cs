using Msmfe.Core.Faults;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>Finds the files that a deck includes.</summary>
/// <param name="folder">That of the deck's first file.</param>
internal sealed class GrdeclIncludes(string folder)
{
    private readonly Dictionary<string, string> _aliases = [];
    private int _included;

    /// <summary>Reads the records of PATHS: an alias and its folder. As in OPM, the first meaning of an alias stays.</summary>
    public void ReadAliases(GrdeclTokens tokens)
    {
        while (tokens.NextInRecord("PATHS"))
        {
            string alias = tokens.Text.Trim().ToString();
            if (tokens.Next(isPath: true) is not (GrdeclToken.Bare or GrdeclToken.Quoted))
            {
                throw tokens.Fault($"this is not a record of PATHS. Write an alias and a folder, as in 'INC' '../include' /.");
            }

            bool endsRecord = tokens.Kind == GrdeclToken.Bare && tokens.Text.EndsWith('/');
            if (_aliases.Count < InputLimits.IncludedFiles)
            {
                _aliases.TryAdd(alias, tokens.Text.Trim().ToString());
            }

            if (!endsRecord && tokens.NextInRecord("PATHS"))
            {
                throw tokens.Fault(
                    $"this is not a record of PATHS. If the list has ended, close it with a slash on a line of its own.");
            }
        }
    }

    /// <summary>Reads the record of INCLUDE, and returns the path of its file.</summary>
    /// <param name="path">The file that holds the record.</param>
    public string Find(GrdeclTokens tokens, string path, int depth)
    {
        if (depth == InputLimits.IncludeDepth || ++_included > InputLimits.IncludedFiles)
        {
            int levels = InputLimits.IncludeDepth;
            int files = InputLimits.IncludedFiles;
            throw tokens.Fault($"INCLUDE goes past {levels} levels or {files:N0} files. Look for a file that includes itself.");
        }

        tokens.Next(isPath: true);
        string written = tokens.Text.TrimEnd('/').ToString();
        string alias = written.Split('$', 2) is [_, string rest]
            ? string.Concat(rest.TakeWhile(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_'))
            : "";
        string name = _aliases.TryGetValue(alias, out string? meaning) ? written.Replace($"${alias}", meaning) : written;

        // Eclipse starts from the first file's folder. A file that is read on its own may mean its own.
        string ownFolder = Path.GetDirectoryName(path) ?? "";
        bool isBeside = !File.Exists(Path.Combine(folder, name)) && File.Exists(Path.Combine(ownFolder, name));
        try
        {
            return UserPath.Find(name, isBeside ? ownFolder : folder, "");
        }
        catch (MsmfeException missing)
        {
            throw alias.Length > 0 && meaning is null
                ? tokens.Fault($"INCLUDE uses ${alias}, which no PATHS before it defines. Add it, or name the deck that has it.")
                : tokens.Fault($"INCLUDE: {missing.Message}");
        }
    }
}
