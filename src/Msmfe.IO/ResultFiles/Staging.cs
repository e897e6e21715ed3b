using System.Text;
using Microsoft.Win32.SafeHandles;
using Msmfe.Core.Parallel;

namespace Msmfe.IO.ResultFiles;

/// <summary>Takes the files of one <see cref="OutputFolder.Stage"/>. Its methods are collective.</summary>
internal sealed class Staging(ICommunicator world, OutputFolder folder, Changeover changeover) : IDisposable
{
    private readonly Dictionary<string, string> _resultOfPieces = [];

    // Null unless this rank's files are flushed together.
    private SafeFileHandle? _fileSystem;

    public ICommunicator World => world;

    internal Changeover Changeover => changeover;

    /// <summary>Rank 0 writes the file.</summary>
    public void Write(string name, Action<FileStream> write) => OnEachRank(() =>
    {
        if (world.Rank == 0)
        {
            WriteOwn(name, write);
        }
    });

    /// <summary>This rank writes the file. Not collective.</summary>
    public void WriteOwn(string name, Action<FileStream> write) => Disk.Write(PathOf(name), write, flushes: _fileSystem is null);

    /// <summary>For many small files: those that this rank writes from now on get one flush for all. Not collective.</summary>
    public void FlushTogether() => _fileSystem ??= OperatingSystem.IsLinux() ? Posix.OpenFolder(changeover.NewFiles) : null;

    /// <summary>Rank 0 makes the text, and writes it as UTF-8.</summary>
    public void WriteText(string name, Func<string> text) => Write(name, file => file.Write(Encoding.UTF8.GetBytes(text())));

    /// <summary>Makes a folder for the pieces that the file <paramref name="result"/> lists, and returns its name.</summary>
    public string NewPieceFolder(string result)
    {
        string name = "";
        OnEachRank(() =>
        {
            if (world.Rank == 0)
            {
                int number = 0;
                do
                {
                    name = FormattableString.Invariant($"{Path.GetFileNameWithoutExtension(result)}-{++number}");
                }
                while (Path.Exists(Path.Combine(folder.FullPath, name)));
                Directory.CreateDirectory(PathOf(name));
            }
        });
        name = world.BroadcastText(name, 0);
        _resultOfPieces[name] = result;
        return name;
    }

    /// <summary>Runs file work that does not communicate. If it fails on one rank, it fails on all.</summary>
    public void OnEachRank(Action work) => world.Together(() => Disk.Guard(folder.Name, work));

    /// <summary>Where to write a file that is to appear under <paramref name="name"/>. Not collective.</summary>
    public string PathOf(string name) => Path.Combine(changeover.NewFiles, name);

    /// <summary>Where to keep a file that all ranks can read and that will not be published. Not collective.</summary>
    public string ScratchPath(string name) => Path.Combine(changeover.Scratch, name);

    /// <summary>Removes what was not published. Not collective.</summary>
    public void Dispose()
    {
        _fileSystem?.Dispose();
        if (world.Rank == 0)
        {
            Disk.BestEffort(changeover.Settle);
        }
    }

    /// <summary>Returns once all the files are on the disk.</summary>
    internal void Flush() => OnEachRank(() =>
    {
        using SafeFileHandle? fileSystem = _fileSystem;
        _fileSystem = null;
        if (fileSystem is not null)
        {
            Posix.SyncAll(fileSystem);
        }
    });

    /// <summary>All that was written. Not collective.</summary>
    internal List<OwnFile> Written()
    {
        var files = new List<OwnFile>();
        foreach (string path in Directory.GetFiles(changeover.NewFiles, "*", SearchOption.AllDirectories))
        {
            string name = Path.GetRelativePath(changeover.NewFiles, path).Replace('\\', '/');
            files.Add(OwnFile.Describe(changeover.NewFiles, name, _resultOfPieces.GetValueOrDefault(name.Split('/')[0], name)));
        }

        return files;
    }
}
