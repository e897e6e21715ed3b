using System.Diagnostics;
using Msmfe.Core.Faults;
using Msmfe.Core.Runs;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Display;

/// <summary>
/// Shows a run's progress, as one line that is redrawn on a terminal and as plain lines in a log, and keeps its warnings and
/// notes for the summary. Dispose of it before printing results: that clears the line. It can be used again afterwards.
/// </summary>
internal sealed class RunObserver(Session session, bool quiet) : IRunObserver, IDisposable
{
    private const int BarLength = 24;
    private const int LongestLine = 79;
    private const double SecondsBetweenRedraws = 0.05, SecondsBetweenLogLines = 10;

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly List<string> _warnings = [];
    private readonly List<string> _notes = [];
    private double _lastShown;
    private double _nextLogResidual = double.MaxValue;
    private int _drawn;
    private bool _isInStep;

    /// <summary>Where the progress bar ends.</summary>
    public double Tolerance { get; set; } = 1e-8;

    /// <summary>Goes before each stage and iteration, such as "load case 2 of 6".</summary>
    public string Heading { get; set; } = "";

    /// <summary>Called on every rank after each iteration is shown.</summary>
    public Action<IIterate>? AfterIteration { get; set; }

    /// <summary>Each warning once, as it was printed.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    public IReadOnlyList<string> Notes => _notes;

    private double Now => Stopwatch.GetElapsedTime(_start).TotalSeconds;

    // A run may have thousands of steps, so what happens within one is shown only if it takes a while.
    private bool IsDue => Now - _lastShown >= (session.ErrorIsTerminal ? SecondsBetweenRedraws : SecondsBetweenLogLines);

    public void Stage(string name)
    {
        if (!_isInStep || IsDue)
        {
            Show(name);
        }
    }

    /// <summary>Turns to the next time step.</summary>
    public void BeginStep(string name)
    {
        Heading = name;
        _isInStep = true;
    }

    /// <summary>Shows that the steps up to this one are finished.</summary>
    public void ShowStep(string name, string outcome)
    {
        Heading = name;
        Show(outcome);
    }

    /// <summary>What follows belongs to no step.</summary>
    public void EndSteps()
    {
        Heading = "";
        _isInStep = false;
    }

    public void Warn(Finding finding) => Warn(InWords(finding));

    public void Note(Finding finding) => Note(InWords(finding));

    public void Warn(string message) => Say("warning", message, _warnings, print: true);

    public void Note(string message) => Say("note", message, _notes, print: !quiet);

    public void Iterated(IIterate iterate)
    {
        double residual = iterate.RelativeResidual;

        // A log gets a line for every two decades, and a sign of life in between.
        bool isNews = iterate.Iteration <= 1 || (!session.ErrorIsTerminal && residual <= _nextLogResidual);
        if (IsDue || (isNews && !_isInStep))
        {
            _nextLogResidual = residual / 100;
            string bar = session.ErrorIsTerminal ? Bar(residual) : "";
            Show($"{bar}iteration {iterate.Iteration}, residual {Numbers.Small(residual)}");
        }

        AfterIteration?.Invoke(iterate);
    }

    public void Dispose()
    {
        if (_drawn > 0)
        {
            session.Error.Overwrite(new string(' ', _drawn));
            session.Error.Overwrite("");
            _drawn = 0;
        }
    }

    // Conjugate gradients gain digits at a steady rate, so the bar counts digits.
    private string Bar(double residual)
    {
        int done = Math.Clamp((int)(BarLength * Math.Log(residual) / Math.Log(Tolerance)), 0, BarLength);
        return $"[{new string('#', done)}{new string('.', BarLength - done)}] ";
    }

    private void Show(string progress)
    {
        _lastShown = Now;
        if (quiet || !session.IsRoot)
        {
            return;
        }

        string line = $"{Numbers.Seconds(_lastShown),8}  {Heading}{(Heading.Length > 0 ? ": " : "")}{progress}";
        if (session.ErrorIsTerminal)
        {
            // A line that wraps could not be redrawn.
            line = line[..Math.Min(line.Length, LongestLine)];
            session.Error.Overwrite(line.PadRight(_drawn));
            _drawn = line.Length;
        }
        else
        {
            session.Error.WriteLine(line);
        }
    }

    private string InWords(Finding finding) => (_isInStep ? $"in {Heading}: " : "") + CommandLineWording.Default.Say(finding);

    private void Say(string kind, string message, List<string> said, bool print)
    {
        if (said.Contains(message))
        {
            return;
        }

        said.Add(message);
        if (print)
        {
            Dispose();
            session.Error.WriteLine($"{kind}: {PlainText.OneLine(message)}");
        }
    }
}
