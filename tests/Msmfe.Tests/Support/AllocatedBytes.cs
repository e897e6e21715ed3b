namespace Msmfe.Tests.Support;

/// <summary>What this thread has allocated, to the byte.</summary>
internal static class AllocatedBytes
{
    public static long SoFar => GC.GetAllocatedBytesForCurrentThread();

    /// <summary>
    /// The first reading. A thread allocates from a buffer of 8 kB, whose unused part a background collection may count as
    /// allocated. A blocking collection takes that buffer away, and a thread that allocates nothing gets no other.
    /// </summary>
    public static long FromHere()
    {
        GC.Collect(0);
        return SoFar;
    }
}
