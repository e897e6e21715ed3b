using System.Text;
using Msmfe.Core.Parallel;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>
/// Rewrites what people type, where its meaning is plain, as strict TOML: odd blanks and line ends, True, .5 and 5., a typeset
/// minus, and the backslashes of a Windows path. Every line keeps its number.
/// </summary>
internal sealed class TomlTyping
{
    private readonly string _text;
    private readonly StringBuilder _strict;
    private int _at;
    private string _lastWord = "";
    private int _depth;
    private bool _inValue;

    private TomlTyping(string text) => (_text, _strict) = (text, new StringBuilder(text.Length + 16));

    public static string Straighten(string text) =>
        new TomlTyping(text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n').TrimEnd('\0') + "\n").Run();

    private static bool IsWordPart(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '+' or '-' or '.' or '−';

    private static string StrictValue(string word)
    {
        word = word.Replace('−', '-');
        if (word.ToLowerInvariant() is ("true" or "false") and string truth)
        {
            return truth;
        }

        int point = word.IndexOf('.');
        if (point < 0 || !word.Any(char.IsAsciiDigit) || word.Any(c => char.IsAsciiLetter(c) && c is not ('e' or 'E')))
        {
            return word;
        }

        string before = point > 0 && char.IsAsciiDigit(word[point - 1]) ? "" : "0";
        string after = point + 1 < word.Length && char.IsAsciiDigit(word[point + 1]) ? "" : "0";
        return $"{word[..point]}{before}.{after}{word[(point + 1)..]}";
    }

    private string Run()
    {
        while (_at < _text.Length)
        {
            char c = _text[_at];
            if (c == '#')
            {
                _at = _text.IndexOf('\n', _at);
            }
            else if (c is '"' or '\'')
            {
                CopyString(c);
            }
            else if (IsWordPart(c))
            {
                CopyWord();
            }
            else
            {
                _depth = Math.Max(0, _depth + (c is '[' or '{' ? 1 : c is ']' or '}' ? -1 : 0));
                _inValue = c == '=' || (_inValue && (c != '\n' || _depth > 0));
                _strict.Append(c != '\n' && TextFile.IsBlank(c) ? ' ' : c);
                _at++;
            }
        }

        return _strict.ToString();
    }

    private void CopyWord()
    {
        int start = _at;
        while (IsWordPart(_text[_at]))
        {
            _at++;
        }

        _lastWord = _text[start.._at];
        bool isKey = !_inValue || _text.AsSpan(_at).TrimStart(" \t").StartsWith('=');
        _strict.Append(isKey ? _lastWord : StrictValue(_lastWord));
    }

    private void CopyString(char quote)
    {
        bool isLong = _at + 2 < _text.Length && _text[_at + 1] == quote && _text[_at + 2] == quote;
        string delimiter = new(quote, isLong ? 3 : 1);
        bool isPath = quote == '"' && !isLong && _inValue && Spelling.Fold(_lastWord.Split('.')[^1]) == "file";
        int end = _at + delimiter.Length;
        while (end < _text.Length && (isLong || _text[end] != '\n') && !_text.AsSpan(end).StartsWith(delimiter))
        {
            end += quote == '"' && !isPath && _text[end] == '\\' && (isLong || _text[end + 1] != '\n') ? 2 : 1;
        }

        end = end < _text.Length && _text[end] == quote ? end + delimiter.Length : Math.Min(end, _text.Length);
        string written = _text[_at..end];
        _strict.Append(isPath && HasBareBackslash(written) ? written.Replace(@"\", @"\\") : written);
        _lastWord = written.Trim(quote);
        _at = end;
    }

    /// <summary>In a path, \n and \t are folders that begin with n and t. Only \\ and \uXXXX are meant as escapes.</summary>
    private static bool HasBareBackslash(string path) =>
        path.Replace(@"\\", "").Split('\\').Skip(1)
            .Any(rest => !(rest is ['u', _, _, _, _, ..] && rest[1..5].All(char.IsAsciiHexDigit)));
}
