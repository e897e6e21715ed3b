using System.Globalization;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>The names of TIFF files that hold one slice each, and the numbers in them.</summary>
internal static class SliceNames
{
    /// <summary>In natural order: 2 before 10. Hidden files, such as the ._ files that macOS leaves, are skipped.</summary>
    public static string[] In(string folder) =>
    [
        .. Directory.EnumerateFiles(folder, "*", new EnumerationOptions())
            .Where(path => Spelling.Fold(Path.GetExtension(path)) is ".tif" or ".tiff")
            .OrderBy(SortKey, StringComparer.Ordinal),
    ];

    /// <summary>The files beside this one whose names differ from its own in one number alone.</summary>
    public static string[] Siblings(string path) =>
        Array.FindAll(In(Path.GetDirectoryName(Path.GetFullPath(path))!), other => Step(path, other) is not (null or 0));

    public static string SortKey(string path) =>
        string.Concat(Runs(path).Select(run => char.IsAsciiDigit(run[0]) ? run.PadLeft(32, '0') : run));

    /// <summary>By how much one number rises from name to name; null if they differ in anything else.</summary>
    public static long? Step(string earlier, string later)
    {
        List<string> a = Runs(earlier);
        List<string> b = Runs(later);
        return a.Count == b.Count && a.Zip(b).Where(pair => pair.First != pair.Second).ToArray() is [var (from, to)]
            && long.TryParse(from, NumberStyles.None, CultureInfo.InvariantCulture, out long low)
            && long.TryParse(to, NumberStyles.None, CultureInfo.InvariantCulture, out long high) ? high - low : null;
    }

    /// <summary>The name in runs of digits and runs of all else.</summary>
    private static List<string> Runs(string path)
    {
        string name = Spelling.Fold(Path.GetFileNameWithoutExtension(path));
        var runs = new List<string>();
        for (int start = 0, end = 1; start < name.Length; end++)
        {
            if (end == name.Length || char.IsAsciiDigit(name[end]) != char.IsAsciiDigit(name[start]))
            {
                runs.Add(name[start..end]);
                start = end;
            }
        }

        return runs;
    }
}
