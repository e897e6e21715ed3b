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
        catch (IOException fault) when (Array.IndexOf(FullCodes, fault.HResult) >= 0)
        {
            throw Full(folder, "the disk or your quota on it is full");
        }
        catch (ArgumentOutOfRangeException fault)
            when (fault is { ParamName: "value", TargetSite.DeclaringType.Namespace: "System.IO" })
        {
            // This is how .NET reports EFBIG.
            throw Full(folder, "a file would be larger than the file system or 'ulimit -f' allows");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new MsmfeException(
                FailureKind.Environment,
                $"cannot write to {folder}: {fault.Message.TrimEnd('.')}. Mend that, or choose another folder with --output.");
        }
    }

    /// <inheritdoc cref="Guard{T}"/>
    public static void Guard(string folder, Action work) => Guard(folder, () =>
    {
        work();
        return true;
    });

    public static MsmfeException Full(string folder, string cause) => new(
        FailureKind.Environment,
        $"cannot write to {folder}: {cause}. Earlier results there are untouched. "
        + "Free some space, choose another folder with --output, or write less with --no-fields.");

    /// <summary>Returns once the bytes are on the disk: a network file system reports a full disk no sooner.</summary>
    public static void Write(string path, Action<FileStream> write)
    {
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, bufferSize: 1 << 16);
        write(file);
        file.Flush(flushToDisk: true);
    }
}
