using System.Globalization;
using System.Text.RegularExpressions;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Tables;

/// <summary>A column of a table. Each cell takes the value in the row that another field names.</summary>
internal sealed partial class CsvColumn : IArrayFile
{
    // Titles and remarks may come before the header.
    private const int MostRecordsToHeader = 100;

    private readonly FieldSource _source;
    private readonly double[] _values;
    private readonly List<string> _warnings = [];

    public CsvColumn(FieldSource source)
    {
        _source = source;
        var records = new CsvRecords(source.Path);
        (char separator, string[] names, long headerLine) = FindHeader(records, source.Column);
        int[] columns = Matches(names, source.Column);
        if (columns.Length > 1)
        {
            throw new FieldFault($"line {headerLine} has several columns {Spelling.Quote(names[columns[0]])}. Rename one.");
        }

        var cells = new List<(string Text, long Line)>();
        foreach ((string[]? fields, long line) in records.Split(separator).Where(record => record.Line > headerLine))
        {
            if (fields is [['#', ' ', ..], ..] or ["#"] || (fields is [['#', ..], ..] && fields.Length < names.Length))
            {
                continue;
            }

            if (fields is null || fields.Skip(names.Length).Any(field => field.Length > 0))
            {
                string cause = fields is null ? "a quote that is not closed" : "more values than the header has names";
                throw new FieldFault($"line {line} has {cause}. Correct it, and write decimals with a point.");
            }

            if (fields.Length <= columns[0])
            {
                throw new FieldFault($"line {line} has fewer values than the header has names. Complete it, or remove it.");
            }

            if (names.Length == 1 && cells.Count > 0 && line > cells[^1].Line + 1)
            {
                throw new FieldFault($"line {line - 1} has no value, so later rows are in doubt. Remove it or fill it in.");
            }

            CheckNumbering(names[0], fields[0], cells.Count, line);
            cells.Add((fields[columns[0]], line));
        }

        _values = cells.Count > 0 ? Parse(cells, separator) : throw new FieldFault($"it has no rows below its header. Add them.");
    }

    public long[]? Shape => null;

    public IEnumerable<string> Warnings => _warnings;

    public void Read(Index3 extent, CellBox box, double[] values) => LookUp(_source.Rows!(extent).Read(box), values);

    /// <summary>The value in each of these rows.</summary>
    public void LookUp(double[] rows, double[] values)
    {
        for (int n = 0; n < rows.Length; n++)
        {
            double row = rows[n];
            if (!(row < _values.Length && row == Math.Floor(row)))
            {
                const string Advice = "Give it a row for each whole number, counting from 0 below the header.";
                throw new FieldFault($"a cell asks for row {row}, but its rows are 0 to {_values.Length - 1}. {Advice}");
            }

            values[n] = row >= 0 && !double.IsNaN(_values[(int)row]) ? _values[(int)row] : _source.Outside
                ?? throw new FieldFault($"a cell asks for row {row}, which has no value. Give it one, or add outside = 0.");
        }
    }

    private static int[] Matches(string[] names, string? wanted)
    {
        int[] Where(Func<string, bool> fits) => [.. Enumerable.Range(0, names.Length).Where(n => fits(names[n]))];
        return wanted is null ? []
            : Where(name => name == wanted) is { Length: > 0 } exact ? exact
            : Where(name => Spelling.Fold(name) == Spelling.Fold(wanted));
    }

    /// <summary>The header is the first record that has the column. The separator is the one that splits it most.</summary>
    private static (char Separator, string[] Names, long Line) FindHeader(CsvRecords records, string? column)
    {
        // NumPy's savetxt writes the header as a comment.
        (char Separator, string[] Names, long Line)[] candidates =
        [
            .. from separator in "\t;,|"
               from record in records.Split(separator).Take(MostRecordsToHeader)
               where record.Fields is not null
               select (separator, record.Fields!.Select(name => name.TrimStart('#', ' ')).ToArray(), record.Line),
        ];
        var widestFirst = candidates.OrderByDescending(candidate => candidate.Names.Length).ToList();
        int found = widestFirst.FindIndex(candidate => Matches(candidate.Names, column).Length > 0);
        if (found >= 0)
        {
            return widestFirst[found];
        }

        string cause = column is null
            ? "the field does not say which column to read"
            : $"it has no column {Spelling.Quote(column)}";
        string[]? names = widestFirst.Select(candidate => candidate.Names)
            .FirstOrDefault(fields => fields.All(field => field.Length == 0 || char.IsLetter(field[0])));
        throw names is null
            ? new FieldFault($"{cause}. Start it with a line of names, separated by commas, semicolons or tabs.")
            : new FieldFault($"{cause}. Set column to {Spelling.List(names.Select(Spelling.Quote))}.");
    }

    private static double[] Parse(List<(string Text, long Line)> cells, char separator)
    {
        // 1,234 may be a little over one or over a thousand, and so may 1.234 where semicolons hint at decimal commas.
        bool Proves(char mark) => cells.Exists(
            cell => cell.Text.Contains(mark) && cell.Text.Count(c => c is '.' or ',') == 1
                && !MayBeThousands().IsMatch(cell.Text));
        bool hasCommas = Proves(',');
        bool hasPoints = Proves('.') || (separator != ';' && !hasCommas);
        return [.. cells.Select(cell =>
        {
            if (Spelling.Fold(cell.Text) is "" or "nan" or "na" or "n/a" or "#n/a")
            {
                return double.NaN;
            }

            string text = cell.Text.Replace('\u2212', '-');
            bool isClear = text.Contains(',') ? hasCommas && !hasPoints : !text.Contains('.') || hasPoints;
            const string Advice = "Write a plain number, with a decimal point and no separator between thousands, as in 1.2340.";
            text = text.Replace(',', '.');
            return isClear && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x)
                && double.IsFinite(x)
                ? x
                : throw new FieldFault(
                    $"line {cell.Line} has {Spelling.Quote(cell.Text)}, which is not clearly a number. {Advice}");
        })];
    }

    [GeneratedRegex(@"^[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex MayBeThousands();

    [GeneratedRegex(@"^(|n|no|number|index|row|(grain|label|feature|material|phase)?[ _]?(ids?)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex NamesRows();

    /// <summary>A user may expect a first column of numbers to choose the row.</summary>
    private void CheckNumbering(string name, string text, int row, long line)
    {
        if (_warnings.Count == 0 && name != _source.Column && long.TryParse(text, out long number) && number != row
            && NamesRows().IsMatch(name))
        {
            _warnings.Add(FormattableString.Invariant($"line {line} starts with {number}, but is read as row {row}. ")
                + "Rows count from 0 in the order of the file, so sort them, and add those that are missing.");
        }
    }
}
