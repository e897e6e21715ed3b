using BitMiracle.LibTiff.Classic;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>A TIFF file with one page for each slice.</summary>
internal sealed class TiffStack : IArrayFile
{
    private readonly string _path;
    private readonly List<long> _directories = [];
    private readonly List<string> _warnings = [];

    // Null unless the user asks for it.
    private readonly Calibration? _calibration;

    // ImageJ's large stacks have one directory, and all slices follow the first without gaps.
    private readonly RawFile? _packed;

    /// <param name="isSlice">Whether the file is one of a folder's. Its description may then be that of the whole stack.</param>
    public TiffStack(FieldSource source, bool isSlice = false)
    {
        _path = source.Path;
        using FileStream stream = File.OpenRead(_path);
        var first = new TiffDirectory(stream);
        Page = TiffPage.Of(first);
        FindPages(stream, first);
        var description = TiffDescription.Of(first, _path);
        if (!source.PagesAreSlices && (!isSlice || description.Ome is not null))
        {
            CheckIsOneStack(description, isSlice);
        }

        long slices = isSlice || (source.PagesAreSlices && description.Ome is not null)
            ? _directories.Count
            : Math.Max(description.Pages, _directories.Count);
        Shape = slices == 1 ? [Page.Height, Page.Width] : [slices, Page.Height, Page.Width];
        ArrayShape.Essential(Shape);
        if (slices > _directories.Count)
        {
            _packed = (description.Ome is null ? Packed(first, slices, stream.Length) : null) ?? throw new FieldFault(
                $"its description promises {slices} slices, and they are not all there. Copy or save it again.");
        }
        else if (slices > 1 && !source.PagesAreSlices && description is { Ome: { } ome, Slices: > 1 })
        {
            int[] pages = ome.PagesOfSlices(_directories.Count) ?? throw new FieldFault(
                $"its OME description does not give each slice a page of its own. Save it again. {TiffDescription.SlicesAdvice}");
            _directories = [.. pages.Select(page => _directories[page])];
        }

        if (slices == 1 && !isSlice && source.Axes is not { Length: 2 })
        {
            WarnOfSingleSlice();
        }

        _calibration = source.Calibrate == true ? description.Calibration : null;
        if (source.Calibrate is null && description.Calibration is { } unapplied)
        {
            _warnings.Add(unapplied.Warning);
        }
    }

    public IEnumerable<string> Warnings => _warnings;

    public TiffPage Page { get; }

    public long[] Shape { get; }

    void IArrayFile.Read(Index3 extent, CellBox box, double[] values) => Read(extent, box, values);

    public void Read(Index3 extent, CellBox box, Span<double> values)
    {
        if (_packed is not null)
        {
            _packed.Read(extent, box, values);
        }
        else
        {
            using FileStream stream = File.OpenRead(_path);
            int area = box.Size.X * box.Size.Y;
            for (int k = box.Start.Z; k < box.End.Z; k++)
            {
                Page.Read(new TiffDirectory(stream, _directories[k]), box, values.Slice((k - box.Start.Z) * area, area));
            }
        }

        _calibration?.Apply(values[..(int)box.Count]);
    }

    /// <summary>Refuses pages that are described as anything but the slices of one image, and warns of unclear ones.</summary>
    private void CheckIsOneStack(TiffDescription description, bool isSlice)
    {
        const string Advice = TiffDescription.SlicesAdvice;
        if (description.IsHyperstack)
        {
            throw new FieldFault($"it is a hyperstack, with channels or times beside its slices. Save one channel at one time.");
        }

        if (description.IsClearlyNotAStack)
        {
            throw new FieldFault($"it is described as {description.OtherThanSlices}, not as slices. Save one of them. {Advice}");
        }

        if (description.OtherThanSlices is { } label)
        {
            _warnings.Add($"it is described as {label}, but they are read as slices along z. {Advice}");
        }

        if (isSlice)
        {
            return;
        }

        if (description.Ome is { SpansFiles: true })
        {
            const string Join = "Name their folder if each is one slice, or save them as one file.";
            throw new FieldFault($"it is one part of an OME image in several files. {Join}");
        }

        bool statesPages = description.Pages > 1 || description.Ome is { IsLegible: true };
        if (statesPages && _directories.Count > description.Pages)
        {
            string counts = FormattableString.Invariant($"the first has {description.Pages} of its {_directories.Count} pages");
            throw new FieldFault($"it holds several images: {counts}. Save one image alone. {Advice}");
        }

        if (description.Ome is { IsLegible: false })
        {
            _warnings.Add($"its OME description is damaged or in another file, so its pages may not be slices. {Advice}");
        }
    }

    /// <summary>Null if what follows the first slice cannot be the others.</summary>
    private RawFile? Packed(TiffDirectory first, long slices, long fileBytes)
    {
        SampleType type = Page.TypeIn(first.IsBigEndian);
        long start = first.Number(TiffTag.STRIPOFFSETS, 0);
        long end = start + slices * Page.Height * Page.Width * type.Bytes;
        bool isPlain = _directories.Count == 1 && TiffPage.IsPlain(first) && type.IsSupported;
        return isPlain && start > 0 && end <= fileBytes && !first.LiesIn(start, end) ? new RawFile(_path, type, start) : null;
    }

    private void WarnOfSingleSlice()
    {
        if (SliceNames.Siblings(_path) is [string next, ..] siblings && IsAlike(next))
        {
            _warnings.Add(FormattableString.Invariant($"it is one of {siblings.Length + 1} numbered files, ")
                + $"with {Spelling.Quote(Path.GetFileName(next))}, but only this one slice is read. "
                + "Name their folder to read the stack, or add axes = \"yx\" if one slice is meant.");
        }
    }

    private bool IsAlike(string otherPath)
    {
        try
        {
            using FileStream stream = File.OpenRead(otherPath);
            return TiffPage.Of(new TiffDirectory(stream)) == Page;
        }
        catch (Exception fault) when (fault is FieldFault or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void FindPages(Stream stream, TiffDirectory page)
    {
        _directories.Add(page.Offset);
        var seen = new HashSet<long> { page.Offset };
        while (page.Next != 0)
        {
            page = seen.Add(page.Next) && seen.Count <= InputLimits.CellsAlongAxis
                ? new TiffDirectory(stream, page.Next)
                : throw TiffDirectory.Damaged();

            // Thumbnails and masks are not slices.
            if (((FileType)page.Number(TiffTag.SUBFILETYPE, 0) & (FileType.REDUCEDIMAGE | FileType.MASK)) == 0)
            {
                _directories.Add(TiffPage.Of(page) == Page ? page.Offset
                    : throw new FieldFault($"page {seen.Count} differs from the first in size or type. Save all slices alike."));
            }
        }
    }
}
