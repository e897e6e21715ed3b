using System.Text;

namespace Msmfe.IO.ResultFiles;

/// <summary>Keeps names that came from a user's file from acting as commands to the program that shows them.</summary>
internal static class PlainText
{
    // Spreadsheets in East Asian locales accept the full-width forms too.
    private const string FormulaStarts = "=+-@\uFF1D\uFF0B\uFF0D\uFF20";

    /// <summary>Spells out as <c>\u001b</c> each character that would steer a terminal or reorder the line around it.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(letter => IsControl(letter) ? $"\\u{(int)letter:x4}" : letter.ToString()));

    /// <summary>As <see cref="OneLine"/>, but keeps the ends of lines.</summary>
    public static string Lines(string text) => string.Join('\n', text.Replace("\r\n", "\n").Split('\n').Select(OneLine));

    /// <summary>One field of a CSV file. An apostrophe goes before what a spreadsheet would take for a formula.</summary>
    public static string CsvField(string text)
    {
        var marked = new StringBuilder();
        bool startsCell = true;
        foreach (char letter in OneLine(text))
        {
            if (startsCell && FormulaStarts.Contains(letter))
            {
                marked.Append('\'');
            }

            marked.Append(letter);

            // Where the decimal sign is a comma, a spreadsheet splits at semicolons. It may also drop blanks and quotes.
            startsCell = letter == ';' || (startsCell && (char.IsWhiteSpace(letter) || letter == '"'));
        }

        string field = marked.ToString();
        return field.AsSpan().ContainsAny(",\"") ? $"\"{field.Replace("\"", "\"\"")}\"" : field;
    }

    // The ranges are Unicode's line and paragraph separators, and its embeddings, overrides and isolates of direction.
    private static bool IsControl(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
