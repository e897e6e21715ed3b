using System.Runtime.InteropServices;

namespace Msmfe.Core.Memory;

/// <summary>Whole pages of zeros, straight from Linux.</summary>
internal static unsafe partial class Pages
{
    public const long Huge = 2 << 20;

    private const int NoAccess = 0;
    private const int ReadAndWrite = 0x3;
    private const int PrivateAndAnonymous = 0x22;
    private const int AdviseNotNeeded = 4;
    private const int AdviseHugePages = 14;
    private const int MoveToAddress = 0x3;
    private const int MapFailed = -1;

    public static byte* Map(long length)
    {
        nint address = MapPages(0, (nuint)length, ReadAndWrite, PrivateAndAnonymous, file: -1, offset: 0);
        return address == MapFailed ? throw new InsufficientMemoryException() : (byte*)address;
    }

    /// <summary>Whether <see cref="Move"/> works on this system.</summary>
    public static bool CanMove =>
        OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64;

    /// <summary>To a whole number of huge pages.</summary>
    public static long RoundUp(long bytes) => (bytes + Huge - 1) & -Huge;

    public static void Unmap(void* address, long length) => _ = length > 0 ? UnmapPages(address, (nuint)length) : 0;

    /// <summary>Gives mapped pages another address, in place of those that were there. Nothing is copied.</summary>
    public static void Move(void* from, void* to, long length)
    {
        // Not through the C library's mremap: an MPI library may replace that by one which drops the new address.
        nint remap = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? 25 : 216;
        if (CallSystem(remap, from, (nuint)length, (nuint)length, MoveToAddress, to) != (nint)to)
        {
            throw new InsufficientMemoryException();
        }
    }

    public static bool IsResident(void* page)
    {
        byte state = 0;
        return ReadResidence(page, 1, &state) == 0 && (state & 1) == 1;
    }

    /// <summary>A refusal does no harm, and is ignored.</summary>
    public static void PreferHuge(void* address, long length) => _ = Advise(address, (nuint)length, AdviseHugePages);

    /// <summary>The pages take no memory until they are written again, and read as zeros. A refusal is ignored.</summary>
    public static void Discard(void* address, long length) => _ = Advise(address, (nuint)length, AdviseNotNeeded);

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

    [LibraryImport("libc", EntryPoint = "syscall")]
    private static partial nint CallSystem(nint number, void* address, nuint length, nuint newLength, nint flags, void* to);

    [LibraryImport("libc", EntryPoint = "mincore")]
    private static partial int ReadResidence(void* address, nuint length, byte* states);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(void* address, nuint length, int protection);
}
