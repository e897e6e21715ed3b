using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>
/// One pass through an Eclipse file and those that it includes. It carries out the keywords that set or edit the arrays that
/// are kept, refuses those that it cannot carry out, and skips all else. With no arrays to keep, it surveys the file.
/// </summary>
internal sealed class GrdeclDeck
{
    private const int MostNames = 1000;

    private readonly GrdeclArrays _arrays;
    private readonly string _wanted;
    private readonly GrdeclIncludes _includes;

    // Not null in a pass for the geometry.
    private readonly Dictionary<string, Listener>? _listeners;
    private readonly HashSet<(string Source, string Target)> _copies = [];
    private readonly HashSet<string> _setBeforeEdit = [];
    private CellBox _box;
    private string _section = "GRID";
    private double? _systemUnit;
    private double? _gridUnit;
    private bool _ended;

    /// <param name="wanted">What the pass is for, as messages name it.</param>
    /// <param name="listeners">
    /// For a pass through the geometry: who takes the values of each keyword that is not a cell array. In such a pass the arrays
    /// that are kept may stop short, as TOPS does after the top layer.
    /// </param>
    public GrdeclDeck(string path, GrdeclArrays arrays, string wanted, Dictionary<string, Listener>? listeners = null)
    {
        _arrays = arrays;
        _wanted = wanted;
        _listeners = listeners;
        _box = arrays.Whole;
        _includes = new GrdeclIncludes(Path.GetDirectoryName(path) ?? "");
        ReadFile(path, 0);
    }

    /// <summary>Takes one value and its repeats. A keyword's items count from zero.</summary>
    public delegate void Listener(long first, long count, double value);

    /// <summary>The keywords that have values, and the arrays that others define.</summary>
    public HashSet<string> Names { get; } = [];

    /// <summary>K, J, I, if SPECGRID or DIMENS states them.</summary>
    public long[]? Shape { get; private set; }

    /// <summary>The geometry's unit in metres, if it is stated.</summary>
    public double? LengthUnit => _gridUnit ?? _systemUnit;

    /// <summary>These arrays, and all that they may be copied from.</summary>
    public List<string> WithSources(string[] arrays)
    {
        List<string> needed = [.. arrays];
        for (int n = 0; n < needed.Count; n++)
        {
            IEnumerable<string> sources = _copies.Where(copy => copy.Target == needed[n]).Select(copy => copy.Source);
            needed.AddRange([.. sources.Except(needed)]);
            if (needed.Count > InputLimits.CopiedArrays)
            {
                throw new FieldFault(
                    $"{arrays[0]} is copied from over {InputLimits.CopiedArrays} arrays. Export its final values.");
            }
        }

        return needed;
    }

    private void ReadFile(string path, int depth)
    {
        using var tokens = new GrdeclTokens(path, depth == 0 ? "" : path);
        string keyword = "";
        while (!_ended && tokens.Next() != GrdeclToken.End)
        {
            if (tokens.IsKeyword)
            {
                keyword = tokens.Name;
                if (keyword == "ENDINC")
                {
                    return;
                }

                if (TryReadKeyword(keyword, tokens, path, depth))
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
    private bool TryReadKeyword(string keyword, GrdeclTokens tokens, string path, int depth)
    {
        switch (keyword)
        {
            case "INCLUDE":
                ReadFile(_includes.Find(tokens, path, depth), depth + 1);
                break;
            case "PATHS":
                _includes.ReadAliases(tokens);
                break;
            case "METRIC" or "PVT-M" or "FIELD" or "LAB":
                _systemUnit = MetresIn(keyword);
                break;
            case "GRIDUNIT":
                _gridUnit = tokens.Next() is GrdeclToken.Bare or GrdeclToken.Quoted ? MetresIn(tokens.Name) : null;
                break;
            case "SPECGRID" or "DIMENS":
                string?[] counts = tokens.Record(keyword);
                Shape = [tokens.CellNumber(counts[2]), tokens.CellNumber(counts[1]), tokens.CellNumber(counts[0])];
                break;
            case "BOX":
                _box = BoxOf(tokens, tokens.Record(keyword)[..6], _arrays.Whole);
                break;
            case "ENDBOX":
                _box = _arrays.Whole;
                break;
            case "GRID" or "EDIT" or "PROPS" or "REGIONS" or "SOLUTION":
                _section = keyword;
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
            case "END" or "SUMMARY" or "SCHEDULE":
                _ended = true;
                break;
            case "TITLE":
                tokens.SkipTitle();
                break;
            case "RPTGRID" or "RPTGRIDL" or "RPTINIT" or "RPTPROPS" or "RPTREGS" or "RPTRST" or "RPTSOL":
                // These list the names of arrays to print.
                tokens.Record(keyword);
                break;
            case var name when _arrays.Keeps(name):
                ReadValues(tokens, name);
                break;
            case var name when _listeners?.GetValueOrDefault(name) is { } listener:
                ReadItems(tokens, name, listener);
                break;
            default:
                return false;
        }

        return true;
    }

    /// <summary>Passes on a keyword's values, except defaulted ones, and returns how many items it has.</summary>
    private static long ReadItems(GrdeclTokens tokens, string name, Listener listener)
    {
        long total = 0;
        while (tokens.NextInRecord(name))
        {
            // Words after a keyword on its line are a remark.
            if (total == 0 && tokens is { Kind: GrdeclToken.Bare, StartsLine: false } && char.IsLetter(tokens.Text[0]))
            {
                tokens.SkipLine();
                continue;
            }

            ReadOnlySpan<char> value = tokens.Repeated(out long count);
            count = Math.Min(count, InputLimits.Cells + 1);
            if (value.Length > 0)
            {
                listener(total, count, tokens.Number(value));
            }

            total = Math.Min(total + count, InputLimits.Cells + 1);
        }

        return total;
    }

    private void ReadValues(GrdeclTokens tokens, string name)
    {
        CheckMayReplace(tokens, name);
        double[][] array = _arrays.Begin(name);
        bool copiesDown = _section == "GRID" && GrdeclDefaults.CopiesTopLayerDown(name);
        long total = ReadItems(tokens, name, (first, count, value) =>
        {
            _arrays.Fill(array, _box, first, Math.Min(count, _box.Count - first), value);
            if (copiesDown)
            {
                _arrays.CopyDown(array, _box, first, count, value);
            }
        });
        if (total > _box.Count || (total < _box.Count && _listeners is null))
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
                    $"this is not a record of {keyword}. If the list has ended, close it with a slash on a line of its own.");
            }

            string source = GrdeclTokens.NameOf(record[0]);
            string target = Note(copies ? GrdeclTokens.NameOf(record[1]) : source);
            double operand = copies ? 0 : tokens.Number(record[1]);
            box = BoxOf(tokens, record[2..8], box);
            if (source != target && _copies.Add((source, target)) && _copies.Count > MostNames)
            {
                throw tokens.Fault($"there are over {MostNames:N0} different copies. Export the final values.");
            }

            if (_arrays.Keeps(target))
            {
                if (keyword != "MULTIPLY" || _section != "EDIT")
                {
                    CheckMayReplace(tokens, target);
                }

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

    private void CheckMayReplace(GrdeclTokens tokens, string name)
    {
        if (_section != "EDIT")
        {
            _setBeforeEdit.Add(name);
        }
        else if (GrdeclDefaults.IsMultiplier(name) && _setBeforeEdit.Contains(name))
        {
            throw Unsupported(tokens, "a further multiplier in the EDIT section", name);
        }
    }

    private string Note(string name)
    {
        if (Names.Count < MostNames || name == _wanted)
        {
            Names.Add(name);
        }

        return name;
    }

    private static double? MetresIn(string unit) => unit switch
    {
        "METRIC" or "PVT-M" or "METRES" => 1,
        "FIELD" or "FEET" => 0.3048,
        "LAB" or "CM" => 0.01,
        _ => null,
    };

    private static bool IsEdit(string keyword) =>
        keyword is "EQUALS" or "ADD" or "MULTIPLY" or "MINVALUE" or "MAXVALUE" or "COPY";

    private static bool IsArrayName(string? item) => GrdeclTokens.NameOf(item) is [>= 'A' and <= 'Z', ..] name && !IsEdit(name);

    private static FieldFault Unsupported(GrdeclTokens tokens, string keyword, string array) =>
        tokens.Fault($"{keyword} may edit {array}, and is not supported. Export the final values, or edit in a formula.");
}
