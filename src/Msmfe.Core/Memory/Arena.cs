using System.Runtime.InteropServices;

namespace Msmfe.Core.Memory;

/// <summary>Native memory, aligned to cache lines, that is given back all at once. Nothing may reach outside its block.</summary>
/// <param name="guard">Other than none, every block is checked: see <see cref="GuardedBlocks"/>.</param>
internal sealed unsafe class Arena(GuardSide guard) : IDisposable
{
    private const long CacheLine = 64;
    private const long HugePage = 2 << 20;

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

    /// <summary>A block of zeros.</summary>
    public T* Take<T>(long count)
        where T : unmanaged => (T*)Take(count * sizeof(T), zeroed: true);

    /// <summary>A block that the caller will write before it reads it. A checked one starts out as NaN.</summary>
    public T* TakeUnset<T>(long count)
        where T : unmanaged => (T*)Take(count * sizeof(T), zeroed: false);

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

    private byte* Take(long wanted, bool zeroed)
    {
        if (_guarded is not null)
        {
            _bytes += wanted + Environment.SystemPageSize;
            return _guarded.Take(wanted, zeroed);
        }

        long bytes = (wanted + CacheLine - 1) & -CacheLine;
        if (bytes >= HugePage / 2)
        {
            return Allocate(bytes);
        }

        if (bytes > _left)
        {
            _chunk = Math.Max(bytes, Math.Min(4 * _chunk, 4 * HugePage));
            _left = _chunk;
            _next = Allocate(_left);
        }

        _left -= bytes;
        _next += bytes;
        return _next - bytes;
    }

    private void Free()
    {
        _guarded?.Free();
        foreach ((nint address, long length) in _allocations)
        {
            if (IsMapped(length))
            {
                Pages.Unmap((void*)address, length);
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

    private byte* Allocate(long bytes)
    {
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
