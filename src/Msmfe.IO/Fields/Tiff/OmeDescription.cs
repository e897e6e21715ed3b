using System.Xml;
using System.Xml.Linq;
using Msmfe.Core.Parallel;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>The XML of an OME-TIFF file, which may describe several images, and images that span several files.</summary>
/// <param name="IsLegible">False if the XML is damaged, or only points to another file that has it.</param>
/// <param name="SpansFiles">Whether the first image with pages in this file also has some in others.</param>
/// <param name="Runs">Which of this file's pages hold which of that image's slices.</param>
internal sealed record OmeDescription(bool IsLegible, bool SpansFiles, IReadOnlyList<OmeDescription.Run> Runs)
{
    private static TiffDescription Illegible => new() { Ome = new OmeDescription(false, false, []) };

    public static TiffDescription Read(string xml, string fileName)
    {
        if (Parse(xml) is not { } root)
        {
            return Illegible;
        }

        // A file that was renamed still knows itself by its UUID, or by being the only one that is mentioned.
        bool isAlone = Named(root.Descendants(), "TiffData").Select(data => FileOf(data)?.Value).Distinct().Count() <= 1;
        string? ownId = root.Attribute("UUID")?.Value;
        bool IsHere(XElement data) => isAlone || FileOf(data) is not { } file
            || (ownId is not null ? file.Value.Trim() == ownId : file.Attribute("FileName")?.Value == fileName);

        XElement[] all = [.. Named(root.Descendants(), "Pixels")];
        XElement? here = Array.Find(all, pixels => Named(pixels.Elements(), "TiffData").Any(IsHere));
        if ((here ?? all.FirstOrDefault()) is not { } image)
        {
            return Illegible;
        }

        XElement[] parts = [.. Named(image.Elements(), "TiffData")];
        long slices = TiffDescription.Count(image.Attribute("SizeZ")?.Value);
        long channels = TiffDescription.Count(image.Attribute("SizeC")?.Value);
        long times = TiffDescription.Count(image.Attribute("SizeT")?.Value);
        return new TiffDescription
        {
            Slices = slices,
            Channels = channels,
            Times = times,
            Pages = Math.Max(slices, Math.Max(channels, times)),
            IsLabelDeliberate = times > 1,
            Ome = new OmeDescription(true, !parts.All(IsHere), [.. parts.Select(data => RunOf(data, slices))]),
        };
    }

    /// <summary>The page of each slice, for a file with one page a slice; null if they do not pair off.</summary>
    public int[]? PagesOfSlices(int count)
    {
        int[] pages = [.. Enumerable.Range(0, count)];
        foreach (Run run in Runs)
        {
            if (run.FirstSlice < 0 || run.FirstPage < 0 || Math.Max(run.FirstSlice, run.FirstPage) >= count)
            {
                return null;
            }

            for (int n = 0; n < run.Length && Math.Max(run.FirstSlice, run.FirstPage) + n < count; n++)
            {
                pages[run.FirstSlice + n] = (int)run.FirstPage + n;
            }
        }

        return pages.Distinct().Count() == count ? pages : null;
    }

    // Without a count, an element that names its page means that one alone, and any other means all.
    private static Run RunOf(XElement data, long slices)
    {
        long? Number(string name) => int.TryParse(data.Attribute(name)?.Value, out int number) ? number : null;
        long length = Number("PlaneCount") ?? Number("NumPlanes") ?? (Number("IFD") is null ? slices : 1);
        return new Run(Number("FirstZ") ?? 0, Number("IFD") ?? 0, length);
    }

    private static XElement? FileOf(XElement data) => Named(data.Elements(), "UUID").FirstOrDefault();

    // Each release of the schema has a namespace of its own.
    private static IEnumerable<XElement> Named(IEnumerable<XElement> elements, string name) =>
        elements.Where(element => element.Name.LocalName == name);

    private static XElement? Parse(string xml)
    {
        try
        {
            var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, CheckCharacters = false };
            using var reader = XmlReader.Create(new StringReader(xml.TrimStart('\uFEFF').Trim()), settings);
            return XDocument.Load(reader).Root;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    public readonly record struct Run(long FirstSlice, long FirstPage, long Length);
}
