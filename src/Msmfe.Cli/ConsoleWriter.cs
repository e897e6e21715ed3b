using System.Text;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli;

/// <summary>
/// Standard output or standard error. Nothing written here steers the terminal, and a log that cannot be written, as on a
/// full disk, does not end the run.
/// </summary>
internal sealed class ConsoleWriter(TextWriter console) : TextWriter
{
    public override Encoding Encoding => console.Encoding;

    /// <summary>Why some text could not be written; null if all was.</summary>
    public string? Failure { get; private set; }

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value) => Send(PlainText.Lines(value ?? ""));

    public override void WriteLine() => Send(NewLine);

    /// <summary>Writes the line in one piece, so that a launcher does not mix it with another rank's.</summary>
    public override void WriteLine(string? value) => Send(PlainText.Lines(value ?? "") + NewLine);

    /// <summary>Writes over the terminal's current line, from its start.</summary>
    public void Overwrite(string text) => Send('\r' + PlainText.OneLine(text));

    private void Send(string text)
    {
        try
        {
            console.Write(text);
        }
        catch (Exception fault) when (Disk.IsRefusal(fault))
        {
            Failure ??= Disk.CauseOf(fault);
        }
    }
}
