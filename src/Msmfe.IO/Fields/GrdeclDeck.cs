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
    private const int MostItems = 16;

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
            if (tokens is { Kind: GrdeclToken.Bare, StartsLine: true } && char.IsLetter(tokens.Text[0]))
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
                string?[] counts = Record(tokens, keyword) ?? new string?[MostItems];
                Shape = [Count(tokens, counts[2]), Count(tokens, counts[1]), Count(tokens, counts[0])];
                break;
            case "BOX":
                _box = BoxOf(tokens, Record(tokens, keyword) ?? new string?[MostItems], _arrays.Whole);
                break;
            case "ENDBOX" or "GRID" or "EDIT" or "PROPS" or "REGIONS" or "SOLUTION":
                _box = _arrays.Whole;
                break;
            case var _ when IsEdit(keyword):
                Edit(tokens, keyword);
                break;
            case "EQUALREG" or "ADDREG" or "MULTIREG" or "COPYREG" or "COPYBOX" or "OPERATE" or "OPERATER":
                while (Record(tokens, keyword) is { } record)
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
                SkipTo(tokens, "ENDFIN");
                break;
            case "SKIP":
                SkipTo(tokens, "ENDSKIP");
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
                Record(tokens, keyword);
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
        while (NextInRecord(tokens, name))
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
            throw tokens.Fault($"{name} ends after {total:N0} values, but {holder} has {_box.Count:N0} cells. Give one for each cell.");
        }
    }

    private void Edit(GrdeclTokens tokens, string keyword)
    {
        // A record without a box takes that of the record before it.
        CellBox box = _box;
        while (Record(tokens, keyword) is { } record)
        {
            if (!IsArrayName(record[0]) || record[1] is null || (keyword == "COPY" && !IsArrayName(record[1])) || record[8] is not null)
            {
                throw tokens.Fault($"this is no record of {keyword}. If the list has ended, close it with a slash on a line of its own.");
            }

            string source = GrdeclTokens.NameOf(record[0]), target = Note(keyword == "COPY" ? GrdeclTokens.NameOf(record[1]) : source);
            double operand = keyword == "COPY" ? 0 : tokens.Number(record[1]);
            box = BoxOf(tokens, record.AsSpan(2), box);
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

    /// <summary>From I1 I2 J1 J2 K1 K2, which count from 1 and include both ends.</summary>
    private CellBox BoxOf(GrdeclTokens tokens, ReadOnlySpan<string?> items, CellBox current)
    {
        string?[] ends = [.. items[..6]];
        if (_arrays.IsEmpty || Array.TrueForAll(ends, end => end is null))
        {
            return current;
        }

        // Simulators fill the gaps of a box differently: some from the current box, some from the whole grid.
        CellBox From(CellBox usual) => new(
            Index3.Of(axis => ends[2 * axis] is { } low ? Count(tokens, low) - 1 : usual.Start[axis]),
            Index3.Of(axis => ends[2 * axis + 1] is { } high ? Count(tokens, high) : usual.End[axis]));
        CellBox box = From(current);
        if (box != From(_arrays.Whole))
        {
            throw tokens.Fault($"a box that is partly defaulted, within another, can be read in two ways. Write all its six numbers.");
        }

        return box.Size is { X: > 0, Y: > 0, Z: > 0 } && _arrays.Whole.Contains(box.End - new Index3(1, 1, 1)) ? box
            : throw tokens.Fault($"this box is empty or leaves the grid of {_arrays.Whole.End} cells. Write I1 I2 J1 J2 K1 K2 within it.");
    }

    private void Include(GrdeclTokens tokens, string path, int depth)
    {
        if (depth == InputLimits.IncludeDepth || ++_included > InputLimits.IncludedFiles)
        {
            throw tokens.Fault(
                $"INCLUDE goes past {InputLimits.IncludeDepth} levels or {InputLimits.IncludedFiles:N0} files. Look for a file that includes itself.");
        }

        string name = tokens.Next(isPath: true) == GrdeclToken.Bare ? tokens.Text.TrimEnd('/').ToString() : tokens.Text.ToString();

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

    /// <summary>The first items up to the next slash, with null for defaults; or null for the slash that ends a list.</summary>
    private static string?[]? Record(GrdeclTokens tokens, string keyword)
    {
        var items = new string?[MostItems];
        int given = 0;
        while (NextInRecord(tokens, keyword))
        {
            ReadOnlySpan<char> value = tokens.Repeated(out long count);
            int taken = (int)Math.Min(count, MostItems - given);
            items.AsSpan(given, taken).Fill(value.IsEmpty ? null : value.ToString());
            given += taken;
        }

        return given == 0 ? null : items;
    }

    private static bool IsEdit(string keyword) => keyword is "EQUALS" or "ADD" or "MULTIPLY" or "MINVALUE" or "MAXVALUE" or "COPY";

    private static bool IsArrayName(string? item) => GrdeclTokens.NameOf(item) is [>= 'A' and <= 'Z', ..] name && !IsEdit(name);

    private static bool NextInRecord(GrdeclTokens tokens, string keyword) => tokens.Next() != GrdeclToken.End
        ? tokens.Kind != GrdeclToken.Slash
        : throw tokens.Fault($"the file ends within {keyword}. If nothing is missing, end it with a slash on a line of its own.");

    private static int Count(GrdeclTokens tokens, string? item) =>
        item is not null && tokens.Number(item) is >= 1 and <= InputLimits.CellsAlongAxis and double count && double.IsInteger(count)
            ? (int)count
            : throw tokens.Fault($"cells are counted in whole numbers from 1 to {InputLimits.CellsAlongAxis:N0}. Correct this record.");

    private static void SkipTo(GrdeclTokens tokens, string end)
    {
        while (tokens.Next() != GrdeclToken.End)
        {
            if (tokens is { Kind: GrdeclToken.Bare, StartsLine: true } && char.IsLetter(tokens.Text[0]) && tokens.Name == end)
            {
                return;
            }
        }

        throw tokens.Fault($"the file ends before {end}. Add it where the block ends.");
    }

    private static FieldFault Unsupported(GrdeclTokens tokens, string keyword, string array) =>
        tokens.Fault($"{keyword} may edit {array}, and is not supported. Export the final values, or make the edit in a formula.");
}
