using Msmfe.Core.Faults;

namespace Msmfe.IO.ResultFiles;

/// <summary>Writes files to the end, and turns what the file system refuses into a message.</summary>
internal static class Disk
{
    // On Unix an IOException's HResult is errno: ENOSPC, and EDQUOT on Linux and on macOS. The last two are Windows's.
    private static readonly int[] FullCodes = [28, 122, 69, unchecked((int)0x80070070), unchecked((int)0x80070027)];

    /// <summary>Runs work on the files in <paramref name="folder"/>, which is named as the user knows it.</summary>
    public static T Guard<T>(string folder, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault) when (IsRefusal(fault))
        {
            throw Refused(folder, fault);
        }
    }

    public static MsmfeException Refused(string folder, Exception refusal) =>
        IsFull(refusal) ? Full(folder, CauseOf(refusal))
        : IsTooLarge(refusal) ? TooLarge(folder, CauseOf(refusal))
        : new MsmfeException(
            FailureKind.Environment,
            $"cannot write to {folder}: {CauseOf(refusal)}. Fix that, or choose another folder with --output.");

    /// <inheritdoc cref="Guard{T}"/>
    public static void Guard(string folder, Action work) => Guard(folder, () =>
    {
        work();
        return true;
    });

    /// <summary>Whether the fault is the file system's, and not the program's.</summary>
    public static bool IsRefusal(Exception fault) => fault is IOException or UnauthorizedAccessException || IsTooLarge(fault);

    /// <summary>Why the file system refused, as part of a sentence.</summary>
    public static string CauseOf(Exception refusal) =>
        IsFull(refusal) ? "the disk or your quota on it is full"
        : IsTooLarge(refusal) ? "a file would be larger than the file system or 'ulimit -f' allows"
        : refusal.Message.TrimEnd('.');

    public static MsmfeException Full(string folder, string cause) => NoRoom(folder, cause, "Free some space");

    public static MsmfeException TooLarge(string folder, string cause) => NoRoom(folder, cause, "Raise the limit");

    /// <summary>Returns once the bytes are on the disk: a network file system reports a full disk no sooner.</summary>
    /// <param name="flushes">False if the caller will see to that.</param>
    public static void Write(string path, Action<FileStream> write, bool flushes = true)
    {
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, bufferSize: 1 << 16);
        write(file);
        if (flushes)
        {
            Flush(file);
        }
    }

    /// <summary>Throws unless all that was written has reached the disk.</summary>
    public static void Flush(FileStream file)
    {
        file.Flush(flushToDisk: OperatingSystem.IsWindows());
        if (!OperatingSystem.IsWindows())
        {
            Posix.Sync(file.SafeFileHandle);
        }
    }

    /// <summary>For tidying that must not hide the failure which led to it.</summary>
    public static void BestEffort(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (Exception fault) when (IsRefusal(fault))
        {
        }
    }

    private static bool IsFull(Exception fault) => fault is IOException && FullCodes.Contains(fault.HResult);

    // This is how .NET reports EFBIG. Which of its methods throws depends on the stream, and on what was inlined.
    private static bool IsTooLarge(Exception fault) =>
        fault is ArgumentOutOfRangeException { ParamName: "value", TargetSite.DeclaringType: { } thrower }
        && (thrower.Namespace == "System.IO" || thrower.Name is "ConsolePal" or "Interop");

    private static MsmfeException NoRoom(string folder, string cause, string fix) => new(
        FailureKind.Environment,
        $"cannot write to {folder}: {cause}. Earlier results there are untouched. "
        + $"{fix}, choose another folder with --output, or write less with --no-fields.");
}
