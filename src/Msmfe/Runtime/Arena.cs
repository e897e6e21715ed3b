using System.Runtime.InteropServices;

namespace Msmfe.Runtime;

/// <summary>
/// Zeroed native memory, aligned to cache lines, that is given back all at once. A SIMD load may overrun its end.
/// </summary>
internal sealed unsafe partial class Arena : IDisposable
{
    private const long CacheLine = 64;
    private const long HugePage = 2 << 20;
    private const int ReadAndWrite = 0x3;
    private const int PrivateAndAnonymous = 0x22;
    private const int AdviseHugePages = 14;

    private readonly List<Allocation> _allocations = [];
    private byte* _next;
    private long _left;
    private long _bytes;
    private long _pressure;
    private long _chunk = 16 << 10;

    ~Arena() => Free();

    public T* Take<T>(long count)
        where T : unmanaged
    {
        long bytes = (count * sizeof(T) + CacheLine - 1) & -CacheLine;
        if (bytes >= HugePage / 2)
        {
            return (T*)Allocate(bytes);
        }

        if (bytes > _left)
        {
            _left = _chunk = Math.Max(bytes, Math.Min(4 * _chunk, 4 * HugePage));
            _next = Allocate(_left);
        }

        _left -= bytes;
        _next += bytes;
        return (T*)(_next - bytes);
    }

    /// <summary>For an arena that nobody will dispose of: tells the garbage collector how much it holds.</summary>
    public void LeaveToCollector() => GC.AddMemoryPressure(_pressure = _bytes + 1);

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);

    // The C library's allocator would keep freed blocks, and write zeros over room that may never be used.
    private static bool IsMapped(long length) => length >= HugePage && OperatingSystem.IsLinux();

    private void Free()
    {
        foreach ((nint address, long length) in _allocations)
        {
            if (IsMapped(length))
            {
                _ = Unmap(address, (nuint)length);
            }
            else
            {
                NativeMemory.Free((void*)address);
            }
        }

        if (_pressure > 0)
        {
            GC.RemoveMemoryPressure(_pressure);
        }

        _allocations.Clear();
        _left = _bytes = _pressure = 0;
    }

    private byte* Allocate(long bytes)
    {
        long alignment = bytes >= HugePage ? HugePage : CacheLine, length = bytes + alignment + CacheLine;
        nint address = IsMapped(length)
            ? Map(0, (nuint)length, ReadAndWrite, PrivateAndAnonymous, -1, 0)
            : (nint)NativeMemory.AllocZeroed((nuint)length);
        if (address == -1)
        {
            throw new InsufficientMemoryException();
        }

        _allocations.Add(new Allocation(address, length));
        _bytes += bytes;
        byte* start = (byte*)((address + alignment - 1) & -alignment);
        if (alignment == HugePage && IsMapped(length))
        {
            // Faulting in small pages would cost as much as the rest of the set-up. Refusal does no harm.
            _ = Advise(start, (nuint)bytes, AdviseHugePages);
        }

        return start;
    }

    private sealed record Allocation(nint Address, long Length);
}
