using Msmfe.Geometry;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields;

/// <summary>
/// One pass through an Eclipse file and those that it includes. It carries out the keywords that set or edit the arrays that
/// are kept, refuses those that it cannot carry out, and skips all else. With no arrays to keep, it surveys the file.
/// </summary>
internal sealed class GrdeclDeck
{
    private const int MostNames = 1000;

    private readonly GrdeclArrays _arrays;
    private readonly string _wanted;
    private readonly string _folder;
    private CellBox _box;
    private int _included;
    private bool _ended;

    public GrdeclDeck(string path, GrdeclArrays arrays, string wanted)
    {
        (_arrays, _wanted, _box, _folder) = (arrays, wanted, arrays.Whole, Path.GetDirectoryName(path) ?? "");
        ReadFile(path, 0);
    }

    /// <summary>The keywords that have values, and the arrays that others define.</summary>
    public HashSet<string> Names { get; } = [];

    public HashSet<(string Source, string Target)> Copies { get; } = [];

    /// <summary>K, J, I, if SPECGRID or DIMENS states them.</summary>
    public long[]? Shape { get; private set; }

    private void ReadFile(string path, int depth)
    {
        using var tokens = new GrdeclTokens(path, depth == 0 ? "" : path);
        string keyword = "";
        while (!_ended && tokens.Next() != GrdeclToken.End)
        {
            if (tokens.IsKeyword)
            {
                keyword = tokens.Name;
                if (Obey(keyword, tokens, path, depth))
                {
                    keyword = "";
                }
            }
            else if (tokens is { Kind: GrdeclToken.Quoted, StartsLine: true } && _arrays.Keeps(tokens.Name))
            {
                throw Unsupported(tokens, keyword.Length > 0 ? keyword : "this record", tokens.Name);
            }
            else if (keyword.Length > 0 && tokens.Kind == GrdeclToken.Bare && !char.IsLetter(tokens.Text[0]))
            {
                Note(keyword);
            }
        }
    }

    /// <summary>Reads a keyword's data, or returns false if it is of no concern here.</summary>
    private bool Obey(string keyword, GrdeclTokens tokens, string path, int depth)
    {
        switch (keyword)
        {
            case "INCLUDE":
                Include(tokens, path, depth);
                break;
            case "SPECGRID" or "DIMENS":
                string?[] counts = tokens.Record(keyword);
                Shape = [tokens.CellNumber(counts[2]), tokens.CellNumber(counts[1]), tokens.CellNumber(counts[0])];
                break;
            case "BOX":
                _box = BoxOf(tokens, tokens.Record(keyword)[..6], _arrays.Whole);
                break;
            case "ENDBOX" or "GRID" or "EDIT" or "PROPS" or "REGIONS" or "SOLUTION":
                _box = _arrays.Whole;
                break;
            case var _ when IsEdit(keyword):
                Edit(tokens, keyword);
                break;
            case "EQUALREG" or "ADDREG" or "MULTIREG" or "COPYREG" or "COPYBOX" or "OPERATE" or "OPERATER":
                while (tokens.NextRecord(keyword) is { } record)
                {
                    string target = Note(GrdeclTokens.NameOf(record[keyword == "COPYREG" ? 1 : 0]));
                    if (_arrays.Keeps(target))
                    {
                        throw Unsupported(tokens, keyword, target);
                    }
                }

                break;
            case "IMPORT":
                throw Unsupported(tokens, keyword, _wanted);
            case "CARFIN" or "RADFIN" or "RADFIN4" or "REFINE":
                tokens.SkipTo("ENDFIN");
                break;
            case "SKIP":
                tokens.SkipTo("ENDSKIP");
                break;
            case "END" or "SUMMARY" or "SCHEDULE":
                _ended = true;
                break;
            case "TITLE":
                tokens.Next();
                tokens.SkipLine();
                break;
            case "RPTGRID" or "RPTGRIDL" or "RPTINIT" or "RPTPROPS" or "RPTREGS" or "RPTRST" or "RPTSOL":
                // These list the names of arrays to print.
                tokens.Record(keyword);
                break;
            case var name when _arrays.Keeps(name):
                ReadValues(tokens, name);
                break;
            default:
                return false;
        }

        return true;
    }

    private void ReadValues(GrdeclTokens tokens, string name)
    {
        double[] array = _arrays[name];
        long total = 0;
        while (tokens.NextInRecord(name))
        {
            ReadOnlySpan<char> value = tokens.Repeated(out long count);
            count = Math.Min(count, InputLimits.Cells + 1);
            if (value.Length > 0)
            {
                _arrays.Fill(array, _box, total, Math.Min(count, _box.Count - total), tokens.Number(value));
            }

            total = Math.Min(total + count, InputLimits.Cells + 1);
        }

        if (total != _box.Count)
        {
            string holder = _box == _arrays.Whole ? "the grid" : "the BOX before it";
            throw tokens.Fault(
                $"{name} ends after {total:N0} values, but {holder} has {_box.Count:N0} cells. Give one for each cell.");
        }
    }

    private void Edit(GrdeclTokens tokens, string keyword)
    {
        // A record without a box takes that of the record before it.
        CellBox box = _box;
        while (tokens.NextRecord(keyword) is { } record)
        {
            bool copies = keyword == "COPY";
            if (!IsArrayName(record[0]) || record[1] is null || (copies && !IsArrayName(record[1])) || record[8] is not null)
            {
                throw tokens.Fault(
                    $"this is no record of {keyword}. If the list has ended, close it with a slash on a line of its own.");
            }

            string source = GrdeclTokens.NameOf(record[0]), target = Note(copies ? GrdeclTokens.NameOf(record[1]) : source);
            double operand = copies ? 0 : tokens.Number(record[1]);
            box = BoxOf(tokens, record[2..8], box);
            if (source != target && Copies.Add((source, target)) && Copies.Count > MostNames)
            {
                throw tokens.Fault($"there are over {MostNames:N0} different copies. Export the final values.");
            }

            if (_arrays.Keeps(target))
            {
                _arrays.Edit(source, target, box, keyword switch
                {
                    "EQUALS" => _ => operand,
                    "ADD" => old => old + operand,
                    "MULTIPLY" => old => old * operand,
                    "MINVALUE" => old => Math.Max(old, operand),
                    "MAXVALUE" => old => Math.Min(old, operand),
                    _ => old => old,
                });
            }
        }
    }

    // A survey does not know the grid.
    private CellBox BoxOf(GrdeclTokens tokens, string?[] ends, CellBox current) =>
        _arrays.IsEmpty ? current : tokens.Box(ends, current, _arrays.Whole);

    private void Include(GrdeclTokens tokens, string path, int depth)
    {
        if (depth == InputLimits.IncludeDepth || ++_included > InputLimits.IncludedFiles)
        {
            (int levels, int files) = (InputLimits.IncludeDepth, InputLimits.IncludedFiles);
            throw tokens.Fault($"INCLUDE goes past {levels} levels or {files:N0} files. Look for a file that includes itself.");
        }

        tokens.Next(isPath: true);
        string name = tokens.Text.TrimEnd('/').ToString();

        // Eclipse starts from the first file's folder. A file that is read on its own may mean its own.
        string ownFolder = Path.GetDirectoryName(path) ?? "";
        bool isBeside = !File.Exists(Path.Combine(_folder, name)) && File.Exists(Path.Combine(ownFolder, name));
        try
        {
            path = UserPath.Find(name, isBeside ? ownFolder : _folder, "");
        }
        catch (MsmfeException missing)
        {
            throw tokens.Fault($"INCLUDE: {missing.Message}");
        }

        ReadFile(path, depth + 1);
    }

    private string Note(string name)
    {
        if (Names.Count < MostNames || name == _wanted)
        {
            Names.Add(name);
        }

        return name;
    }

    private static bool IsEdit(string keyword) =>
        keyword is "EQUALS" or "ADD" or "MULTIPLY" or "MINVALUE" or "MAXVALUE" or "COPY";

    private static bool IsArrayName(string? item) => GrdeclTokens.NameOf(item) is [>= 'A' and <= 'Z', ..] name && !IsEdit(name);

    private static FieldFault Unsupported(GrdeclTokens tokens, string keyword, string array) =>
        tokens.Fault($"{keyword} may edit {array}, and is not supported. Export the final values, or edit in a formula.");
}
