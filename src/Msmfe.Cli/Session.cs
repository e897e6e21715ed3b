using Msmfe.Mpi;
using Msmfe.Parallel;

namespace Msmfe.Cli;

/// <summary>What a verb has to work with on one rank. The program runs in the invariant culture.</summary>
internal sealed class Session(ICommunicator world, TextWriter output, TextWriter error)
{
    public ICommunicator World { get; } = world;

    public bool IsRoot => World.Rank == 0;

    /// <summary>For results. Silent except on rank 0.</summary>
    public TextWriter Out { get; } = world.Rank == 0 ? output : TextWriter.Null;

    /// <summary>For progress and warnings. Silent except on rank 0.</summary>
    public TextWriter Error { get; } = world.Rank == 0 ? error : TextWriter.Null;

    /// <summary>Whether <see cref="Error"/> can redraw a line. Under a launcher it is a pipe, and cannot.</summary>
    public bool ErrorIsTerminal { get; init; }

    public Signals Signals { get; init; } = new();

    /// <summary>Runs the process's work on its console, signals and MPI job, and returns its exit code.</summary>
    public static int RunJob(Func<Session, int> work)
    {
        var job = new Job();
        var signals = new Signals();
        signals.Listen((signal, canWait) => job.Signalled(signal.Name(), canWait));
        return job.Run(world => work(new Session(world, Console.Out, Console.Error)
        {
            Signals = signals,
            ErrorIsTerminal = world.Rank == 0 && !Console.IsErrorRedirected,
        }));
    }
}
