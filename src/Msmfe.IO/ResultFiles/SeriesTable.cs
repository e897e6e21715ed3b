using System.Globalization;
using System.Text;

namespace Msmfe.IO.ResultFiles;

/// <summary>One number at each step; NaN where a step has none.</summary>
/// <param name="Owner">The probe or the boundary that it belongs to; empty for the whole body.</param>
internal sealed record Series(string Owner, string Quantity, List<double> Values)
{
    public string Name => Owner.Length == 0 ? Quantity : $"{Owner}.{Quantity}";

    /// <summary>The largest magnitude.</summary>
    public double Reach => Values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
}

/// <summary>Numbers over time, in columns. A resumed run may have other probes, so a column may have gaps.</summary>
internal sealed class SeriesTable
{
    private readonly OrderedDictionary<(string Owner, string Quantity), Series> _columns = [];
    private readonly List<double> _times = [];

    public IReadOnlyList<Series> Columns => _columns.Values;

    /// <summary>A column of the whole body.</summary>
    public Series this[string quantity] => _columns[("", quantity)];

    public void AddRow(double time)
    {
        _times.Add(time);
        foreach (Series column in Columns)
        {
            column.Values.Add(double.NaN);
        }
    }

    /// <summary>In the last row.</summary>
    public void Set(string owner, string quantity, double value)
    {
        if (!_columns.TryGetValue((owner, quantity), out Series? column))
        {
            column = new Series(owner, quantity, [.. Enumerable.Repeat(double.NaN, _times.Count)]);
            _columns.Add((owner, quantity), column);
        }

        column.Values[^1] = value;
    }

    /// <summary>With every digit. A value that is missing is left empty.</summary>
    public string ToCsv()
    {
        var csv = new StringBuilder();
        csv.AppendJoin(',', Columns.Select(column => PlainText.CsvField(column.Name)).Prepend("time")).Append('\n');
        for (int row = 0; row < _times.Count; row++)
        {
            csv.Append(Text(_times[row]));
            foreach (Series column in Columns)
            {
                csv.Append(',').Append(Text(column.Values[row]));
            }

            csv.Append('\n');
        }

        return csv.ToString();
    }

    private static string Text(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "";
}
