using System.Globalization;
using Msmfe.Core.Faults;

namespace Msmfe.Core.Formulas;

internal enum TokenKind
{
    Number,
    Name,
    Symbol,
    End,
}

/// <summary>Reads a formula one token at a time. Typeset signs, such as − × ≤, are read as their plain forms.</summary>
internal sealed class FormulaScanner(string text, string origin)
{
    private const int QuotedLength = 70;
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    private int _next;

    public TokenKind Kind { get; private set; }

    /// <summary>The token, in its plain form.</summary>
    public string Token { get; private set; } = "";

    public double Number { get; private set; }

    public int Start { get; private set; }

    /// <summary>Whether the token is a comma with a digit right before and after it.</summary>
    public bool AtDecimalComma => Token == "," && char.IsAsciiDigit(At(Start - 1)) && char.IsAsciiDigit(At(Start + 1));

    public static bool StartsName(char c) => char.IsLetter(c) || c == '_';

    public static bool ContinuesName(char c) => StartsName(c) || char.IsAsciiDigit(c);

    public void Advance()
    {
        while (char.IsWhiteSpace(At(_next)) || At(_next) is '\u200B' or '\uFEFF')
        {
            _next++;
        }

        Start = _next;
        if (_next == text.Length)
        {
            Kind = TokenKind.End;
            Token = "";
        }
        else if (char.IsAsciiDigit(At(_next)) || (At(_next) == '.' && char.IsAsciiDigit(At(_next + 1))))
        {
            ReadNumber();
        }
        else if (StartsName(At(_next)))
        {
            Skip(ContinuesName);
            Kind = TokenKind.Name;
            Token = text[Start.._next];
        }
        else
        {
            Kind = TokenKind.Symbol;
            Token = ReadSymbol();
        }
    }

    /// <summary>Moves on if the token is this symbol, or this word in any case.</summary>
    public bool Take(string token)
    {
        bool found = Token.Equals(token, StringComparison.OrdinalIgnoreCase);
        if (found)
        {
            Advance();
        }

        return found;
    }

    /// <summary>Bad input that quotes the formula around the fault.</summary>
    public MsmfeException Fault(int position, string cause, string remedy)
    {
        int from = Math.Max(0, Math.Min(position - QuotedLength / 2, text.Length - QuotedLength));
        int to = Math.Min(text.Length, from + QuotedLength);
        string quoted = string.Concat(text[from..to].Select(c => char.IsControl(c) || char.IsWhiteSpace(c) ? ' ' : c));
        string place = position >= text.Length ? "at the end" : $"at character {position + 1}";
        return MsmfeException.BadInput(
            origin, $"{cause} {place} of \"{(from > 0 ? "…" : "")}{quoted}{(to < text.Length ? "…" : "")}\". {remedy}");
    }

    private static bool IsMinus(char c) => c is '-' or '−' or '–' or '‐' or '‑';

    private char At(int position) => (uint)position < (uint)text.Length ? text[position] : '\0';

    private void Skip(Func<char, bool> belongs)
    {
        while (belongs(At(_next)))
        {
            _next++;
        }
    }

    private void ReadNumber()
    {
        Skip(char.IsAsciiDigit);
        if (At(_next) == '.')
        {
            _next++;
            Skip(char.IsAsciiDigit);
        }

        string plain = text[Start.._next];
        bool negative = IsMinus(At(_next + 1));
        int digits = _next + (negative || At(_next + 1) == '+' ? 2 : 1);
        if (At(_next) is 'e' or 'E' && char.IsAsciiDigit(At(digits)))
        {
            _next = digits;
            Skip(char.IsAsciiDigit);
            plain += (negative ? "e-" : "e") + text[digits.._next];
        }

        Kind = TokenKind.Number;
        Token = plain;
        Number = double.Parse(plain, NumberStyles.Float, CultureInfo.InvariantCulture);
        if (!double.IsFinite(Number))
        {
            throw Fault(Start, "a number that is too large", "The largest is about 1.8e308.");
        }
    }

    private string ReadSymbol()
    {
        char first = text[_next++];
        if ((first is '<' or '>' or '=' or '!' && At(_next) == '=') || (first == '*' && At(_next) == '*'))
        {
            _next++;
            return first == '*' ? "^" : first + "=";
        }

        return first switch
        {
            '+' or '*' or '/' or '^' or '(' or ')' or ',' or '<' or '>' => first.ToString(),
            _ when IsMinus(first) => "-",
            '×' or '·' or '⋅' => "*",
            '÷' => "/",
            '≤' => "<=",
            '≥' => ">=",
            '≠' => "!=",
            _ => throw Fault(Start, $"unexpected {Describe(first)}", RemedyFor(first)),
        };
    }

    private static string Describe(char c) =>
        char.IsControl(c) || char.IsSurrogate(c) || char.GetUnicodeCategory(c) == UnicodeCategory.Format
            ? $"character U+{(int)c:X4}"
            : $"'{c}'";

    private static string RemedyFor(char c) => c switch
    {
        '=' => "Write == to compare, and give only the right-hand side of an equation.",
        '&' => "Write 'and'.",
        '|' => "Write 'or', or abs(…) for an absolute value.",
        '!' or '~' => "Write 'not', or != to compare.",
        '%' => "Write mod(a, b) for a remainder, and 0.05 for 5%.",
        '?' or ':' => "Write if(condition, a, b).",
        '[' or ']' or '{' or '}' => "Use round brackets.",
        ';' => "Separate arguments with commas, and write decimals with a point.",
        '.' => "A point belongs only inside a number. Write * for .*, and sin for np.sin.",
        '"' or '\'' or '“' or '”' or '„' or '‘' or '’' or '`' =>
            "Put one pair of straight quotes around the formula, and none inside.",
        '°' => "Angles are in radians: multiply degrees by pi/180.",
        '√' => "Write sqrt(…).",
        _ when Superscripts.Contains(c) => $"Write a power with ^, as in x^{Superscripts.IndexOf(c)}.",
        _ => "A formula is made of numbers, names, + - * / ^, comparisons, commas and round brackets.",
    };
}
