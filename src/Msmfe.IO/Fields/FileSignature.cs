using System.Text;

namespace Msmfe.IO.Fields;

/// <summary>Tells from its first bytes what a file really is, once it could not be read as what it was said to be.</summary>
/// <param name="Format">Null if it is none of those that can be read.</param>
/// <param name="MayHoldRawValues">Whether it may be read as a raw file, with an offset past its header.</param>
internal sealed record FileSignature(string Name, string Mend, FieldFormat? Format = null, bool MayHoldRawValues = false)
{
    private const string WithSimpleItk = "Convert it to .npy or TIFF, for example with SimpleITK or Fiji.";

    private static readonly FileSignature Tiff = Own("a TIFF image", FieldFormat.Tiff);
    private static readonly FileSignature Hdf5 = Own("an HDF5 file", FieldFormat.Hdf5);
    private static readonly FileSignature Vtk = new("a VTK file", "Save its array as .npy, for example with PyVista.");
    private static readonly FileSignature NetCdf = new("a classic netCDF file", "Convert it to HDF5 with nccopy -k nc4.");
    private static readonly FileSignature Scanco =
        new("a Scanco file", "Convert it to .npy or TIFF, for example with ITK's Scanco reader.", MayHoldRawValues: true);

    // A file has all the marks of its row, each at its offset. The first row that fits counts.
    private static readonly (FileSignature Signature, (int? At, string Text)[] Marks)[] Known =
    [
        (Packed("gzip", "gunzip"), [(0, "\u001F\u008B\u0008")]),
        (Packed("bzip2", "bunzip2"), [(0, "BZh"), (4, "1AY&SY")]),
        (Packed("xz", "unxz"), [(0, "\u00FD7zXZ\0")]),
        (Packed("Zstandard", "unzstd"), [(0, "(\u00B5/\u00FD")]),
        (Packed("7-Zip", "7z x"), [(0, "7z\u00BC\u00AF")]),
        (new("a tar archive", "Unpack it with tar xf, and name the file that results."), [(257, "ustar")]),
        (Own("a NumPy archive", FieldFormat.Npz), [(0, "PK\u0003\u0004"), (Anywhere, ".npy")]),
        (Packed("zip", "unzip"), [(0, "PK\u0003\u0004")]),
        (Own("a NumPy array", FieldFormat.Npy), [(0, "\u0093NUMPY")]),
        (Tiff, [(0, "II*\0")]),
        (Tiff, [(0, "MM\0*")]),
        (Tiff, [(0, "II+\0")]),
        (Tiff, [(0, "MM\0+")]),
        (Hdf5, [(0, "\u0089HDF\r\n")]),
        (Hdf5, [(512, "\u0089HDF\r\n")]),
        (Vtk, [(Anywhere, "<VTKFile")]),
        (Vtk, [(0, "# vtk DataFile")]),
        (Image("an NRRD file"), [(0, "NRRD000")]),
        (Image("a NIfTI file"), [(344, "n+1\0")]),
        (Image("a NIfTI header"), [(344, "ni1\0")]),
        (Image("a NIfTI-2 file"), [(4, "n+2\0")]),
        (Image("a MetaImage file"), [(0, "ObjectType")]),
        (Image("a MetaImage file"), [(0, "NDims")]),
        (Image("a DICOM file"), [(128, "DICM")]),
        (Image("an MRC file"), [(208, "MAP ")]),
        (Image("an Amira file"), [(0, "# AmiraMesh")]),
        (Image("an Avizo file"), [(0, "# Avizo")]),
        (Scanco, [(0, "AIMDATA_V")]),
        (Scanco, [(0, "\u0014\0\0\0\u008C\0\0\0")]),
        (Scanco, [(0, "CTDATA-HEADER")]),
        (Picture("PNG"), [(0, "\u0089PNG\r\n")]),
        (Picture("JPEG"), [(0, "\u00FF\u00D8\u00FF")]),
        (Picture("GIF"), [(0, "GIF8")]),
        (Picture("BMP"), [(0, "BM"), (6, "\0\0\0\0")]),
        (new("a MATLAB file of an older kind", "Save it with -v7.3, which is HDF5."), [(0, "MATLAB 5.0")]),
        (NetCdf, [(0, "CDF\u0001")]),
        (NetCdf, [(0, "CDF\u0002")]),
        (new("a binary Eclipse file", "Export the property as ASCII (GRDECL)."), [(0, "\0\0\0\u0010"), (20, "\0\0\0\u0010")]),
        (new("only Git LFS's pointer to a file", "Fetch the data with git lfs pull."), [(0, "version https://git-lfs")]),
    ];

    /// <summary>The cause and what to do, to follow the file's name.</summary>
    public string Explanation => Format is null ? $"it is {Name}, which cannot be read. {Mend}" : $"it is {Name}. {Mend}";

    private static int? Anywhere => null;

    public static FileSignature? Of(string path)
    {
        string start = Start(path);
        bool Has((int? At, string Text) mark) => mark.At is int at
            ? start.Length >= at && start.AsSpan(at).StartsWith(mark.Text, StringComparison.Ordinal)
            : start.Contains(mark.Text, StringComparison.Ordinal);
        return Known.Where(row => row.Marks.All(Has)).Select(row => row.Signature).FirstOrDefault();
    }

    private static FileSignature Picture(string kind) => new($"a {kind} picture", "Save it as TIFF, for example with Fiji.");

    private static FileSignature Packed(string kind, string command) =>
        new($"compressed with {kind}", $"Unpack it with {command}, and name the file that results.");

    private static FileSignature Image(string name) => new(name, WithSimpleItk, MayHoldRawValues: true);

    private static FileSignature Own(string name, FieldFormat format) =>
        new(name, $"Write format = \"{format.ToString().ToLowerInvariant()}\", without the keys of other formats.", format, true);

    /// <summary>One character for each byte; none if the file cannot be read.</summary>
    private static string Start(string path)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            Span<byte> bytes = stackalloc byte[1024];
            return Encoding.Latin1.GetString(bytes[..stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)]);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
