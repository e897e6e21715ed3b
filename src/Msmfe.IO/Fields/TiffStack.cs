using System.Globalization;
using System.Text;
using BitMiracle.LibTiff.Classic;
using Msmfe.Geometry;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields;

/// <summary>A TIFF file with one page for each slice.</summary>
internal sealed class TiffStack : IArrayFile
{
    private readonly string _path;
    private readonly List<long> _directories = [];

    // ImageJ's large stacks have one directory, and all slices follow the first without gaps.
    private readonly RawFile? _packed;

    /// <param name="isSlice">Whether the file is one of a folder's. Its description may then be that of the whole stack.</param>
    public TiffStack(string path, bool isSlice = false)
    {
        using FileStream stream = File.OpenRead(path);
        var first = new TiffDirectory(stream);
        (_path, Page) = (path, TiffPage.Of(first));
        FindPages(stream, first);
        long described = isSlice ? 1 : StatedSlices(Encoding.Latin1.GetString(first.Content(TiffTag.IMAGEDESCRIPTION)));
        long slices = Math.Max(described, _directories.Count);
        Shape = slices == 1 ? [Page.Height, Page.Width] : [slices, Page.Height, Page.Width];
        ArrayShape.Essential(Shape);
        if (slices > _directories.Count)
        {
            SampleType type = Page.TypeIn(first.IsBigEndian);
            long start = first.Number(TiffTag.STRIPOFFSETS, 0);
            _packed = _directories.Count == 1 && TiffPage.IsPlain(first) && type.IsSupported
                && start > 0 && start + slices * Page.Height * Page.Width * type.Bytes <= stream.Length
                ? new RawFile(path, type, start)
                : throw new FieldFault(
                    $"its description promises {slices} slices, and they are not all there. Copy or save it again.");
        }
    }

    public TiffPage Page { get; }

    public long[] Shape { get; }

    void IArrayFile.Read(Index3 extent, CellBox box, double[] values) => Read(extent, box, values);

    public void Read(Index3 extent, CellBox box, Span<double> values)
    {
        if (_packed is not null)
        {
            _packed.Read(extent, box, values);
            return;
        }

        using FileStream stream = File.OpenRead(_path);
        int area = box.Size.X * box.Size.Y;
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            Page.Read(new TiffDirectory(stream, _directories[k]), box, values.Slice((k - box.Start.Z) * area, area));
        }
    }

    /// <summary>The slices that ImageJ, OME or tifffile describe. Refuses hyperstacks.</summary>
    private static long StatedSlices(string description)
    {
        long Stated(string key) => description.Split(key, 2) is [_, string rest] ? LeadingNumber(rest) : 1;
        bool isImageJ = description.StartsWith("ImageJ=", StringComparison.Ordinal);
        bool isOme = description.Contains("<OME", StringComparison.Ordinal);
        long[] along = isImageJ ? [Stated("\nchannels="), Stated("\nslices="), Stated("\nframes=")]
            : isOme ? [Stated(" SizeC=\""), Stated(" SizeZ=\""), Stated(" SizeT=\"")]
            : description.Split("\"shape\": [", 2) is [['{', ..], string shape]
                ? [1, .. shape.Split(']')[0].Split(", ").Select(LeadingNumber).Where(length => length > 1).SkipLast(2)]
            : [1];
        return along.Count(length => length > 1) > 1
            ? throw new FieldFault($"it is a hyperstack, with channels or times beside its slices. Save one channel at one time.")
            : Math.Max(along.Max(), isImageJ ? Stated("\nimages=") : 1);
    }

    private static long LeadingNumber(string text) =>
        long.TryParse(string.Concat(text.TakeWhile(char.IsAsciiDigit)), CultureInfo.InvariantCulture, out long number)
            ? number
            : 1;

    private void FindPages(Stream stream, TiffDirectory page)
    {
        _directories.Add(page.Offset);
        for (var seen = new HashSet<long> { page.Offset }; page.Next != 0;)
        {
            page = seen.Add(page.Next) && seen.Count <= InputLimits.CellsAlongAxis
                ? new TiffDirectory(stream, page.Next)
                : throw TiffDirectory.Damaged();

            // Thumbnails and masks are no slices.
            if (((FileType)page.Number(TiffTag.SUBFILETYPE, 0) & (FileType.REDUCEDIMAGE | FileType.MASK)) == 0)
            {
                _directories.Add(TiffPage.Of(page) == Page ? page.Offset
                    : throw new FieldFault($"page {seen.Count} differs from the first in size or type. Save all slices alike."));
            }
        }
    }
}
