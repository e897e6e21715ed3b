using System.Globalization;
using Msmfe.Geometry;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields;

/// <summary>A folder with one TIFF file for each slice, in natural order: 2 before 10. A rank reads only its own.</summary>
internal sealed class TiffFolder : IArrayFile
{
    private readonly string[] _files;
    private readonly TiffPage _page;

    public TiffFolder(string folder)
    {
        // Hidden files, such as the ._ twins that macOS leaves, are skipped.
        _files = [.. Directory.EnumerateFiles(folder, "*", new EnumerationOptions())
            .Where(path => Spelling.Fold(Path.GetExtension(path)) is ".tif" or ".tiff")
            .OrderBy(SortKey, StringComparer.Ordinal)];
        if (_files.Length == 0)
        {
            throw new FieldFault($"this folder holds no .tif or .tiff file. Name the folder of the slices, or a file.");
        }

        CheckNumbering();
        _page = InSlice(0, slice => slice.Page);
        Shape = [_files.Length, _page.Height, _page.Width];
    }

    public long[] Shape { get; }

    public void Read(Index3 extent, CellBox box, double[] values)
    {
        var plane = new CellBox(box.Start with { Z = 0 }, box.End with { Z = 1 });
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            InSlice(k, slice =>
            {
                if (slice.Page != _page)
                {
                    throw new FieldFault(
                        $"it differs from the first in size or type. Keep only slices, all alike, in the folder.");
                }

                slice.Read(extent with { Z = 1 }, plane, values.AsSpan((k - box.Start.Z) * (int)plane.Count));
                return values;
            });
        }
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

    private static string SortKey(string path) =>
        string.Concat(Runs(path).Select(run => char.IsAsciiDigit(run[0]) ? run.PadLeft(32, '0') : run));

    /// <summary>By how much one number rises from name to name; null if they differ in anything else.</summary>
    private static long? Step(string earlier, string later)
    {
        (List<string> a, List<string> b) = (Runs(earlier), Runs(later));
        return a.Count == b.Count && a.Zip(b).Where(pair => pair.First != pair.Second).ToArray() is [var (from, to)]
            && long.TryParse(from, NumberStyles.None, CultureInfo.InvariantCulture, out long low)
            && long.TryParse(to, NumberStyles.None, CultureInfo.InvariantCulture, out long high) ? high - low : null;
    }

    /// <summary>A lost slice, or a stray copy among numbered ones, would silently shift all that follow.</summary>
    private void CheckNumbering()
    {
        long?[] steps = [.. _files.Zip(_files.Skip(1), Step)];
        long? usual = steps.Where(step => step > 0).Min();
        bool isNumbered = 2 * steps.Count(step => step is not null) > steps.Length;
        for (int n = 0; n < steps.Length; n++)
        {
            if ((isNumbered && steps[n] != usual) || SortKey(_files[n]) == SortKey(_files[n + 1]))
            {
                string pair = $"{NameOf(n)} and {NameOf(n + 1)}";
                throw new FieldFault(
                    $"the numbering breaks between {pair}. Restore what is missing, remove what is no slice, or renumber.");
            }
        }
    }

    private string NameOf(int k) => Spelling.Quote(Path.GetFileName(_files[k]));

    private T InSlice<T>(int k, Func<TiffStack, T> read)
    {
        try
        {
            var slice = new TiffStack(_files[k], isSlice: true);
            return slice.Shape.Length == 2
                ? read(slice)
                : throw new FieldFault($"it has several pages. Name this file in place of its folder.");
        }
        catch (FieldFault fault)
        {
            throw new FieldFault($"slice {NameOf(k)}: {fault.Message}");
        }
    }
}
