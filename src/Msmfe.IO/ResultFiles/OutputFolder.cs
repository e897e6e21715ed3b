using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;

namespace Msmfe.IO.ResultFiles;

/// <summary>
/// A folder of results that one run holds. Results appear in it whole or not at all, and only files that msmfe wrote are
/// ever replaced or removed. Its methods are collective, except <see cref="Holds"/> and <see cref="Dispose"/>.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string WorkPrefix = "run-";

    private readonly ICommunicator _world;
    private readonly HashSet<string> _results;
    private readonly List<string> _createdFolders = [];
    private FileStream? _lock;
    private Claim? _claim;

    private OutputFolder(ICommunicator world, string name, string[] results)
    {
        _world = world;
        Name = name;
        _results = [.. results];
        FullPath = world.BroadcastText(Path.TrimEndingDirectorySeparator(Path.GetFullPath(name)), 0);
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    public string FullPath { get; }

    /// <summary>Lets a test see the folder as a kill after any step of publishing would leave it.</summary>
    internal Action? Stepped { get; set; }

    /// <summary>Lets a test act as if the file system had no symbolic links.</summary>
    internal bool UsesLinks { get; set; } = !OperatingSystem.IsWindows();

    private string Bookkeeping => Path.Combine(FullPath, Changeover.Bookkeeping);

    /// <summary>
    /// Creates and locks the folder, and tidies up after any run that was killed. Refuses a folder that cannot be written,
    /// that another run holds, or where someone else's file has the name of one of the <paramref name="results"/>.
    /// </summary>
    public static OutputFolder Open(ICommunicator world, string path, params string[] results)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw MsmfeException.BadInput("", "the output folder has no name. Give one, or '.' for this folder.").Everywhere();
        }

        var folder = new OutputFolder(world, path, results);
        try
        {
            folder.OnRankZero(folder.Take);
            folder.Rehearse();
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Opens a second folder for the same run. Returns null if that is this one, under whatever name.</summary>
    public OutputFolder? OpenAnother(string path, params string[] results)
    {
        bool same;
        using (Staging staging = Stage())
        {
            string scratch = Path.GetRelativePath(FullPath, staging.Changeover.Scratch);
            same = _world.Any(_world.Rank == 0 && Directory.Exists(Path.Combine(path, scratch)));
        }

        return same ? null : Open(_world, path, results);
    }

    /// <summary>Whether the folder has a file of this name.</summary>
    public bool Holds(string name) => File.Exists(Path.Combine(FullPath, name));

    /// <summary>Those of the <paramref name="wanted"/> results that msmfe wrote here, and that are unchanged.</summary>
    public string[] IntactResults(Func<string, bool> wanted)
    {
        string names = "";
        OnRankZero(() => names = string.Join('\n', OwnFile.ReadList(Changeover.ManifestOf(FullPath))
            .GroupBy(file => file.Result)
            .Where(result => wanted(result.Key) && result.All(file => file.IsIntactIn(FullPath)))
            .Select(result => result.Key)));
        return _world.BroadcastText(names, 0).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>Refuses now, and not after a long solve, if the disk has no room for so many sets of fields.</summary>
    /// <param name="bytes">Of one set.</param>
    /// <param name="remedy">A sentence on how to write fewer sets.</param>
    public void RequireSpace(long bytes, int sets = 1, string remedy = "") => OnRankZero(() =>
    {
        // Each rank writes one piece, and the largest has at least its share.
        if (!OperatingSystem.IsWindows() && Posix.FileSizeLimit < bytes / _world.Size)
        {
            throw Disk.TooLarge(
                Name,
                $"the results need a file of {Numbers.Bytes(bytes / _world.Size)}, "
                + $"and 'ulimit -f' allows {Numbers.Bytes(Posix.FileSizeLimit)}");
        }

        var disk = new DriveInfo(FullPath);

        // Some network and user-space file systems report no size at all.
        if (disk.TotalSize > 0 && disk.AvailableFreeSpace < (double)bytes * sets)
        {
            MsmfeException full = Disk.Full(
                Name,
                $"the results need {Numbers.Bytes((double)bytes * sets)}, "
                + $"and the disk has {Numbers.Bytes(disk.AvailableFreeSpace)} free");
            throw new MsmfeException(full.Kind, $"{full.Message} {remedy}".TrimEnd());
        }
    });

    /// <summary>Refuses to go on if another run took the folder while this one was suspended, and still holds it.</summary>
    public void RequireHeld() => OnRankZero(() =>
    {
        if (_claim is not { IsHeld: true })
        {
            TakeClaim();
        }
    });

    /// <summary>
    /// Replaces all the results that <see cref="Open"/> was given by the files that <paramref name="write"/> stages.
    /// </summary>
    public void Publish(Action<Staging> write) => Publish([.. _results], write);

    /// <summary>Replaces some of the results. Those of them that are not written again are removed.</summary>
    public void Publish(IReadOnlyList<string> results, Action<Staging> write)
    {
        using Staging staging = Stage();
        write(staging);
        Publish(results, staging);
    }

    /// <summary>A place for files that are to be published later. It serves once.</summary>
    public Staging Stage()
    {
        // Each changeover has a folder of its own, so runs cannot mix their files even where the file system ignores locks.
        string work = Path.Combine(Bookkeeping, $"{WorkPrefix}{_world.Max(Random.Shared.NextInt64()):x16}");
        var changeover = new Changeover(FullPath, work) { Stepped = Stepped, UsesLinks = UsesLinks };
        var staging = new Staging(_world, this, changeover);
        try
        {
            OnRankZero(() =>
            {
                Directory.CreateDirectory(changeover.NewFiles);
                Directory.CreateDirectory(changeover.Scratch);
            });
            return staging;
        }
        catch
        {
            staging.Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="Publish(IReadOnlyList{string}, Action{Staging})"/>
    public void Publish(IReadOnlyList<string> results, Staging staging)
    {
        staging.Flush();
        RequireHeld();
        OnRankZero(() =>
        {
            List<OwnFile> written = staging.Written();
            HashSet<string> declared = [.. results.Where(_results.Contains)];
            if (written.Find(file => !declared.Contains(file.Result)) is { } stray)
            {
                throw new InvalidOperationException($"{stray.Name} was not declared as a result.");
            }

            RefuseForeignFiles(results);
            staging.Changeover.Commit(results, written);
            staging.Changeover.Settle();
        });
    }

    /// <summary>Releases the folder. A run that published nothing leaves nothing behind.</summary>
    public void Dispose()
    {
        if (_lock is null)
        {
            return;
        }

        _claim?.Dispose();
        Disk.BestEffort(() =>
        {
            if (Directory.GetFileSystemEntries(Bookkeeping).Length == 1)
            {
                // Deleted while it is held, so that another run's lock is never deleted.
                File.Delete(_lock.Name);
                _lock.Dispose();
                Directory.Delete(Bookkeeping);
                _createdFolders.ForEach(Directory.Delete);
            }
        });
        _lock.Dispose();
        _lock = null;
    }

    private void Take()
    {
        for (string? path = FullPath; path is not null && !Directory.Exists(path); path = Path.GetDirectoryName(path))
        {
            _createdFolders.Add(File.Exists(path) ? throw new IOException($"{path} is a file, not a folder") : path);
        }

        Directory.CreateDirectory(Bookkeeping);
        try
        {
            // The operating system drops this lock when its holder dies, so it is never stale.
            _lock = new FileStream(
                Path.Combine(Bookkeeping, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException fault) when (fault.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // EWOULDBLOCK on Linux and on macOS, and Windows's sharing violation.
            throw HeldByAnotherRun();
        }

        // .NET continues silently where the file system has no locks.
        TakeClaim();
        foreach (string work in Directory.GetDirectories(Bookkeeping, WorkPrefix + "*"))
        {
            new Changeover(FullPath, work).Settle();
        }

        RefuseForeignFiles(_results);
    }

    private void TakeClaim()
    {
        _claim?.Dispose();
        _claim = null;
        Directory.CreateDirectory(Bookkeeping);
        _claim = new Claim(Bookkeeping);
        if (!_claim.TryTake())
        {
            throw HeldByAnotherRun();
        }
    }

    private MsmfeException HeldByAnotherRun() => new(
        FailureKind.Environment,
        $"another run is writing to {Name}. Wait for it to end, or choose another folder with --output.");

    // Shows before the solve that rank 0 can write to the folder, and that all ranks see what it wrote.
    private void Rehearse()
    {
        using Staging staging = Stage();
        string probe = staging.ScratchPath("probe");
        OnRankZero(() =>
        {
            Disk.Write(probe, file => file.WriteByte(0));

            // The bookkeeping may be writable where the folder itself no longer is.
            File.Create($"{Bookkeeping}-probe", 1, FileOptions.DeleteOnClose).Dispose();
        });
        _world.Together(() =>
        {
            if (!File.Exists(probe))
            {
                throw new MsmfeException(
                    FailureKind.Environment,
                    $"rank {_world.Rank}, on {Environment.MachineName}, cannot see the folder {FullPath} that rank 0 made. "
                    + "Choose with --output a folder on a file system that all nodes share.");
            }
        });
    }

    private void RefuseForeignFiles(IEnumerable<string> results)
    {
        ILookup<string, OwnFile> ours = OwnFile.ReadList(Changeover.ManifestOf(FullPath)).ToLookup(file => file.Name);
        foreach (string name in results)
        {
            OwnFile? file = ours[name].FirstOrDefault();
            if (Path.Exists(Path.Combine(FullPath, name)) && file?.IsIntactIn(FullPath) != true)
            {
                string cause = file is null ? "msmfe has no record of writing it" : "it has changed since msmfe wrote it";
                throw MsmfeException.BadInput(
                    Path.Combine(Name, name),
                    $"will not be replaced, because {cause}. Move or delete it, or choose another folder with --output.");
            }
        }
    }

    private void OnRankZero(Action work) => _world.Together(() =>
    {
        if (_world.Rank == 0)
        {
            Disk.Guard(Name, work);
        }
    });
}
