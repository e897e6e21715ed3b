using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;
using Msmfe.Mpi;

namespace Msmfe.Cli;

/// <summary>What a verb has to work with on one rank. The program runs in the invariant culture.</summary>
internal sealed class Session(ICommunicator world, TextWriter output, TextWriter error)
{
    public ICommunicator World { get; } = world;

    public bool IsRoot => World.Rank == 0;

    /// <summary>For results. Silent except on rank 0.</summary>
    public ConsoleWriter Out { get; } = new(world.Rank == 0 ? output : TextWriter.Null);

    /// <summary>For progress and warnings. Silent except on rank 0.</summary>
    public ConsoleWriter Error { get; } = new(world.Rank == 0 ? error : TextWriter.Null);

    /// <summary>Whether <see cref="Error"/> can redraw a line. Under a launcher it is a pipe, and cannot.</summary>
    public bool ErrorIsTerminal { get; init; }

    public Signals Signals { get; init; } = new();

    /// <summary>Runs the process's work on its console, signals and MPI job, and returns its exit code.</summary>
    public static int RunJob(Func<Session, int> work)
    {
        var job = new Job(CommandLineWording.Default.Say, ReportFailure);
        var signals = new Signals();
        signals.Listen((signal, canWait) => job.Signalled(signal.Name(), canWait));
        return job.Run(world => work(new Session(world, Console.Out, Console.Error)
        {
            Signals = signals,
            ErrorIsTerminal = world.Rank == 0 && !Console.IsErrorRedirected,
        }));
    }

    /// <summary>Returns the verb's exit code. Printed results that were lost are a failure, unless files hold them too.</summary>
    public int Run(IVerb verb)
    {
        int code = verb.Run(this);
        if (Out.Failure is { } cause)
        {
            string lost = $"cannot write to standard output: {cause}.";
            if (!verb.WritesFiles)
            {
                throw new MsmfeException(FailureKind.Environment, $"{lost} Send it elsewhere, and run the command again.");
            }

            Error.WriteLine($"warning: {lost} The files that the run wrote are whole.");
        }

        return code;
    }

    private static void ReportFailure(Outcome failure)
    {
        using var error = new ConsoleWriter(Console.Error);
        error.WriteLine($"error: {PlainText.OneLine(failure.Message!)}");
        error.Write(failure.Trace is null ? "" : failure.Trace + "\n");
    }
}
