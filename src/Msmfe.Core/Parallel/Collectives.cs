using System.Runtime.InteropServices;
using System.Text;
using Msmfe.Core.Faults;

namespace Msmfe.Core.Parallel;

/// <summary>Conveniences that every rank calls together.</summary>
internal static class Collectives
{
    public static double Sum(this ICommunicator world, double value) => world.Reduce(value, Reduction.Sum);

    public static long Sum(this ICommunicator world, long value) => world.Reduce(value, Reduction.Sum);

    public static double Max(this ICommunicator world, double value) => world.Reduce(value, Reduction.Max);

    public static long Max(this ICommunicator world, long value) => world.Reduce(value, Reduction.Max);

    public static double Min(this ICommunicator world, double value) => world.Reduce(value, Reduction.Min);

    public static long Min(this ICommunicator world, long value) => world.Reduce(value, Reduction.Min);

    public static bool Any(this ICommunicator world, bool value) => world.Max(value ? 1L : 0L) == 1;

    public static void Barrier(this ICommunicator world) => world.Sum(0L);

    public static string BroadcastText(this ICommunicator world, string text, int root)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        int length = bytes.Length;
        world.Broadcast(MemoryMarshal.AsBytes(new Span<int>(ref length)), root);
        Array.Resize(ref bytes, length);
        world.Broadcast(bytes, root);
        return Encoding.UTF8.GetString(bytes);
    }

    /// <summary>Gives every rank the root's finding. What the others pass is ignored, and may be null.</summary>
    public static Finding BroadcastFinding(this ICommunicator world, Finding? finding, int root)
    {
        if (world.Size == 1)
        {
            return finding!;
        }

        return FindingJson.Read(world.BroadcastText(world.Rank == root ? FindingJson.Write(finding!) : "", root));
    }

    /// <summary>
    /// Runs work that does not communicate. If it fails on any rank, all ranks throw the lowest such rank's failure.
    /// </summary>
    public static T Together<T>(this ICommunicator world, Func<T> work)
    {
        T result = default!;
        MsmfeException? failure = null;
        try
        {
            result = work();
        }
        catch (MsmfeException caught)
        {
            failure = caught;
        }

        int first = (int)world.Min(failure is null ? world.Size : (long)world.Rank);
        if (first == world.Size)
        {
            return result;
        }

        var kind = (FailureKind)world.Sum(world.Rank == first ? (long)failure!.Kind : 0);
        throw new MsmfeException(kind, world.BroadcastFinding(failure?.Finding, first)) { OnAllRanks = true };
    }

    /// <inheritdoc cref="Together{T}"/>
    public static void Together(this ICommunicator world, Action work) => world.Together(() =>
    {
        work();
        return true;
    });

    private static double Reduce(this ICommunicator world, double value, Reduction reduction)
    {
        world.AllReduce(new Span<double>(ref value), reduction);
        return value;
    }

    private static long Reduce(this ICommunicator world, long value, Reduction reduction)
    {
        world.AllReduce(new Span<long>(ref value), reduction);
        return value;
    }
}
