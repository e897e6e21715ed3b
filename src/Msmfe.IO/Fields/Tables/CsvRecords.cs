using Microsoft.VisualBasic.FileIO;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Tables;

/// <summary>Splits a table's text into records, in any encoding and with any line ends.</summary>
internal sealed class CsvRecords
{
    private readonly string _text;
    private readonly int _lines;

    public CsvRecords(string path)
    {
        if (new FileInfo(path).Length > InputLimits.TableBytes)
        {
            throw new FieldFault($"a table may have at most {InputLimits.TableBytes >> 20} MiB. Keep only the needed columns.");
        }

        _text = TextFile.Decode(File.ReadAllBytes(path), out _).Replace("\r\r\n", "\n").ReplaceLineEndings("\n").TrimEnd();
        _lines = _text.AsSpan().Count('\n') + 1;
    }

    /// <summary>The records that are not empty, each with its last line. One whose quotes do not match has null.</summary>
    public IEnumerable<(string[]? Fields, long Line)> Split(char separator)
    {
        using var parser = new TextFieldParser(new StringReader(_text)) { Delimiters = [$"{separator}"], TrimWhiteSpace = false };
        while (true)
        {
            string[]? fields;
            try
            {
                fields = parser.ReadFields()?.Select(Trim).ToArray();
                if (fields is null)
                {
                    yield break;
                }
            }
            catch (MalformedLineException)
            {
                fields = null;
            }

            if (fields is null || fields.Any(field => field.Length > 0))
            {
                long last = parser.LineNumber < 0 ? _lines : parser.LineNumber - 1;
                yield return (fields, fields is null ? parser.ErrorLineNumber : last);
            }
        }
    }

    private static string Trim(string field) => field.Trim().Trim('\u200B', '\u2060', '\uFEFF', '\u001A', '\0').Trim();
}
