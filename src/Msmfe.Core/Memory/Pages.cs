using System.Runtime.InteropServices;

namespace Msmfe.Core.Memory;

/// <summary>Whole pages of zeros, straight from Linux.</summary>
internal static unsafe partial class Pages
{
    private const int NoAccess = 0;
    private const int ReadAndWrite = 0x3;
    private const int PrivateAndAnonymous = 0x22;
    private const int AdviseHugePages = 14;
    private const int MapFailed = -1;

    public static byte* Map(long length)
    {
        nint address = MapPages(0, (nuint)length, ReadAndWrite, PrivateAndAnonymous, file: -1, offset: 0);
        return address == MapFailed ? throw new InsufficientMemoryException() : (byte*)address;
    }

    public static void Unmap(void* address, long length) => _ = UnmapPages(address, (nuint)length);

    /// <summary>A refusal does no harm, and is ignored.</summary>
    public static void PreferHuge(void* address, long length) => _ = Advise(address, (nuint)length, AdviseHugePages);

    /// <summary>Any later read or write there ends the process.</summary>
    public static void Forbid(void* address, long length)
    {
        if (Protect(address, (nuint)length, NoAccess) != 0)
        {
            throw new InsufficientMemoryException();
        }
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint MapPages(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int UnmapPages(void* address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(void* address, nuint length, int protection);
}
