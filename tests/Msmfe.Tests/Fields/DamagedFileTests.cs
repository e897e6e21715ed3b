using System.Text;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields;
using Msmfe.IO.Fields.Arrays;
using Msmfe.Tests.Model;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fields;

internal sealed class DamagedFileTests
{
    private static readonly byte[][] Extremes =
        [[0], [1], [255], [0, 0, 0, 0], [255, 255, 255, 127], [255, 255, 255, 255], [0, 0, 0, 16]];

    private static readonly byte[][] Words =
        Ascii("0", "-1", "9", "999999", "1e300", "nan", " ", "\n", "\"", "=", ":", "<", ">", "(", ",", ";", "none", "%d ");

    [Test]
    public void MutatedGrdecl() => Survive(
        10_000,
        "grdecl",
        Ascii(
            "-- Porosity\nSPECGRID\n11 5 3 1 F /\nPORO\n100*0.2 1.0D-01 .3 -- row\n63*0.25 /\n"
                + "MULTIPLY\n'PORO' 2 1 11 1 5 2 2 /\n/\n",
            "TITLE\nA\nNTG\n165*1 /\nCOPY\nNTG PORO /\n/\nBOX\n1 2 1 2 3 3 /\nPORO\n1 2 1* 4 /\n"
                + "ENDBOX\nEQUALS\nPORO 3 4* 1 1 /\n/\n"),
        Ascii("/", "*", "'", "--", ",", "\n", " ", "0", "-1", "99999999999", "9223372036854775807*", "1D999",
            "\nINCLUDE\n'mutant' /\n", "\nBOX\n", "\nCOPY\n", "\nPORO\n", "\nSKIP\n", "\nOPERATE\n", "\nDIMENS\n",
            "\nEND\n", "''", "6*", "\nPATHS\n", "$", "\nTITLE\n", "\nENDSKIP\n"));

    [Test]
    public void MutatedNpy() => Survive(
        10_000,
        "npy",
        Samples("uint8-version3.npy", "uint8-xyz-fortran.npy", "uint8-flat.npy", "uint8-plane.npy"),
        [.. Extremes, .. Ascii("(", ")", ",", "'", "9999999", "9223372036854775807",
            "-1", "0", "True", "[", "f1", ">i8", "1,1,1,1,")]);

    [Test]
    public void MutatedTiff() => Survive(
        10_000,
        "tiff",
        Samples("bool-fax.tif", "bool-wide-tiles.tif", "uint16-lzw-big.tif", "float32-bigtiff-big.tif", "uint16-deflate.tif",
            "uint8-packbits.tif", "uint16-imagej-one-directory.tif", "int16-big.tif", "jpeg.tif", "odd/reversed.ome.tif"),
        Extremes);

    [Test]
    public void MutatedNpz() => Survive(2_000, "npz", Samples("int32-stored.npz", "uint8-compressed.npz"), Extremes);

    [TestCase("nifti", "qform-turned.nii left-handed.nii scaled.nii sform-2.nii.gz vectors.nii.gz")]
    [TestCase("metaimage", "zlib.mha turned.mha")]
    [TestCase("nrrd", "ascii.nrrd ras-turned.nrrd vectors.nrrd")]
    [TestCase("aim", "short-020.aim char-030.aim runs-030.aim two-values-020.aim")]
    [TestCase("vti", "ascii.vti base64.vti base64-zlib.vti raw-big.vti points-turned.vti vectors.vti")]
    [TestCase("eclipse", "CASE.INIT")]
    public void MutatedFilesWithGeometry(string format, string names) =>
        Survive(2_000, format, Samples([.. names.Split(' ').Select(name => $"placed/{name}")]), [.. Extremes, .. Words]);

    [Test]
    public void MutatedTable() => Survive(
        1_000, "csv", Ascii("id,a,b\n0,1.5,\"x,y\"\n1,2e3,z\n", "Title\r\nid;a\r\n0;1,5\r\n1;2\r\n"), [.. Extremes, .. Words]);

    // PureHDF reserves whatever a damaged length claims, so only the outcome is judged here, and not the allocation.
    [Test]
    public void MutatedHdf5() =>
        Survive(2_000, "hdf5", Samples("float32-latest.h5", "fill.h5"), Extremes, long.MaxValue);

    [TestCase("float64.npy")]
    [TestCase("uint8-compressed.npz")]
    [TestCase("uint16-deflate.tif")]
    [TestCase("int16-big.tif")]
    [TestCase("uint16-imagej-one-directory.tif")]
    [TestCase("float32-latest.h5")]
    [TestCase("uint16-contiguous.h5")]
    [TestCase("placed/sform-2.nii.gz")]
    [TestCase("placed/zlib.mha")]
    [TestCase("placed/ras-turned.nrrd")]
    [TestCase("placed/runs-030.aim")]
    [TestCase("placed/points-turned.vti")]
    [TestCase("placed/ascii.vti")]
    public void AFileThatIsCutShortIsRefusedOrStillRight(string name)
    {
        using var scratch = new ScratchFolder();
        byte[] whole = Samples(name)[0];
        double[] right = FieldText.ReadAll(name);
        int refused = 0;
        for (int length = whole.Length - 1; length >= 0; length -= 1 + whole.Length / 100)
        {
            string path = scratch.PathOf(Path.GetFileName(name));
            File.WriteAllBytes(path, whole[..length]);
            try
            {
                Assert.That(FieldText.ReadAll(path), Is.EqualTo(right), $"{length} bytes");
            }
            catch (MsmfeException refusal) when (refusal.Kind == FailureKind.BadInput)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.GreaterThan(40));
    }

    [Test]
    public void AChangedValueFailsAnArchivesChecksum()
    {
        using var scratch = new ScratchFolder();
        byte[] bytes = Samples("int32-stored.npz")[0];
        bytes[400] ^= 1;
        File.WriteAllBytes(scratch.PathOf("a.npz"), bytes);

        Assert.That(FieldText.Refusal(scratch.PathOf("a.npz")), Does.Contain("it is damaged"));
    }

    [TestCase("(2000000, 1, 1)", "past the limits")]
    [TestCase("(20000, 20000, 20000)", "past the limits")]
    [TestCase("(9000, 9000, 9000)", "ends before its last value")]
    public void AHeaderThatClaimsTooMuchIsRefusedInLittleMemory(string shape, string message)
    {
        using var scratch = new ScratchFolder();
        string header = $"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}";
        File.WriteAllBytes(scratch.PathOf("a.npy"), [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Ascii(header)[0]]);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.That(FieldText.Refusal(scratch.PathOf("a.npy")), Does.Contain(message));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(4 << 20));
    }

    private static byte[][] Ascii(params string[] texts) => Array.ConvertAll(texts, Encoding.ASCII.GetBytes);

    private static byte[][] Samples(params string[] names) =>
        Array.ConvertAll(names, name => File.ReadAllBytes(Path.Combine(FieldText.Samples, name)));

    private static void Survive(
        int count, string formatName, byte[][] originals, byte[][] pieces, long mostBytes = Mutations.MostBytes)
    {
        using var scratch = new ScratchFolder();
        ReadableFormat format = FormatTable.Readable.Single(row => row.Name == formatName);
        bool isText = formatName is "grdecl" or "csv";
        var source = new FieldSource("f", "p.toml:2", scratch.PathOf("mutant"))
        {
            Keyword = "PORO",
            ZPointsUp = true,
            Outside = 0,
            Component = formatName is "nifti" or "nrrd" or "vti" ? 0 : null,
            Dataset = formatName == "vti" ? "a" : null,
            Column = "a",
            Rows = _ => new CellField("row", cell => cell.X % 2),
        };
        Mutations.Survive(count, originals, pieces, keepLength: !isText, Read, mostBytes);

        void Read(byte[] bytes)
        {
            File.Delete(source.Path);
            File.WriteAllBytes(source.Path, bytes);
            var file = new FieldFile(format, source with { Facts = new() });

            // As one of many ranks would, read a block at the far corner of whatever grid the file claims.
            Index3 cells = file.StatedCells ?? new Index3(11, 5, 3);
            file.On(cells, []).Read(new CellBox(Index3.Of(axis => Math.Max(0, cells[axis] - 24)), cells));
            if (formatName == "eclipse")
            {
                new FieldGeometry([file]).Axis(2, cells);
            }
        }
    }
}
