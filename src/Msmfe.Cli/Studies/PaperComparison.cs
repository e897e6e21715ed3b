using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Studies;

/// <summary>Recomputed rows of the paper's tables, set beside the printed ones.</summary>
internal sealed class PaperComparison
{
    private readonly List<(PaperRow Row, SolutionErrors Errors)> _rows = [];

    public string Csv =>
        string.Concat(_rows.Select(r => r.Row.CsvLine(r.Errors)).Prepend(PaperRow.CsvHeader).Select(line => line + "\n"));

    /// <summary>A phrase with both values for each error that does not match.</summary>
    public IReadOnlyList<string> Mismatches =>
    [
        .. Entries.Where(e => !e.Row.Matches(e.Errors, e.Column)).Select(e =>
            $"{Place(e.Row, e.Column)}: computed {ErrorTable.Digits(e.Errors.Values[e.Column])}, "
            + $"printed {ErrorTable.Digits(e.Row.Printed[e.Column])}"),
    ];

    private IEnumerable<(PaperRow Row, SolutionErrors Errors, int Column)> Entries =>
        _rows.SelectMany(r => Enumerable.Range(0, SolutionErrors.Names.Count).Select(column => (r.Row, r.Errors, column)));

    public void Add(PaperRow row, SolutionErrors errors) => _rows.Add((row, errors));

    public string TableText(int table)
    {
        (PaperRow Row, SolutionErrors Errors)[] rows = [.. _rows.Where(r => r.Row.Table == table)];
        var lines = new List<IReadOnlyList<string>>();
        for (int n = 0; n < rows.Length; n++)
        {
            (PaperRow row, SolutionErrors errors) = rows[n];
            string Mark(int column) => !row.Matches(errors, column) ? "!" : row.Meant[column] != row.Printed[column] ? "*" : "";
            IReadOnlyList<double>? coarser = n == 0 ? null : rows[n - 1].Errors.Values;
            lines.Add([$"1/{row.Cells,-2} computed", .. ErrorTable.Cells(errors.Values, coarser)]);
            lines.Add(
                ["     printed", .. row.Printed.SelectMany((error, c) => new[] { Mark(c) + ErrorTable.Digits(error), "" })]);
        }

        PaperRow first = rows[0].Row;
        string poisson = first.Gap == "" ? "" : $", poisson = 0.5 - {first.Gap}";
        string title = $"Table {table}: Example {first.Example}, {first.Method}{poisson}";
        return $"{title}\n{new TextTable(title, ["h", .. ErrorTable.Header], lines).ToText()}";
    }

    public IEnumerable<string> Conclusion()
    {
        foreach ((PaperRow row, _, int column) in Entries.Where(e => e.Row.Meant[e.Column] != e.Row.Printed[e.Column]))
        {
            yield return $"* {Place(row, column)}: two digits are transposed in print, so it is compared with "
                + $"{ErrorTable.Digits(row.Meant[column])}.";
        }

        yield return $"{Entries.Count() - Mismatches.Count} of {Entries.Count()} errors match to within one unit in the last "
            + $"printed digit. The largest difference is {Entries.Max(e => e.Row.Deviation(e.Errors, e.Column)):0.00} units.";
    }

    private static string Place(PaperRow row, int column) => $"{row.Place}, {SolutionErrors.Names[column]}";
}
