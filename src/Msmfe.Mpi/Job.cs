using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using static MPI.Unsafe;

namespace Msmfe.Mpi;

/// <summary>
/// The ranks that were started together. However they end, the user gets one message, all ranks get one exit code,
/// and none is left waiting. A process on its own never loads MPI.
/// </summary>
/// <param name="say">Puts a finding into the front end's words.</param>
/// <param name="report">Tells the user of a failure, and must not throw. By default it goes to standard error.</param>
internal sealed unsafe class Job(Func<Finding, string> say, Action<Outcome>? report = null)
{
    private const string SrunAdvice = " srun also needs the library's plug-in, one of `srun --mpi=list`: for MPICH set "
        + "SLURM_MPI_TYPE=pmi2, and for Intel MPI also I_MPI_PMI_LIBRARY to Slurm's libpmi2.so.";

    /// <summary>How long a rank that has failed waits to learn whether all the others have ended too.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    /// <summary>Ranks that cannot agree take turns over this time, so that the first to speak silences the rest.</summary>
    private static readonly TimeSpan AllTurns = TimeSpan.FromSeconds(2);

    /// <summary>A launcher may drop a line that was written just before the job was killed.</summary>
    private static readonly TimeSpan OutputDelay = TimeSpan.FromMilliseconds(100);

    /// <summary>How long a signal's thread waits for another to leave MPI, which it may never do if a rank has gone.</summary>
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(5);

    private readonly Launcher? _launcher = Launcher.Detect(Environment.GetEnvironmentVariable);
    private readonly RequestWaiter _waiter = new();
    private readonly Thread _mainThread = Thread.CurrentThread;

    /// <summary>Kept for the ending, where it cannot be mistaken for a collective that other ranks are still in.</summary>
    private volatile MpiCommunicator? _control;
    private volatile bool _signalled;
    private volatile bool _anyThreadMayCall;

    /// <summary>Starts MPI if there is a launcher, does the work, and returns the job's exit code. Once a process.</summary>
    public int Run(Func<ICommunicator, int> work)
    {
        if (_launcher is { IsOpenMpi: true })
        {
            // Open MPI gives each rank a terminal, to which the runtime would write set-up codes amid the results.
            Environment.SetEnvironmentVariable("TERM", "dumb");
        }

        if (_launcher is null or { Size: 1 })
        {
            Outcome outcome = Attempt(work, SingleRank.Instance);
            Report(outcome);
            return outcome.ExitCode;
        }

        ICommunicator world;
        try
        {
            world = Start(_launcher);
        }
        catch (MsmfeException failure)
        {
            return RefuseToStart(_launcher, failure);
        }

        return Conclude(Attempt(work, world));
    }

    /// <summary>Takes note of a signal such as "SIGINT", and ends the job unless it can wait. Any thread may call it.</summary>
    public void Signalled(string signal, bool canWait)
    {
        _signalled = true;
        if (canWait)
        {
            return;
        }

        // SIGTERM is how Open MPI ends the other ranks after an abort, whose cause has been told.
        if (signal == "SIGTERM" && _launcher is { IsOpenMpi: true })
        {
            Environment.Exit((int)FailureKind.Interrupted);
        }

        Abort(new Outcome((int)FailureKind.Interrupted, $"interrupted by {signal}."));
    }

    /// <summary>Ends all ranks without their consent.</summary>
    [DoesNotReturn]
    private void Abort(Outcome outcome)
    {
        if (_launcher is not null)
        {
            Thread.Sleep(AllTurns * _launcher.Rank / Math.Max(_control?.Size ?? _launcher.Size ?? 0, _launcher.Rank + 1));
        }

        Report(outcome);

        // Where MPI may not be called, the launcher ends the other ranks once it sees that this one has failed.
        bool mayCall = _anyThreadMayCall || Thread.CurrentThread == _mainThread;
        if (mayCall && MpiLibrary.OneCallAtATime.TryEnter(LongestCall) && _control is not null)
        {
            AbortMpi(outcome.ExitCode);
        }

        Environment.Exit(outcome.ExitCode);
    }

    private static void AbortMpi(int code)
    {
        Thread.Sleep(OutputDelay);
        if (!OperatingSystem.IsWindows())
        {
            // MPICH would follow our message on standard error with one of its own, which names no cause.
            new SafeFileHandle(2, ownsHandle: true).Dispose();
        }

        _ = MPI_Abort(MPI_COMM_WORLD, code);
    }

    private Outcome Attempt(Func<ICommunicator, int> work, ICommunicator world)
    {
        try
        {
            return new Outcome(work(world));
        }
        catch (Exception failure)
        {
            return Outcome.Of(failure, say);
        }
    }

    private MpiCommunicator Start(Launcher launcher)
    {
        MpiLibrary.Load(launcher);
        int argc = 0;
        byte** argv = null;
        MpiLibrary.Check(MPI_Init_thread(ref argc, ref argv, MPI_THREAD_SERIALIZED, out int level), nameof(MPI_Init_thread));
        var world = new MpiCommunicator(MPI_COMM_WORLD, _waiter);
        if (world.Rank != launcher.Rank || world.Size != (launcher.Size ?? world.Size))
        {
            _ = MPI_Finalize();
            throw new MsmfeException(
                FailureKind.Environment,
                $"the ranks that {launcher.Name} started cannot find each other through {MpiLibrary.Name}. Use that library's "
                + $"own launcher, or set {MpiLibrary.Variable} to the launcher's library.{(launcher.IsSrun ? SrunAdvice : "")}");
        }

        _anyThreadMayCall = level >= MPI_THREAD_SERIALIZED;
        _control = world.Duplicate();
        _waiter.Calibrate(world, launcher);
        return world;
    }

    /// <summary>Without MPI the ranks cannot agree, so the first on each node speaks while the others wait for it.</summary>
    private int RefuseToStart(Launcher launcher, MsmfeException failure)
    {
        if ((launcher.RankOnNode ?? 0) == 0)
        {
            Report(Outcome.Of(failure, say));
        }
        else
        {
            Thread.Sleep(Grace);
        }

        return (int)failure.Kind;
    }

    private int Conclude(Outcome outcome)
    {
        // The least verdict wins: one with a message before one without, and then the lowest rank's.
        const int CodeBits = 8;
        const long Silent = 1L << 48;
        long own = outcome.ExitCode == 0
            ? long.MaxValue
            : (outcome.Message is null ? Silent : 0) + ((long)_control!.Rank << CodeBits) + outcome.ExitCode;
        long* verdict = (long*)NativeMemory.Alloc(sizeof(long));
        *verdict = own;

        // The buffers of unfinished messages may be gone by now, so MPI must not be given the chance to fill them.
        bool abandonedMessages = outcome.ExitCode != 0 && _waiter.Unfinished > 0;
        TimeSpan patience = outcome.OnAllRanks ? TimeSpan.MaxValue : Grace;
        if (abandonedMessages || !_control!.TryAllReduce(verdict, 1, Reduction.Min, patience))
        {
            Abort(outcome);
        }

        long agreed = *verdict;
        NativeMemory.Free(verdict);
        if (agreed == own)
        {
            Report(outcome);
        }

        // Once MPICH's launcher has passed on a signal it may lose the ranks' exit codes, but not that of an abort.
        int code = agreed == long.MaxValue ? 0 : (int)(agreed & ((1 << CodeBits) - 1));
        if (_control.Any(_signalled && _launcher!.IsMpich) && code != 0)
        {
            Abort(new Outcome(code));
        }

        _control.Dispose();
        lock (MpiLibrary.OneCallAtATime)
        {
            // From here on no other thread calls MPI.
            _control = null;
        }

        if (!PmiFarewell.TryLeave(_launcher!))
        {
            _ = MPI_Finalize();
        }

        return code;
    }

    private void Report(Outcome outcome)
    {
        if (outcome.Message is not null)
        {
            (report ?? WriteToStandardError)(outcome);
        }
    }

    private static void WriteToStandardError(Outcome outcome)
    {
        try
        {
            Console.Error.WriteLine($"error: {outcome.Message}\n{outcome.Trace}".TrimEnd());
        }
        catch (IOException)
        {
            // The log is full. The job must still end in order, with its exit code.
        }
    }
}
