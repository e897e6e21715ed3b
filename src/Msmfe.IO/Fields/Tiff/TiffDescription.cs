using System.Globalization;
using System.Text;
using BitMiracle.LibTiff.Classic;
using Msmfe.Core.Parallel;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>What ImageJ, OME or tifffile say of a file's pages, in the description of the first.</summary>
internal sealed record TiffDescription
{
    public const string SlicesAdvice = "If the pages are slices after all, add pages = \"slices\".";

    // tifffile labels the slices of any stack as channels unless it is told otherwise. Real images seldom have more than these.
    private const int MostRealChannels = 4;

    private const int MostBytes = 1 << 26;

    public long Slices { get; init; } = 1;

    public long Channels { get; init; } = 1;

    public long Times { get; init; } = 1;

    /// <summary>The pages in all; one if that is not stated.</summary>
    public long Pages { get; init; } = 1;

    /// <summary>Whether the label "channels" or "times" was chosen, and not just put on slices by habit.</summary>
    public bool IsLabelDeliberate { get; init; }

    public OmeDescription? Ome { get; init; }

    public Calibration? Calibration { get; init; }

    /// <summary>As "3 channels", if the pages are not called slices.</summary>
    public string? OtherThanSlices =>
        Channels > 1 ? FormattableString.Invariant($"{Channels} channels")
        : Times > 1 ? FormattableString.Invariant($"{Times} times")
        : null;

    public bool IsHyperstack => new[] { Slices, Channels, Times }.Count(length => length > 1) > 1;

    public bool IsClearlyNotAStack =>
        OtherThanSlices is not null && (IsLabelDeliberate || Channels is > 1 and <= MostRealChannels);

    public static TiffDescription Of(TiffDirectory first, string path)
    {
        string text = Encoding.UTF8.GetString(first.Content(TiffTag.IMAGEDESCRIPTION, MostBytes)).TrimEnd('\0');
        return text.StartsWith("ImageJ=", StringComparison.Ordinal) ? OfImageJ(text, TiffPage.Of(first))
            : text.Contains("<OME", StringComparison.Ordinal) || text.Contains(":OME ", StringComparison.Ordinal)
                ? OmeDescription.Read(text, Path.GetFileName(path))
            : text.Split("\"shape\": [", 2) is [['{', ..], string rest] ? OfTifffile(text, rest.Split(']')[0].Split(", "))
            : new TiffDescription();
    }

    public static long Count(string? text) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long number) ? Math.Max(number, 1) : 1;

    private static TiffDescription OfImageJ(string text, TiffPage page)
    {
        string? Stated(string key) => text.Split($"\n{key}=", 2) is [_, string rest] ? rest.Split('\n')[0].Trim() : null;
        string[] counts = ["images", "slices", "channels", "frames"];
        return new TiffDescription
        {
            Slices = Count(Stated("slices")),
            Channels = Count(Stated("channels")),
            Times = Count(Stated("frames")),
            Pages = counts.Max(key => Count(Stated(key))),
            IsLabelDeliberate = Stated("mode") is "composite" or "color",
            Calibration = ImageJCalibration.Of(Stated, page),
        };
    }

    /// <summary>JSON such as {"shape": [3, 5, 11], "axes": "ZYX"}, which has the axes only if the writer named them.</summary>
    private static TiffDescription OfTifffile(string text, string[] shape)
    {
        string axes = text.Split("\"axes\": \"", 2) is [_, string rest] ? rest.Split('"')[0] : "";
        (long Length, char Axis)[] stacked =
            [.. shape.Select(Count).Zip(axes.PadRight(shape.Length)).Where(index => index.First > 1).SkipLast(2)];
        long pages = stacked.Select(index => index.Length).DefaultIfEmpty(1).Max();
        return stacked switch
        {
            [_, _, ..] => new TiffDescription { Slices = stacked[0].Length, Channels = stacked[1].Length },
            [(_, 'C')] => new TiffDescription { Channels = pages, Pages = pages, IsLabelDeliberate = true },
            [(_, 'T')] => new TiffDescription { Times = pages, Pages = pages, IsLabelDeliberate = true },
            _ => new TiffDescription { Slices = pages, Pages = pages },
        };
    }
}
