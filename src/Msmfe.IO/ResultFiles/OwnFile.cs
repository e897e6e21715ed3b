using System.Globalization;
using System.Text;

namespace Msmfe.IO.ResultFiles;

/// <summary>A file that msmfe wrote into an output folder, and so may replace or remove while it is unchanged.</summary>
/// <param name="Name">The path within the folder, with '/' between its parts.</param>
/// <param name="Result">The result that it is part of: its own name or, for a piece, that of the file which lists it.</param>
/// <param name="Stamp">Length and checksum. Unlike a date, they survive a copy of the folder.</param>
internal sealed record OwnFile(string Name, string Result, string Stamp)
{
    private const int CheckedWhole = 1 << 20;
    private const int CheckedOfLargeFile = 1 << 12;

    public bool IsPiece => Name != Result;

    public static OwnFile Describe(string folder, string name, string result) =>
        new(name, result, StampOf(Path.Combine(folder, name)));

    /// <summary>A missing list is empty. Lines that name a path outside the folder are ignored.</summary>
    public static List<OwnFile> ReadList(string path)
    {
        var files = new List<OwnFile>();
        foreach (string line in File.Exists(path) ? File.ReadAllLines(path) : [])
        {
            if (line.Split('\t') is [string name, string result, string stamp]
                && !Path.IsPathRooted(name) && !name.Contains("..", StringComparison.Ordinal))
            {
                files.Add(new OwnFile(name, result, stamp));
            }
        }

        return files;
    }

    public static void WriteList(string path, List<OwnFile> files) => Disk.Write(path, stream =>
    {
        foreach (OwnFile file in files)
        {
            stream.Write(Encoding.UTF8.GetBytes($"{file.Name}\t{file.Result}\t{file.Stamp}\n"));
        }
    });

    public bool IsIntactIn(string folder)
    {
        var file = new FileInfo(Path.Combine(folder, Name));
        return file is { Exists: true, LinkTarget: null } && StampOf(file.FullName) == Stamp;
    }

    private static string StampOf(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        byte[] start = new byte[file.Length <= CheckedWhole ? file.Length : CheckedOfLargeFile];
        file.ReadExactly(start);
        return string.Create(CultureInfo.InvariantCulture, $"{file.Length}:{Checksum.Of(start):x8}");
    }
}
