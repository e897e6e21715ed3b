using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Fields.Eclipse;
using Msmfe.IO.Fields.Hdf5;
using Msmfe.IO.Fields.Numpy;
using Msmfe.IO.Fields.Tiff;
using Msmfe.IO.Text;
using static Msmfe.IO.Fields.FileSignature;

namespace Msmfe.IO.Fields;

/// <summary>Every file format that we read or recognize. To add one, implement <see cref="IArrayFile"/> and add a row.</summary>
internal static class FormatTable
{
    /// <summary>
    /// The first row with a matching signature wins, so a special case precedes the general one (.npz before zip), and an
    /// archive precedes what it may contain (tar before HDF5). Messages list the readable formats in this order.
    /// </summary>
    public static IReadOnlyList<FileFormat> All { get; } =
    [
        Compressed("gzip", "gunzip", At(0, "\u001F\u008B\u0008")),
        Compressed("bzip2", "bunzip2", At(0, "BZh").And(At(4, "1AY&SY"))),
        Compressed("xz", "unxz", At(0, "\u00FD7zXZ\0")),
        Compressed("Zstandard", "unzstd", At(0, "(\u00B5/\u00FD")),
        Compressed("7-Zip", "7z x", At(0, "7z\u00BC\u00AF")),
        Unreadable("a tar archive", "Unpack it with tar xf, and name the file that results.", At(257, "ustar")),
        new ReadableFormat("raw", "raw values")
        {
            Extensions = [".raw"],
            Signatures = [],
            Keys = ["axes", "type", "offset", "byte_order"],
            ImpliedBy = ("type", Priority: 2),
            Open = source => new RawFile(source.Path, source.Type, source.Offset),
        },
        new ReadableFormat("npy", "a NumPy array")
        {
            Extensions = [".npy"],
            Signatures = [At(0, "\u0093NUMPY")],
            Keys = ["axes"],
            Open = source => NumpyFile.OpenNpy(source.Path),
        },
        new ReadableFormat("npz", "a NumPy archive")
        {
            Extensions = [".npz"],
            Signatures = [At(0, "PK\u0003\u0004").And(Anywhere(".npy"))],
            Keys = ["axes", "dataset"],
            Open = source => NumpyFile.OpenNpz(source.Path, source.Dataset),
        },
        Compressed("zip", "unzip", At(0, "PK\u0003\u0004")),
        new ReadableFormat("tiff", "a TIFF image")
        {
            Extensions = [".tif", ".tiff", ".btf", ".tf8"],
            Signatures = [At(0, "II*\0"), At(0, "MM\0*"), At(0, "II+\0"), At(0, "MM\0+")],
            Keys = ["axes", "calibrate", "pages"],
            Open = source => new TiffStack(source),
            OpenFolder = source => new TiffFolder(source),
        },
        new ReadableFormat("hdf5", "an HDF5 file")
        {
            Extensions = [".h5", ".hdf5", ".hdf", ".he5", ".dream3d"],
            Signatures = [At(0, "\u0089HDF\r\n"), At(512, "\u0089HDF\r\n")],
            Keys = ["axes", "dataset", "calibrate"],
            ImpliedBy = ("dataset", Priority: 1),
            Open = Hdf5File.Open,
        },
        new ReadableFormat("grdecl", "GRDECL")
        {
            Extensions = [".grdecl"],
            Signatures = [],
            Keys = ["keyword", "z_direction"],
            ImpliedBy = ("keyword", Priority: 3),
            LayersRunDownward = true,
            Open = source => new GrdeclFile(source.Path, source.Keyword),
        },
        Unreadable(
            "a VTK file", "Save its array as .npy, for example with PyVista.", Anywhere("<VTKFile"), At(0, "# vtk DataFile")),
        Volume("an NRRD file", At(0, "NRRD000")),
        Volume("a NIfTI file", At(344, "n+1\0")),
        Volume("a NIfTI header", At(344, "ni1\0")),
        Volume("a NIfTI-2 file", At(4, "n+2\0")),
        Volume("a MetaImage file", At(0, "ObjectType"), At(0, "NDims")),
        Volume("a DICOM file", At(128, "DICM")),
        Volume("an MRC file", At(208, "MAP ")),
        Volume("an Amira file", At(0, "# AmiraMesh")),
        Volume("an Avizo file", At(0, "# Avizo")),
        new FileFormat("a Scanco file", "Convert it to .npy or TIFF, for example with ITK's Scanco reader.")
        {
            Signatures = [At(0, "AIMDATA_V"), At(0, "\u0014\0\0\0\u008C\0\0\0"), At(0, "CTDATA-HEADER")],
            MayHoldRawValues = true,
        },
        Picture("PNG", At(0, "\u0089PNG\r\n")),
        Picture("JPEG", At(0, "\u00FF\u00D8\u00FF")),
        Picture("GIF", At(0, "GIF8")),
        Picture("BMP", At(0, "BM").And(At(6, "\0\0\0\0"))),
        Unreadable("a MATLAB file of an older kind", "Save it with -v7.3, which is HDF5.", At(0, "MATLAB 5.0")),
        Unreadable("a classic netCDF file", "Convert it to HDF5 with nccopy -k nc4.", At(0, "CDF\u0001"), At(0, "CDF\u0002")),
        Unreadable(
            "a binary Eclipse file", "Export the property as ASCII (GRDECL).", At(0, "\0\0\0\u0010").And(At(20, "\0\0\0\u0010"))),
        Unreadable("only Git LFS's pointer to a file", "Fetch the data with git lfs pull.", At(0, "version https://git-lfs")),
    ];

    public static IReadOnlyList<ReadableFormat> Readable { get; } = [.. All.OfType<ReadableFormat>()];

    /// <summary>The format that the path suggests, if any. The longest extension that fits wins.</summary>
    public static ReadableFormat? ByPath(string path)
    {
        if (Directory.Exists(path))
        {
            return Readable.First(format => format.OpenFolder is not null);
        }

        string name = Spelling.Fold(Path.GetFileName(path));
        return Readable
            .SelectMany(format => format.Extensions, (format, extension) => (Format: format, Extension: extension))
            .Where(pair => name.EndsWith(pair.Extension, StringComparison.Ordinal))
            .OrderByDescending(pair => pair.Extension.Length)
            .Select(pair => pair.Format)
            .FirstOrDefault();
    }

    /// <summary>The format that a field's keys imply, if any.</summary>
    public static ReadableFormat? ByKeys(Func<string, bool> hasKey) => Readable
        .Where(format => format.ImpliedBy is { } implied && hasKey(implied.Key))
        .MaxBy(format => format.ImpliedBy?.Priority);

    /// <summary>The format that the file's first bytes show, if any.</summary>
    public static FileFormat? BySignature(string path)
    {
        string start = ReadStart(path);
        return All.FirstOrDefault(format => format.Signatures.Any(signature => signature.Matches(start)));
    }

    private static FileFormat Unreadable(string description, string advice, params FileSignature[] signatures) =>
        new(description, advice) { Signatures = signatures };

    private static FileFormat Compressed(string method, string command, FileSignature signature) =>
        Unreadable($"compressed with {method}", $"Unpack it with {command}, and name the file that results.", signature);

    private static FileFormat Picture(string kind, FileSignature signature) =>
        Unreadable($"a {kind} picture", "Save it as TIFF, for example with Fiji.", signature);

    private static FileFormat Volume(string description, params FileSignature[] signatures) =>
        new(description, "Convert it to .npy or TIFF, for example with SimpleITK or Fiji.")
        {
            Signatures = signatures,
            MayHoldRawValues = true,
        };
}
