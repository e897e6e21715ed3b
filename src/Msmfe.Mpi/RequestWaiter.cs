using System.Diagnostics;
using System.Runtime.InteropServices;
using Msmfe.Core.Parallel;

namespace Msmfe.Mpi;

/// <summary>
/// Waits for MPI requests. MPI's own waits spin, so with more ranks than cores each message would cost a time slice.
/// This spins for a while, and then naps between tests.
/// </summary>
internal sealed unsafe partial class RequestWaiter
{
    private static readonly TimeSpan CrowdedSpin = TimeSpan.FromMicroseconds(20);

    // A nap lasts about 60 µs, so it lengthens a wait of this length by 3% at most.
    private static readonly TimeSpan DedicatedSpin = TimeSpan.FromMilliseconds(2);

    private TimeSpan _spin = CrowdedSpin;

    /// <summary>Sends and receives that were started and not completed, on all communicators.</summary>
    public int Unfinished { get; set; }

    /// <summary>Collective. Spins for longer if each rank has a core to itself.</summary>
    public void Calibrate(ICommunicator world, Launcher launcher)
    {
        // Ranks with different affinities were bound by the launcher, and each sees only its own share of the cores.
        long affinity = AffinityHash();
        Span<long> extremes = [affinity, -affinity];
        world.AllReduce(extremes, Reduction.Max);
        bool bound = extremes[0] != -extremes[1];
        _spin = !bound && launcher.RanksOnNode > Environment.ProcessorCount ? CrowdedSpin : DedicatedSpin;
    }

    public static bool IsComplete(ref int request)
    {
        using Lock.Scope turn = MpiLibrary.OneCallAtATime.EnterScope();
        MpiLibrary.Check(MPI.Unsafe.MPI_Test(ref request, out int done, out _), "MPI_Test");
        return done != 0;
    }

    public void Wait(ref int request) => TryWait(ref request, TimeSpan.MaxValue);

    public bool TryWait(ref int request, TimeSpan patience)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            if (IsComplete(ref request))
            {
                return true;
            }

            TimeSpan waited = Stopwatch.GetElapsedTime(start);
            if (waited > patience)
            {
                return false;
            }

            if (waited > _spin)
            {
                Nap();
            }
        }
    }

    private static void Nap()
    {
        if (OperatingSystem.IsWindows())
        {
            Thread.Yield();
        }
        else
        {
            _ = SleepMicroseconds(1);
        }
    }

    private static long AffinityHash()
    {
        const int Words = 64;
        uint* mask = stackalloc uint[Words];
        uint hash = 0;
        if (OperatingSystem.IsLinux() && GetAffinity(0, Words * sizeof(uint), mask) == 0)
        {
            for (int n = 0; n < Words; n++)
            {
                hash = 31 * hash + mask[n];
            }
        }

        return hash;
    }

    [LibraryImport("libc", EntryPoint = "usleep")]
    private static partial int SleepMicroseconds(uint microseconds);

    [LibraryImport("libc", EntryPoint = "sched_getaffinity")]
    private static partial int GetAffinity(int process, nuint bytes, uint* mask);
}
