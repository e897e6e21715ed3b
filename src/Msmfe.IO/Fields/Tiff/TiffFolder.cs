using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>A folder with one TIFF file for each slice, in natural order: 2 before 10. A rank reads only its own.</summary>
internal sealed class TiffFolder : IArrayFile
{
    private readonly string[] _files;
    private readonly TiffPage _page;
    private readonly FieldSource _source;

    public TiffFolder(FieldSource source)
    {
        _source = source;
        _files = SliceNames.In(source.Path);
        if (_files.Length == 0)
        {
            throw new FieldFault($"this folder holds no .tif or .tiff file. Name the folder of the slices, or a file.");
        }

        CheckNumbering();
        _page = InSlice(0, slice => slice.Page);
        Shape = [_files.Length, _page.Height, _page.Width];
        Warnings = InSlice(0, slice => slice.Warnings);
    }

    public long[] Shape { get; }

    public IEnumerable<string> Warnings { get; }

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

    /// <summary>A lost slice, or a stray copy among numbered ones, would silently shift all that follow.</summary>
    private void CheckNumbering()
    {
        long?[] steps = [.. _files.Zip(_files.Skip(1), SliceNames.Step)];
        long? usual = steps.Where(step => step > 0).Min();
        bool isNumbered = 2 * steps.Count(step => step is not null) > steps.Length;
        for (int n = 0; n < steps.Length; n++)
        {
            if ((isNumbered && steps[n] != usual) || SliceNames.SortKey(_files[n]) == SliceNames.SortKey(_files[n + 1]))
            {
                string pair = $"{NameOf(n)} and {NameOf(n + 1)}";
                throw new FieldFault(
                    $"the numbering breaks between {pair}. Restore what is missing, remove other files, or renumber.");
            }
        }
    }

    private string NameOf(int k) => Spelling.Quote(Path.GetFileName(_files[k]));

    private T InSlice<T>(int k, Func<TiffStack, T> read)
    {
        try
        {
            var slice = new TiffStack(_source with { Path = _files[k] }, isSlice: true);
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
