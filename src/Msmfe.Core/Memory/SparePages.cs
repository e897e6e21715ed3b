using System.Runtime.InteropServices;

namespace Msmfe.Core.Memory;

/// <summary>
/// While one of these is open, its thread's arenas pass their freed huge pages on to new blocks. A page from the system costs
/// several times as much as clearing an old one, and in a virtual machine up to thirty times.
/// </summary>
internal sealed unsafe class SparePages : IDisposable
{
    // Each moved page may become a mapping of its own, and Linux allows a process about 65,000.
    private const int MostPages = 20_000;

    [ThreadStatic]
    private static SparePages? _current;

    private readonly SparePages? _outer = _current;
    private readonly long[] _pages = new long[MostPages];
    private int _count;
    private int _kept;

    public SparePages() => _current = this;

    /// <summary>What this thread holds, beside its arenas.</summary>
    public static long Bytes => (_current?._count ?? 0) * Pages.Huge;

    /// <summary>Unmaps a mapping, but for its resident huge pages if they are wanted.</summary>
    public static void Unmap(byte* mapping, long length)
    {
        long next = (long)mapping;
        long end = next + length;
        if (_current is { } spare && Pages.CanMove)
        {
            for (long page = Pages.RoundUp(next); page + Pages.Huge <= end && spare._kept < MostPages; page += Pages.Huge)
            {
                if (Pages.IsResident((byte*)page + Pages.Huge - Environment.SystemPageSize))
                {
                    Pages.Unmap((void*)next, page - next);
                    spare._pages[spare._count++] = page;
                    spare._kept++;
                    next = page + Pages.Huge;
                }
            }
        }

        Pages.Unmap((void*)next, end - next);
    }

    /// <summary>Puts cleared spare pages in place of a block's whole huge pages, as far as they last.</summary>
    public static void Fill(void* block, long bytes)
    {
        long end = (long)block + bytes;
        for (long page = Pages.RoundUp((long)block); page + Pages.Huge <= end && Bytes > 0; page += Pages.Huge)
        {
            Pages.Move((void*)_current!.Pop(), (void*)page, Pages.Huge);
            NativeMemory.Clear((void*)page, (nuint)Pages.Huge);
        }
    }

    /// <summary>Gives this thread's spare pages back to the system, before work that takes its memory elsewhere.</summary>
    public static void Release()
    {
        while (Bytes > 0)
        {
            Pages.Unmap((void*)_current!.Pop(), Pages.Huge);
        }
    }

    /// <summary>
    /// For work that goes round and round, where it holds the most memory. Pages that are spare then would only pile up. And those
    /// that were passed on in earlier rounds are no longer mapped, so they need not count against the limit.
    /// </summary>
    public static void EndRound()
    {
        Release();
        _current?._kept = 0;
    }

    public void Dispose()
    {
        Release();
        _current = _outer;
    }

    private long Pop() => _pages[--_count];
}
