using System.Runtime.InteropServices;

namespace Msmfe.Core.Memory;

/// <summary>Native memory, aligned to cache lines, that is given back all at once. Nothing may reach outside its block.</summary>
/// <param name="guard">Other than none, every block is checked: see <see cref="GuardedBlocks"/>.</param>
internal sealed unsafe class Arena(GuardSide guard) : IDisposable
{
    private const long CacheLine = 64;
    private const long HugePage = Pages.Huge;

    private readonly List<Allocation> _allocations = [];
    private readonly GuardedBlocks? _guarded = guard == GuardSide.None ? null : new GuardedBlocks(guard);
    private byte* _next;
    private long _left;
    private long _bytes;
    private long _reportedBytes;
    private long _chunk = 16 << 10;

    public Arena()
        : this(GuardedBlocks.Requested)
    {
    }

    ~Arena() => Free();

    /// <summary>Gives most of a large block's memory back until it is used again. Each byte stays as it is, or is zero.</summary>
    public static void Forget(void* block, long bytes)
    {
        long start = Pages.RoundUp((long)block);
        long end = ((long)block + bytes) & -HugePage;
        if (end > start && OperatingSystem.IsLinux())
        {
            Pages.Discard((void*)start, end - start);
        }
    }

    /// <summary>A block of zeros.</summary>
    public T* Take<T>(long count)
        where T : unmanaged => (T*)Take(count * sizeof(T), zeroed: true);

    /// <summary>A block of zeros, all of which will be used. Others may be far too large, as untouched room is free.</summary>
    public T* TakeInFull<T>(long count)
        where T : unmanaged => (T*)Take(count * sizeof(T), zeroed: true, inFull: true);

    /// <summary>A block that the caller will write before it reads it. A checked one starts out as NaN.</summary>
    public T* TakeUnset<T>(long count)
        where T : unmanaged => (T*)Take(count * sizeof(T), zeroed: false);

    public T* Copy<T>(T* values, long count)
        where T : unmanaged
    {
        T* copy = TakeUnset<T>(count);
        Buffer.MemoryCopy(values, copy, count * sizeof(T), count * sizeof(T));
        return copy;
    }

    /// <summary>For an arena that nobody will dispose of: tells the garbage collector how much it holds.</summary>
    public void LeaveToCollector()
    {
        _reportedBytes = _bytes + 1;
        GC.AddMemoryPressure(_reportedBytes);
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    // The C library's allocator would keep freed blocks, and write zeros over room that may never be used.
    private static bool IsMapped(long length) => length >= HugePage && OperatingSystem.IsLinux();

    // Half a huge page in small ones takes longer to fault in than the whole.
    private static long WithLastPage(long bytes) => bytes % HugePage >= HugePage / 2 ? Pages.RoundUp(bytes) : bytes;

    private byte* Take(long wanted, bool zeroed, bool inFull = false)
    {
        if (_guarded is not null)
        {
            _bytes += wanted + Environment.SystemPageSize;
            return _guarded.Take(wanted, zeroed);
        }

        long bytes = (wanted + CacheLine - 1) & -CacheLine;
        if (bytes > HugePage)
        {
            byte* block = Allocate(bytes);
            SparePages.Fill(block, inFull ? WithLastPage(bytes) : HugePage);
            return block;
        }

        if (bytes > _left)
        {
            _chunk = WithLastPage(Math.Max(bytes, Math.Min(4 * _chunk, 4 * HugePage)));
            _left = _chunk;
            _next = Allocate(_left);
        }

        // A chunk's huge pages are filled as it reaches them.
        byte* start = _next;
        SparePages.Fill(start, Math.Min(_left, Pages.RoundUp((long)start + bytes) - (long)start));
        _left -= bytes;
        _next += bytes;
        return start;
    }

    private void Free()
    {
        _guarded?.Free();
        foreach ((nint address, long length) in _allocations)
        {
            if (IsMapped(length))
            {
                SparePages.Unmap((byte*)address, length);
            }
            else
            {
                NativeMemory.Free((void*)address);
            }
        }

        if (_reportedBytes > 0)
        {
            GC.RemoveMemoryPressure(_reportedBytes);
        }

        _allocations.Clear();
        _left = 0;
        _bytes = 0;
        _reportedBytes = 0;
    }

    private byte* Allocate(long wanted)
    {
        long bytes = WithLastPage(wanted);
        long alignment = bytes >= HugePage ? HugePage : CacheLine;
        long length = bytes + alignment + CacheLine;
        nint address = IsMapped(length) ? (nint)Pages.Map(length) : (nint)NativeMemory.AllocZeroed((nuint)length);
        _allocations.Add(new Allocation(address, length));
        _bytes += bytes;
        byte* start = (byte*)((address + alignment - 1) & -alignment);
        if (alignment == HugePage && IsMapped(length))
        {
            // Faulting in small pages would cost as much as the rest of the set-up.
            Pages.PreferHuge(start, bytes);
        }

        return start;
    }

    private sealed record Allocation(nint Address, long Length);
}
