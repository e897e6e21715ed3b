using System.Globalization;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Eclipse;

internal enum GrdeclToken
{
    End,
    Bare,
    Quoted,

    /// <summary>Ends a record. The rest of its line is a comment.</summary>
    Slash,
}

/// <summary>Splits one Eclipse file into tokens, as a stream.</summary>
/// <param name="name">How messages name the file; empty for the field's own.</param>
internal sealed class GrdeclTokens(string path, string name) : IDisposable
{
    private readonly StreamReader _reader = TextFile.Open(path);
    private readonly char[] _buffer = new char[1 << 12];
    private readonly char[] _token = new char[InputLimits.TokenLength];
    private int _at;
    private int _filled;
    private int _length;
    private long _line = 1;
    private long _tokenLine;

    // Whether the next token is the present one again.
    private bool _isHeldBack;

    public GrdeclToken Kind { get; private set; }

    public bool StartsLine { get; private set; }

    public bool IsKeyword => Kind == GrdeclToken.Bare && StartsLine && char.IsLetter(_token[0]);

    public ReadOnlySpan<char> Text => _token.AsSpan(0, _length);

    /// <summary>The token as a keyword or an array's name.</summary>
    public string Name => NameOf(Text);

    public static string NameOf(ReadOnlySpan<char> text) => Spelling.Fold(text.Trim().ToString()).ToUpperInvariant();

    /// <summary>
    /// Leaves out the lines from SKIP or SKIP100 to ENDSKIP, even within a keyword's data. SKIP300 is for Eclipse 300, so
    /// its lines are read, as OPM Flow does by default.
    /// </summary>
    /// <param name="isPath">Whether a slash within a word belongs to it.</param>
    public GrdeclToken Next(bool isPath = false)
    {
        if (_isHeldBack)
        {
            _isHeldBack = false;
            return Kind;
        }

        while (Scan(isPath) == GrdeclToken.Bare && IsKeyword && Name is "SKIP" or "SKIP100" or "SKIP300" or "ENDSKIP")
        {
            if (Name is "SKIP" or "SKIP100")
            {
                SkipToEndSkip();
            }

            SkipLine();
        }

        return Kind;
    }

    /// <summary>Skips the line after TITLE. If that is blank, a lone word further down is the next keyword.</summary>
    public void SkipTitle()
    {
        long keywordLine = _tokenLine;
        Scan(isPath: false);
        long firstLine = _tokenLine;
        _isHeldBack = IsKeyword && firstLine > keywordLine + 1 && (SkipBlanks() < 0 || _line > firstLine);
        if (!_isHeldBack)
        {
            SkipLine();
        }
    }

    public void SkipLine()
    {
        while (Peek() is not (-1 or '\n' or '\r'))
        {
            _at++;
        }
    }

    /// <summary>Splits 4*0.2 into its count and its value, which is empty for the defaults of 4*.</summary>
    public ReadOnlySpan<char> Repeated(out long count)
    {
        int star = Kind == GrdeclToken.Bare ? Text.IndexOf('*') : -1;
        count = 1;
        return star <= 0 || (long.TryParse(Text[..star], NumberStyles.None, CultureInfo.InvariantCulture, out count) && count > 0)
            ? Text[(star + 1)..]
            : throw Fault($"{Spelling.Quote(Text.ToString())} is not a repeat. Write a positive count and a value: 4*0.2.");
    }

    public double Number(ReadOnlySpan<char> text)
    {
        Span<char> plain = stackalloc char[text.Length];
        for (int i = 0; i < text.Length; i++)
        {
            plain[i] = text[i] switch { 'D' or 'd' => 'E', '−' => '-', char c => c };
        }

        if (double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value))
        {
            return value;
        }

        string advice = text.Contains(',') ? "Write decimals with a point (0.5, not 0,5), and put spaces between values."
            : StartsLine && text is [>= 'A' and <= 'Z', ..] ? "If it is a keyword, end the data before it with a slash."
            : "Write numbers as 0.25, 1.0D+03 or 4*0.2, and comments after --.";
        throw Fault($"{Spelling.Quote(text.ToString())} is not a finite number. {advice}");
    }

    public FieldFault Fault(FormattableString message) =>
        new($"line {_tokenLine}{(name.Length > 0 ? " of " + name : "")}: {FormattableString.Invariant(message)}");

    public void Dispose() => _reader.Dispose();

    private void SkipToEndSkip()
    {
        do
        {
            SkipLine();
            if (Scan(isPath: false) == GrdeclToken.End)
            {
                throw Fault($"the file ends before ENDSKIP. Add it where the block ends.");
            }
        }
        while (!IsKeyword || Name != "ENDSKIP");
    }

    private GrdeclToken Scan(bool isPath)
    {
        int c = SkipBlanks();
        StartsLine = _line != _tokenLine;
        _length = 0;
        _tokenLine = c < 0 ? Math.Max(_tokenLine, 1) : _line;
        Kind = c < 0 ? GrdeclToken.End
            : c is '\'' or '"' ? GrdeclToken.Quoted
            : c == '/' && !(isPath && !IsBlank(Peek(1))) ? GrdeclToken.Slash
            : GrdeclToken.Bare;
        switch (Kind)
        {
            case GrdeclToken.Slash:
                SkipLine();
                break;
            case GrdeclToken.Quoted:
                // A quote that is not closed ends with its line.
                _at++;
                while (Peek() is not (-1 or '\n' or '\r'))
                {
                    char next = _buffer[_at++];
                    if (next == c)
                    {
                        break;
                    }

                    Append(next);
                }

                break;
            case GrdeclToken.Bare:
                // Digits, letters and points are most of a file, and need no closer look.
                while (c is > '/' and < 127 or '.' || !EndsWord(c, isPath))
                {
                    Append(_buffer[_at++]);
                    c = Peek();
                }

                break;
        }

        return Kind;
    }

    private static bool IsBlank(int c) => c < 0 || TextFile.IsBlank((char)c);

    // A comma separates values, but one that may be a decimal comma stays in its word, to be refused there.
    private bool IsSeparatingComma(int c) => c == ',' && (Peek(1) is not (>= '0' and <= '9') || Text.Contains('.'));

    private bool EndsWord(int c, bool isPath) => IsBlank(c) || (c == '/' && !isPath) || IsComment(c) || IsSeparatingComma(c);

    private bool IsComment(int c) => c == '-' && Peek(1) == '-';

    private int SkipBlanks()
    {
        for (int c = Peek(); ; c = Peek())
        {
            if (IsComment(c))
            {
                SkipLine();
            }
            else if (c >= 0 && (IsBlank(c) || IsSeparatingComma(c)))
            {
                _line += c == '\n' || (c == '\r' && Peek(1) != '\n') ? 1 : 0;
                _at++;
            }
            else
            {
                return c;
            }
        }
    }

    private void Append(char c)
    {
        if (_length == _token.Length || c == '\0')
        {
            throw Fault(
                $"this is not Eclipse text: it is binary, or has a word of over {_token.Length:N0} letters. Export it as ASCII.");
        }

        _token[_length++] = c;
    }

    private int Peek(int ahead = 0)
    {
        if (_at + ahead >= _filled)
        {
            _buffer.AsSpan(_at.._filled).CopyTo(_buffer);
            _filled = _filled - _at;
            _at = 0;
            _filled += _reader.ReadBlock(_buffer.AsSpan(_filled));
        }

        return _at + ahead < _filled ? _buffer[_at + ahead] : -1;
    }
}
