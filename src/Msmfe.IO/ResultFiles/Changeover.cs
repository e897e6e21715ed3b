namespace Msmfe.IO.ResultFiles;

/// <summary>
/// Replaces several files of a folder in one indivisible step, so that whenever the process dies the folder shows all the
/// old files or all the new ones. Each name first becomes a symbolic link to <c>current/NAME</c>, where <c>current</c> is
/// a link to the old files. Turning that one link to the new files is the commit. Then plain files replace the links.
/// Where the file system has no links, the files are renamed one by one, and the next run completes what was cut short.
/// </summary>
/// <param name="folder">The output folder.</param>
/// <param name="work">This changeover's own folder, within the output folder's <see cref="Bookkeeping"/>.</param>
internal sealed class Changeover(string folder, string work)
{
    public const string Bookkeeping = ".msmfe";

    /// <summary>Called after each change to the output folder.</summary>
    public Action? Stepped { get; init; }

    public bool UsesLinks { get; init; } = !OperatingSystem.IsWindows();

    /// <summary>Where the new files are written.</summary>
    public string NewFiles => Path.Combine(work, "new");

    public string Scratch => Path.Combine(work, "scratch");

    private string OldFiles => Path.Combine(work, "old");

    private string Current => Path.Combine(work, "current");

    private string CommitMark => Path.Combine(work, "committed");

    private string ListBefore => Path.Combine(work, "before");

    // Its presence says that the output folder may have been touched.
    private string ListAfter => Path.Combine(work, "after");

    private string NextManifest => Path.Combine(work, "manifest");

    /// <summary>The list of the files in a folder that are ours.</summary>
    public static string ManifestOf(string folder) => Path.Combine(folder, Bookkeeping, "manifest");

    /// <summary>Puts <paramref name="written"/> in the place of the named results. <see cref="Settle"/> must follow.</summary>
    public void Commit(IReadOnlyList<string> results, List<OwnFile> written)
    {
        List<OwnFile> before = OwnFile.ReadList(ManifestOf(folder));
        HashSet<string> replaced = [.. results];
        List<OwnFile> after = [.. before.FindAll(file => !replaced.Contains(file.Result)), .. written];
        OwnFile.WriteList(ListBefore, before);
        OwnFile.WriteList(NextManifest, after);
        OwnFile.WriteList(ListAfter + ".part", after);
        Step(() => File.Move(ListAfter + ".part", ListAfter));

        // Folders of pieces have fresh names, and mean nothing until the file that lists them appears.
        foreach (string pieces in Directory.GetDirectories(NewFiles))
        {
            Step(() => Directory.Move(pieces, Path.Combine(folder, Path.GetFileName(pieces))));
        }

        if (!TryLinkToOldFiles())
        {
            Step(() => File.WriteAllBytes(CommitMark, []));
            return;
        }

        string link = Path.Combine(work, "link");
        foreach (string name in results)
        {
            string path = Path.Combine(folder, name);
            if (File.Exists(path))
            {
                File.CreateSymbolicLink(link, LinkTarget(name));
                Step(() => File.Replace(link, path, Path.Combine(OldFiles, name)));
            }
            else if (File.Exists(Path.Combine(NewFiles, name)))
            {
                Step(() => File.CreateSymbolicLink(path, LinkTarget(name)));
            }
        }

        File.CreateSymbolicLink(link, "new");
        Step(() => File.Replace(link, Current, null));
    }

    /// <summary>Completes the changeover if it was committed, and else undoes it. May itself be cut short and repeated.</summary>
    public void Settle()
    {
        if (File.Exists(ListAfter))
        {
            bool committed = File.Exists(CommitMark) || new FileInfo(Current).LinkTarget == "new";
            List<OwnFile> before = OwnFile.ReadList(ListBefore), after = OwnFile.ReadList(ListAfter);
            foreach (OwnFile file in (List<OwnFile>)[.. before, .. after])
            {
                if (!file.IsPiece)
                {
                    PutInPlace(file, committed);
                }
            }

            Remove(committed ? before : after, except: committed ? after : before);
            if (committed && File.Exists(NextManifest))
            {
                Step(() => File.Move(NextManifest, ManifestOf(folder), overwrite: true));
            }

            Step(() => File.Delete(ListAfter));
        }

        if (Directory.Exists(work))
        {
            Directory.Delete(work, recursive: true);
        }
    }

    private bool TryLinkToOldFiles()
    {
        Directory.CreateDirectory(OldFiles);
        try
        {
            return UsesLinks && File.CreateSymbolicLink(Current, "old").LinkTarget is not null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void PutInPlace(OwnFile file, bool committed)
    {
        string path = Path.Combine(folder, file.Name);
        string source = Path.Combine(committed ? NewFiles : OldFiles, file.Name);
        bool linked = new FileInfo(path).LinkTarget == LinkTarget(file.Name);
        if (File.Exists(source) && (linked || (committed && (!Path.Exists(path) || file.IsIntactIn(folder)))))
        {
            Step(() => File.Move(source, path, overwrite: true));
        }
        else if (linked)
        {
            Step(() => File.Delete(path));
        }
    }

    private void Remove(List<OwnFile> files, List<OwnFile> except)
    {
        var kept = new HashSet<string>(except.ConvertAll(file => file.Name));
        var pieceFolders = new HashSet<string>();
        foreach (OwnFile file in files.FindAll(file => !kept.Contains(file.Name)))
        {
            string path = Path.Combine(folder, file.Name);
            if (file.IsIntactIn(folder))
            {
                Step(() => File.Delete(path));
            }

            if (file.IsPiece)
            {
                pieceFolders.Add(Path.GetDirectoryName(path)!);
            }
        }

        foreach (string pieces in pieceFolders)
        {
            if (Directory.Exists(pieces) && Directory.GetFileSystemEntries(pieces).Length == 0)
            {
                Step(() => Directory.Delete(pieces));
            }
        }
    }

    private string LinkTarget(string name) => $"{Bookkeeping}/{Path.GetFileName(work)}/current/{name}";

    private void Step(Action change)
    {
        change();
        Stepped?.Invoke();
    }
}
