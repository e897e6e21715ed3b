using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Msmfe.Cli;

internal enum Signal
{
    None,
    Interrupt,
    Terminate,

    /// <summary>SIGUSR1, which schedulers send as a warning. It is always deferred.</summary>
    User1,
}

internal static class SignalNames
{
    public static string Name(this Signal signal) => signal switch
    {
        Signal.Interrupt => "SIGINT",
        Signal.Terminate => "SIGTERM",
        Signal.User1 => "SIGUSR1",
        _ => "no signal",
    };
}

/// <summary>This rank's signals. SIGINT and SIGTERM end the job at once, unless a verb has deferred them.</summary>
internal sealed class Signals
{
    /// <summary>One key press can arrive twice, from the terminal and from a wrapper. A later one means "stop now".</summary>
    private static readonly TimeSpan SamePress = TimeSpan.FromSeconds(1);

    private readonly List<PosixSignalRegistration> _registrations = [];
    private volatile Signal _pending;
    private long _pendingSince;
    private int _deferrals;

    /// <summary>The last deferred signal that has not been taken. Ranks get theirs at different times, or not at all.</summary>
    public Signal Pending => _pending;

    /// <summary>Until the result is disposed of, a signal only sets <see cref="Pending"/>, which the caller polls.</summary>
    public IDisposable Defer()
    {
        Interlocked.Increment(ref _deferrals);
        return new Deferral(this);
    }

    /// <summary>Returns <see cref="Pending"/>, and clears it.</summary>
    public Signal Take() => Interlocked.Exchange(ref _pending, Signal.None);

    /// <summary>Records a signal, and says whether it can wait to be polled.</summary>
    public bool Raise(Signal signal)
    {
        bool insists = signal == Signal.Interrupt && _pending == signal && Stopwatch.GetElapsedTime(_pendingSince) > SamePress;
        _pendingSince = Stopwatch.GetTimestamp();
        _pending = signal;
        return signal == Signal.User1 || (Volatile.Read(ref _deferrals) > 0 && !insists);
    }

    /// <summary>Takes over the process's signals. Each is passed on, from another thread, with whether it can wait.</summary>
    public void Listen(Action<Signal, bool> received)
    {
        void Register(PosixSignal number, Signal signal) => _registrations.Add(PosixSignalRegistration.Create(number, context =>
        {
            context.Cancel = true;
            received(signal, Raise(signal));
        }));

        Register(PosixSignal.SIGINT, Signal.Interrupt);
        Register(PosixSignal.SIGTERM, Signal.Terminate);
        if (!OperatingSystem.IsWindows())
        {
            Register((PosixSignal)(OperatingSystem.IsLinux() ? 10 : 30), Signal.User1);
        }
    }

    private sealed class Deferral(Signals signals) : IDisposable
    {
        public void Dispose() => Interlocked.Decrement(ref signals._deferrals);
    }
}
