using System.Diagnostics;
using System.Globalization;
using System.Text;
using Msmfe.Core.Faults;

namespace Msmfe.Tests.Support;

/// <summary>What a command left behind. Its text form shows all of it, for an assertion's message.</summary>
internal sealed record CommandResult(int ExitCode, string Out, string Error)
{
    /// <summary>The lines of standard error that report a failure.</summary>
    public string[] ErrorMessages => [.. Error.Split('\n').Where(line => line.StartsWith("error: ", StringComparison.Ordinal))];

    /// <summary>Fails the test unless the command succeeded.</summary>
    public CommandResult Succeeded()
    {
        Assert.That(ExitCode, Is.Zero, ToString());
        return this;
    }

    /// <summary>Fails the test unless the command failed in this way with exactly one message, which it returns.</summary>
    public string FailedWith(FailureKind kind)
    {
        Assert.That(ExitCode, Is.EqualTo((int)kind), ToString());
        Assert.That(ErrorMessages, Has.Length.EqualTo(1), ToString());
        Assert.That(Error, Does.Not.Contain("   at "), "a stack trace");
        return ErrorMessages[0];
    }
}

/// <summary>A child process. A wait that outlasts the time-out fails the test, and disposal ends whatever still runs.</summary>
internal sealed class RunningCommand : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _out = new();
    private readonly StringBuilder _error = new();
    private readonly Task _reading;
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <param name="environment">Variables to set, or with a null value to remove.</param>
    public RunningCommand(
        IReadOnlyList<string> words, string? folder = null, IReadOnlyDictionary<string, string?>? environment = null)
    {
        var start = new ProcessStartInfo(words[0], words.Skip(1))
        {
            WorkingDirectory = folder ?? Checkout.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string? value) in environment ?? new Dictionary<string, string?>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _process.StandardInput.Close();
        _reading = Task.WhenAll(Collect(_process.StandardOutput, _out), Collect(_process.StandardError, _error));
    }

    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(5);

    public int Id => _process.Id;

    /// <summary>Runs any program to its end, from the checkout's root.</summary>
    public static CommandResult Run(params string[] words)
    {
        using var command = new RunningCommand(words);
        return command.Wait();
    }

    public CommandResult Wait()
    {
        TimeSpan Left() => TimeSpan.FromTicks(Math.Max(0, (Timeout - _clock.Elapsed).Ticks));
        Assert.That(
            _process.WaitForExit(Left()) && _reading.Wait(Left()), () => $"The command hangs. {Text(_out)}{Text(_error)}");
        return new CommandResult(_process.ExitCode, Text(_out), Text(_error));
    }

    /// <summary>Polls until the condition holds. The command must not end before that.</summary>
    public void WaitUntil(Func<bool> condition)
    {
        while (true)
        {
            bool over = _reading.IsCompleted || _clock.Elapsed > Timeout;
            if (condition())
            {
                return;
            }

            if (over)
            {
                Assert.Fail($"What the test waited for never happened. {Text(_out)}{Text(_error)}");
            }

            Thread.Sleep(2);
        }
    }

    public void WaitForError(string text) => WaitUntil(() => Text(_error).Contains(text, StringComparison.Ordinal));

    /// <summary>Sends "TERM", "INT", "USR1" or "KILL" to the command itself. A launcher passes on all but the last.</summary>
    public void Signal(string name) => Send(name, [_process.Id]);

    /// <summary>Sends a signal to some ranks of the MPICH job that this command started, or to all if none is named.</summary>
    public void SignalRanks(string name, params int[] ranks)
    {
        int[] processes =
            [.. Descendants(_process.Id).Where(id => RankOf(id) is int rank && (ranks is [] || ranks.Contains(rank)))];
        Assert.That(processes, Is.Not.Empty, "No such rank is running.");
        Send(name, processes);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }

    private static void Send(string signal, int[] processes)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {signal} {string.Join(' ', processes)}"]);
        kill.WaitForExit();
    }

    private static IEnumerable<int> Descendants(int process) =>
        ReadProcFile($"/proc/{process}/task/{process}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => int.Parse(word, CultureInfo.InvariantCulture))
            .SelectMany(child => Descendants(child).Prepend(child));

    private static int? RankOf(int process) => ReadProcFile($"/proc/{process}/environ").Split('\0')
        .Where(entry => entry.StartsWith("PMI_RANK=", StringComparison.Ordinal))
        .Select(entry => (int?)int.Parse(entry.Split('=')[1], CultureInfo.InvariantCulture))
        .FirstOrDefault();

    private static string ReadProcFile(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            // The process has ended.
            return "";
        }
    }

    private static Task Collect(StreamReader stream, StringBuilder text) => Task.Factory.StartNew(
        () =>
        {
            while (stream.ReadLine() is { } line)
            {
                lock (text)
                {
                    text.Append(line).Append('\n');
                }
            }
        },
        TaskCreationOptions.LongRunning);

    private static string Text(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
