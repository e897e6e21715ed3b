using System.Runtime.InteropServices;

namespace Msmfe.Runtime;

/// <summary>Zeroed native memory, aligned to cache lines, that is given back all at once. A SIMD load may overrun its end.</summary>
internal sealed unsafe partial class Arena : IDisposable
{
    private const long CacheLine = 64;
    private const long HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private readonly List<nint> _allocations = [];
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
        if (bytes >= HugePage)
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

    public Span<T> TakeSpan<T>(int count)
        where T : unmanaged => new(Take<T>(count), count);

    /// <summary>For an arena that nobody will dispose of: tells the garbage collector how much it holds.</summary>
    public void LeaveToCollector() => GC.AddMemoryPressure(_pressure = _bytes + 1);

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);

    private void Free()
    {
        foreach (nint allocation in _allocations)
        {
            NativeMemory.Free((void*)allocation);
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
        _bytes += bytes;
        long alignment = bytes >= HugePage ? HugePage : CacheLine;
        void* allocation = NativeMemory.AllocZeroed((nuint)(bytes + alignment + CacheLine));
        _allocations.Add((nint)allocation);
        byte* start = (byte*)(((long)allocation + alignment - 1) & -alignment);
        if (bytes >= HugePage && OperatingSystem.IsLinux())
        {
            // Faulting in small pages would cost as much as the rest of the set-up. Refusal does no harm.
            _ = Advise(start, (nuint)bytes, AdviseHugePages);
        }

        return start;
    }
}
