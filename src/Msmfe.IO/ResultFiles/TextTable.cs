using System.Text;

namespace Msmfe.IO.ResultFiles;

/// <summary>A table for the console or the report. The first column names the rows; the others hold numbers.</summary>
internal sealed record TextTable(string Title, IReadOnlyList<string> Header, IReadOnlyList<IReadOnlyList<string>> Rows)
{
    /// <summary>The header and the rows in aligned columns, each line ended.</summary>
    public string ToText()
    {
        List<string[]> lines = [.. Rows.Prepend(Header).Select(line => line.Select(PlainText.OneLine).ToArray())];
        int[] widths = new int[Header.Count];
        foreach (string[] line in lines)
        {
            for (int column = 0; column < line.Length; column++)
            {
                widths[column] = Math.Max(widths[column], line[column].Length);
            }
        }

        var text = new StringBuilder();
        foreach (string[] line in lines)
        {
            string row = line[0].PadRight(widths[0]);
            for (int column = 1; column < line.Length; column++)
            {
                row += line[column].PadLeft(widths[column] + 2);
            }

            text.Append(row.TrimEnd()).Append('\n');
        }

        return text.ToString();
    }
}
