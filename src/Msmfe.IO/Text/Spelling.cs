using Msmfe.Core.Formulas;

namespace Msmfe.IO.Text;

/// <summary>Matches and quotes what users typed, in the same way under every locale.</summary>
internal static class Spelling
{
    /// <summary>Lower case, with the Turkish dotted and dotless i as plain i.</summary>
    public static string Fold(string word) => word.Replace('İ', 'i').Replace('ı', 'i').ToLowerInvariant();

    /// <summary>The user's text, cut short and kept to one line.</summary>
    public static string Quote(string text)
    {
        const int Longest = 100;
        return $"\"{OneLine(text.Length > Longest ? text[..Longest] + "…" : text)}\"";
    }

    /// <summary>Without the control characters that a damaged file would bring to the terminal.</summary>
    public static string OneLine(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>"a, b or c", cut short if there are many.</summary>
    public static string List(IEnumerable<string> words, string conjunction = "or")
    {
        const int Most = 24;
        string[] all = [.. words.Take(Most + 1)];
        return all.Length > Most ? string.Join(", ", all[..Most]) + ", …"
            : all.Length < 2 ? string.Concat(all)
            : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>The candidate that <paramref name="word"/> is most likely a misspelling of, if any is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        word = Fold(word);
        string? best = null;
        int least = Math.Min(word.Length / 3, 3) + 2;
        foreach (string candidate in candidates)
        {
            if (Math.Abs(candidate.Length - word.Length) < least
                && EditDistance.Between(word, Fold(candidate)) is int distance
                && distance < least && distance < Math.Max(word.Length, candidate.Length))
            {
                best = candidate;
                least = distance;
            }
        }

        return best;
    }
}
