using System.Globalization;
using System.Net;
using System.Text;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>Builds a page. Only a template's literal parts are markup: whatever is put into it stays text.</summary>
internal sealed class Html
{
    private readonly StringBuilder _page = new();

    public Html Add(FormattableString template)
    {
        object?[] values = Array.ConvertAll(template.GetArguments(), value => value is string text ? Escape(text) : value);
        _page.AppendFormat(CultureInfo.InvariantCulture, template.Format, values);
        return this;
    }

    /// <summary>For markup that holds nothing of the user's.</summary>
    public Html AddMarkup(string markup)
    {
        _page.Append(markup);
        return this;
    }

    /// <summary>A box with a heading, around what <paramref name="fill"/> adds.</summary>
    public void Card(string title, Action fill, string classes = "")
    {
        Add($"<section class=\"card {classes}\"><h2>{title}</h2>\n");
        fill();
        AddMarkup("</section>\n");
    }

    /// <summary>A table in a card of its own, unless it has no rows.</summary>
    public void Card(TextTable table)
    {
        if (table.Rows.Count > 0)
        {
            Card(table.Title, () => Table(table), table.Header.Count > 5 ? "wide" : "");
        }
    }

    public void Table(TextTable table, string classes = "")
    {
        Add($"<div class=\"scroll\"><table class=\"{classes}\"><thead><tr>");
        foreach (string heading in table.Header)
        {
            Add($"<th>{heading}</th>");
        }

        AddMarkup("</tr></thead><tbody>\n");
        foreach (IReadOnlyList<string> row in table.Rows)
        {
            Add($"<tr><th>{row[0]}</th>");
            for (int column = 1; column < row.Count; column++)
            {
                AddMarkup(row[column] == "0" ? "<td class=\"zero\">" : "<td>").Add($"{row[column]}</td>");
            }

            AddMarkup("</tr>\n");
        }

        AddMarkup("</tbody></table></div>\n");
    }

    public override string ToString() => _page.ToString();

    // The page is UTF-8, so letters such as é stay as they are. HtmlEncode would turn them into numeric references.
    private static string Escape(string text) => string.Concat(
        PlainText.Lines(text).Select(letter => char.IsAscii(letter) ? WebUtility.HtmlEncode($"{letter}") : $"{letter}"));
}
