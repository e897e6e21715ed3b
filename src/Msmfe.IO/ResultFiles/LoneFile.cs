namespace Msmfe.IO.ResultFiles;

/// <summary>Writes a file that belongs to no <see cref="OutputFolder"/>, whole or not at all.</summary>
internal static class LoneFile
{
    /// <summary>Fails if the file exists.</summary>
    public static void Create(string path, Action<Stream> write)
    {
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        try
        {
            using (file)
            {
                write(file);
                Disk.Flush(file);
            }
        }
        catch
        {
            // A partly written file would block the next attempt.
            Disk.BestEffort(() => File.Delete(path));
            throw;
        }
    }

    /// <summary>A failure leaves what was there before. A symbolic link stays, and its target gets the bytes.</summary>
    public static void Replace(string path, byte[] bytes)
    {
        var named = new FileInfo(path);
        FileInfo target = named.LinkTarget is null ? named : new(named.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        if (!Path.Exists(path))
        {
            Create(path, file => file.Write(bytes));
        }
        else if (target is { Exists: true, Length: > 0 })
        {
            WriteAsideAndRename(target, bytes);
        }
        else
        {
            WriteInPlace(path, bytes);
        }
    }

    private static void WriteAsideAndRename(FileInfo target, byte[] bytes)
    {
        // A rename would not notice that the file is protected from writing.
        File.OpenHandle(target.FullName, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        string aside = Path.Combine(target.DirectoryName!, $".msmfe-{Random.Shared.NextInt64():x16}");
        Create(aside, file => file.Write(bytes));
        try
        {
            Disk.BestEffort(() => CopyPermissions(target, aside));
            File.Move(aside, target.FullName, overwrite: true);
        }
        finally
        {
            Disk.BestEffort(() => File.Delete(aside));
        }
    }

    private static void CopyPermissions(FileInfo from, string to)
    {
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(to, from.UnixFileMode);
        }
    }

    // An empty target is written in place: it may be a pipe or a device such as /dev/stdout, which must not be replaced.
    private static void WriteInPlace(string path, byte[] bytes)
    {
        using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        try
        {
            file.Write(bytes);
            Disk.Flush(file);
        }
        catch when (file.CanSeek)
        {
            Disk.BestEffort(() => file.SetLength(0));
            throw;
        }
    }
}
