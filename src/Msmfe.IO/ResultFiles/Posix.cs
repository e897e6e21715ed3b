using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Msmfe.IO.ResultFiles;

/// <summary>The calls on files that .NET lacks, or whose failure it does not report. Not for Windows.</summary>
internal static partial class Posix
{
    // These numbers are the same on Linux and on macOS.
    private const int Interrupted = 4;
    private const int FileSizeResource = 1;
    private const int FileTooLargeSignal = 25;
    private const nint IgnoreSignal = 1;

    // EINVAL, ENOSYS and ENOTSUP: the file system has no fsync, or this kind of file has none.
    private static readonly int[] NotSupported = OperatingSystem.IsLinux() ? [22, 38, 95] : [22, 78, 45];

    /// <summary>The size in bytes that <c>ulimit -f</c> allows a file.</summary>
    public static long FileSizeLimit =>
        GetLimit(FileSizeResource, out Limit limit) == 0 ? (long)Math.Min(limit.Soft, long.MaxValue) : long.MaxValue;

    /// <summary>Makes a write past <see cref="FileSizeLimit"/> fail. By default it kills the process.</summary>
    public static void SurviveFileSizeLimit() => _ = SetSignalHandler(FileTooLargeSignal, IgnoreSignal);

    /// <summary>Throws unless all that was written has reached the disk. .NET 10's own flush loses the error.</summary>
    public static void Sync(SafeFileHandle file)
    {
        int descriptor = (int)file.DangerousGetHandle();
        int error;
        do
        {
            error = ErrorOf(SyncFile(descriptor));
        }
        while (error == Interrupted);

        // Without fsync a file system reports on closing, where .NET does not look either. Closing a duplicate asks it.
        if (NotSupported.Contains(error))
        {
            error = ErrorOf(Close(Duplicate(descriptor)));
        }

        if (error != 0)
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
        }
    }

    /// <summary>Likewise for the whole file system, and all that was written since the handle was opened. Linux only.</summary>
    public static void SyncAll(SafeFileHandle file)
    {
        if (ErrorOf(SyncFileSystem((int)file.DangerousGetHandle())) is not 0 and int error)
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
        }
    }

    /// <summary>Null if the folder cannot be opened. Linux only.</summary>
    public static SafeFileHandle? OpenFolder(string path)
    {
        const int ReadAndCloseOnExec = 0x80000;
        int descriptor = Open(path, ReadAndCloseOnExec);
        return descriptor < 0 ? null : new SafeFileHandle(descriptor, ownsHandle: true);
    }

    private static int ErrorOf(int result) => result < 0 ? Marshal.GetLastPInvokeError() : 0;

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int SyncFile(int descriptor);

    [LibraryImport("libc", EntryPoint = "syncfs", SetLastError = true)]
    private static partial int SyncFileSystem(int descriptor);

    [LibraryImport("libc", EntryPoint = "dup")]
    private static partial int Duplicate(int descriptor);

    [LibraryImport("libc", EntryPoint = "close", SetLastError = true)]
    private static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, out Limit limit);

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetSignalHandler(int signal, nint handler);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Limit(ulong Soft, ulong Hard);
}
