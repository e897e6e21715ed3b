using Msmfe.Core.Parallel;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Names the usual reasons why a line is not TOML.</summary>
internal static class TomlFaults
{
    /// <param name="line">Without its comment.</param>
    public static string Explain(string line, string parserMessage, bool isBinary)
    {
        // This escape sequence switches to Japanese letters.
        if (!isBinary && line.Contains("\u001B$B", StringComparison.Ordinal))
        {
            return "this line is not in Unicode, but in the Japanese encoding ISO-2022-JP. Save the file as UTF-8.";
        }

        if (isBinary || line.Any(c => char.IsControl(c) && c != '\t'))
        {
            return "this is not text. A problem file is plain TOML; name data files under [fields].";
        }

        if (parserMessage.Contains("depth", StringComparison.OrdinalIgnoreCase))
        {
            return $"lists and tables nest deeper than the limit of {InputLimits.Nesting}. Check the brackets.";
        }

        // What stands outside the quotes.
        string bare = string.Concat(line.Split('"').Where((_, i) => i % 2 == 0)).Trim();
        int equals = bare.IndexOf('=');
        string value = bare[(equals + 1)..].Trim();
        string detail = Spelling.Quote(parserMessage.TrimEnd('.'))[1..^1];
        string remedy = bare.Any("“”„‘’‚«»".Contains) ? "It has curly quotes: write straight ones (\")."
            : bare.AsSpan().ContainsAny('–', '—') ? "It has a typeset dash: write a plain minus (-)."
            : line.Count('"') % 2 == 1 ? "A quote (\") is not closed."
            : HasDecimalComma(value) ? Entry.DecimalCommaRemedy
            : bare is ['`', ..] ? "It is the fence of a Markdown block: remove it."
            : bare is ['%' or ';' or '!' or '/', ..] ? "Comments begin with #."
            : bare.Contains(';') ? "Separate the items of a list with commas, and leave out the semicolon."
            : equals > 0 && !Ascii(bare[..equals]) ? "Write keys with the letters a to z, digits and _."
            : equals > 0 && IsUnquoted(value) && !line.Contains('"')
                ? "Put formulas and words in quotes, and write numbers without units."
            : $"{detail}. Check the commas and brackets here and on the line before.";
        return $"{Spelling.Quote(line.Trim())} is not valid TOML. {remedy}";
    }

    private static bool Ascii(string text) => text.All(char.IsAscii);

    private static bool HasDecimalComma(string value) =>
        (value is not ['[' or '{', ..] || value.Contains(';')) && !value.Contains('(')
        && Enumerable.Range(1, Math.Max(0, value.Length - 2))
            .Any(i => value[i] == ',' && char.IsAsciiDigit(value[i - 1]) && char.IsAsciiDigit(value[i + 1]));

    private static bool IsUnquoted(string value) =>
        value.Any(c => (char.IsLetter(c) && c is not ('e' or 'E')) || c is '*' or '/' or '^' or '(') || value is ['e' or 'E', ..];
}
