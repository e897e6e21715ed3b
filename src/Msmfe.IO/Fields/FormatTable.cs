using Msmfe.Core.Parallel;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Fields.Eclipse;
using Msmfe.IO.Fields.Hdf5;
using Msmfe.IO.Fields.Images;
using Msmfe.IO.Fields.Numpy;
using Msmfe.IO.Fields.Tables;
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
            Extensions = [".raw", ".raw.gz"],
            Signatures = [],
            Keys = ["axes", "type", "offset", "byte_order"],
            ImpliedBy = ("type", Priority: 2),
            Open = RawFile.Open,
        },
        new ReadableFormat("npy", "a NumPy array")
        {
            Extensions = [".npy"],
            Signatures = [At(0, "\u0093NUMPY")],
            Keys = ["axes", "component"],
            Open = source => NumpyFile.OpenNpy(source.Path, source.Component),
        },
        Unreadable("an Excel workbook", "Save its sheet as CSV.", At(0, "PK\u0003\u0004").And(Anywhere("[Content_Types].xml"))),
        new ReadableFormat("npz", "a NumPy archive")
        {
            Extensions = [".npz"],
            Signatures = [At(0, "PK\u0003\u0004").And(Anywhere(".npy"))],
            Keys = ["axes", "dataset", "component"],
            Open = source => NumpyFile.OpenNpz(source.Path, source.Dataset, source.Component),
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
            Keys = ["axes", "dataset", "calibrate", "component"],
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
            Open = source => new GrdeclFile(source.Path, source.Keyword, source.Facts),
        },
        new ReadableFormat("eclipse", "a binary Eclipse file")
        {
            Extensions = [".unrst", ".init", ".egrid"],
            Signatures = [At(0, "\0\0\0\u0010").And(At(20, "\0\0\0\u0010"))],
            Keys = ["keyword", "z_direction", "step", "outside"],
            LayersRunDownward = true,
            YieldsToRaw = true,
            Open = source => new EclipseFile(source),
        },
        new ReadableFormat("nifti", "a NIfTI image")
        {
            Extensions = [".nii", ".nii.gz"],
            Signatures = [At(344, "n+1\0"), At(4, "n+2\0")],
            Keys = ["component", "calibrate"],
            YieldsToRaw = true,
            Open = NiftiFile.Open,
        },
        new ReadableFormat("metaimage", "a MetaImage file")
        {
            Extensions = [".mha", ".mhd"],
            Signatures = [At(0, "ObjectType"), At(0, "NDims")],
            Keys = ["component"],
            YieldsToRaw = true,
            Open = MetaImageFile.Open,
        },
        new ReadableFormat("nrrd", "an NRRD file")
        {
            Extensions = [".nrrd", ".nhdr"],
            Signatures = [At(0, "NRRD000")],
            Keys = ["component"],
            YieldsToRaw = true,
            Open = NrrdFile.Open,
        },
        new ReadableFormat("aim", "a Scanco AIM file")
        {
            Extensions = [".aim"],
            Signatures = [At(0, "AIMDATA_V"), At(0, "\u0014\0\0\0\u008C\0\0\0")],
            Keys = [],
            YieldsToRaw = true,
            Open = AimFile.Open,
        },
        new ReadableFormat("vti", "VTK image data")
        {
            Extensions = [".vti"],
            Signatures = [Anywhere("<VTKFile").And(Anywhere("<ImageData"))],
            Keys = ["dataset", "component"],
            YieldsToRaw = true,
            Open = VtiFile.Open,
        },
        new ReadableFormat("csv", "a table")
        {
            Extensions = [".csv", ".tsv"],
            Signatures = [],
            Keys = ["column", "row", "outside"],
            ImpliedBy = ("column", Priority: 4),
            YieldsToRaw = true,
            Open = source => new CsvColumn(source),
        },
        Unreadable(
            "a VTK file other than XML image data",
            "Save it as .vti, for example with ParaView, after Resample To Image if it is a mesh.",
            Anywhere("<VTKFile"),
            At(0, "# vtk DataFile")),
        Volume("the header of a NIfTI pair", At(344, "ni1\0"), At(4, "ni2\0")),
        new FileFormat("a DICOM file", "Convert its series to NIfTI with dcm2niix, or to NRRD with 3D Slicer.")
        {
            Signatures = [At(128, "DICM")],
            MayHoldRawValues = true,
        },
        Volume("an MRC file", At(208, "MAP ")),
        Volume("an Amira file", At(0, "# AmiraMesh")),
        Volume("an Avizo file", At(0, "# Avizo")),
        new FileFormat("a Scanco ISQ file", "Convert it to AIM or NIfTI, for example with ITK's Scanco reader.")
        {
            Signatures = [At(0, "CTDATA-HEADER")],
            MayHoldRawValues = true,
        },
        Picture("PNG", At(0, "\u0089PNG\r\n")),
        Picture("JPEG", At(0, "\u00FF\u00D8\u00FF")),
        Picture("GIF", At(0, "GIF8")),
        Picture("BMP", At(0, "BM").And(At(6, "\0\0\0\0"))),
        Unreadable("a MATLAB file of an older kind", "Save it with -v7.3, which is HDF5.", At(0, "MATLAB 5.0")),
        Unreadable("a classic netCDF file", "Convert it to HDF5 with nccopy -k nc4.", At(0, "CDF\u0001"), At(0, "CDF\u0002")),
        Unreadable(
            "a formatted Eclipse file",
            "Convert it to binary with OPM's convertECL, or run without FMTOUT.",
            At(0, " 'SEQNUM  '"),
            At(0, " 'INTEHEAD'"),
            At(0, " 'FILEHEAD'")),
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

    /// <summary>The format of a field that does not name one, if anything tells it.</summary>
    public static ReadableFormat? Infer(string path, Func<string, bool> hasKey)
    {
        ReadableFormat? byPath = ByPath(path);
        ReadableFormat? byKeys = ByKeys(hasKey);
        if (byPath is { YieldsToRaw: true } && hasKey("type"))
        {
            return byKeys;
        }

        // Eclipse's files go by many names, so their content tells text from binary.
        if (byKeys?.Name == "grdecl" && byPath?.Name is null or "eclipse")
        {
            return BySignature(path) is ReadableFormat { Name: "eclipse" } binary ? binary
                : hasKey("step") ? byPath ?? byKeys
                : byKeys;
        }

        return byPath ?? byKeys ?? BySignature(path) as ReadableFormat;
    }

    /// <summary>The format that the file's first bytes show, if any.</summary>
    public static FileFormat? BySignature(string path)
    {
        string start = ReadStart(Directory.Exists(path) ? FirstFileIn(path) : path);
        return All.FirstOrDefault(format => format.Signatures.Any(signature => signature.Matches(start)));
    }

    private static string FirstFileIn(string folder) =>
        Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Min(StringComparer.Ordinal) ?? folder;

    private static FileFormat Unreadable(string description, string advice, params FileSignature[] signatures) =>
        new(description, advice) { Signatures = signatures };

    private static FileFormat Compressed(string method, string command, FileSignature signature) =>
        Unreadable($"compressed with {method}", $"Unpack it with {command}, and name the file that results.", signature);

    private static FileFormat Picture(string kind, FileSignature signature) =>
        Unreadable($"a {kind} picture", "Save it as TIFF, for example with Fiji.", signature);

    private static FileFormat Volume(string description, params FileSignature[] signatures) =>
        new(description, "Convert it to .nii, .nrrd or TIFF, for example with SimpleITK or Fiji.")
        {
            Signatures = signatures,
            MayHoldRawValues = true,
        };
}
