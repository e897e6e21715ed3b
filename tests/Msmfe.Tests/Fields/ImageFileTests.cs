using System.Text;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using PureHDF;
using static Msmfe.Tests.Fields.PlacedText;

namespace Msmfe.Tests.Fields;

/// <summary>Samples/placed/make.py describes the one image that the samples hold.</summary>
internal sealed class ImageFileTests
{
    private const string Unit = "[grid]\nspacing = 1";

    private static readonly Index3 Cells = new(5, 4, 3);

    [Test]
    public void EveryFormatGivesTheImageInItsPlace(
        [Values("ascii.vti", "base64.vti", "base64-zlib.vti", "raw-big.vti", "points-turned.vti", "qform.nii", "left-handed.nii",
            "qform-turned.nii", "sform-2.nii.gz", "scaled.nii", "zlib.mha", "turned.mha", "gzip.nhdr", "ras-turned.nrrd",
            "ascii.nrrd", "short-020.aim", "char-030.aim", "runs-030.aim")]
        string file)
    {
        Problem problem = Open(file);

        FieldText.AssertEveryBlock(problem, Cells, place => place + 1);
        Assert.That(Ends(problem), Is.EqualTo(new[] { 1, 3.5, -2, -1, 10, 16 }).Within(1e-6));
        Assert.That(problem.Warnings, Is.Empty);
    }

    [TestCase("vectors.vti", "dataset = 'v', ")]
    [TestCase("vectors-ascii.vti", "dataset = 'v', ")]
    [TestCase("vectors.nii.gz", "")]
    [TestCase("vectors.mhd", "")]
    [TestCase("vectors.nrrd", "")]
    [TestCase("vectors.npy", "")]
    [TestCase("vectors.npz", "")]
    public void AComponentIsChosen(string file, string options)
    {
        for (int component = 0; component < 3; component++)
        {
            Problem problem = Open(file, $"{options}component = {component}", Unit);
            FieldText.AssertEveryBlock(problem, Cells, n => n + 1 + 100 * component);
        }

        Assert.That(Refusal(file, options.TrimEnd(',', ' '), Unit), Does.Contain("one with component"));
        Assert.That(Refusal(file, options + "component = 3", Unit), Does.Contain("from 0 to 2"));
    }

    [Test]
    public void AComponentOfAnHdf5DatasetIsChosen()
    {
        using var scratch = new ScratchFolder();
        int[] numbers = [.. Enumerable.Range(0, 120)];
        new H5File { ["v"] = new H5Dataset(numbers, fileDims: [3, 4, 5, 2]) }.Write(scratch.PathOf("a.h5"));

        FieldText.AssertEveryBlock(Open(scratch.PathOf("a.h5"), "component = 1", Unit), Cells, place => 2 * place + 1);
    }

    [Test]
    public void GzippedRawValuesMustFitTheGrid()
    {
        const string Type = "type = 'int16'";

        FieldText.AssertEveryBlock(Open("values.raw.gz", Type, $"{Unit}\ncells = [5, 4, 3]"), Cells, place => place + 1);
        Assert.That(Values(Open("values.raw.gz", $"{Type}, offset = 118", $"{Unit}\ncells = 1")), Is.EqualTo(new[] { 60 }));
        Assert.That(Refusal("values.raw.gz", Type, $"{Unit}\ncells = [5, 4, 2]"), Does.Contain("more values than 40 cells"));
        Assert.That(Refusal("values.raw.gz", Type, $"{Unit}\ncells = [5, 4, 4]"), Does.Contain("fewer values than 80 cells"));
        Assert.That(Refusal("values.raw.gz", "", Unit), Does.Contain("Add type"));
    }

    [Test]
    public void ASegmentedAimHasLongRunsAndABorder()
    {
        var whole = new CellBox(default, new Index3(14, 12, 6));
        var inner = new CellBox(new Index3(2, 1, 1), new Index3(12, 11, 5));

        FieldText.AssertEveryBlock(Open("two-values-020.aim"), whole.End, place =>
            inner.Contains(whole.At(place)) && inner.Offset(whole.At(place)) is < 300 or >= 320 ? 127 : 0);
    }

    [Test]
    public void NiftisScalingCanBeDeclined() => Assert.That(Values(Open("scaled.nii", "calibrate = false"))[0], Is.EqualTo(8));

    [TestCase("origin = 0", new[] { 0, 2.5, 0, 1, 0, 6 })]
    [TestCase("periodic = 'x'", new[] { 1, 3.5, -2, -1, 10, 16 })]
    [TestCase("spacing = [0.05, 0.025, 0.2]", new[] { 0.1, 0.35, -0.2, -0.1, 1, 1.6 })]
    [TestCase("size = 1\norigin = 2", new[] { 2.0, 3, 2, 3, 2, 3 })]
    [TestCase("z = [0, 1, 3, 7]", new[] { 1, 3.5, -2, -1, 0, 7 })]
    public void WhatTheGridStatesWins(string keys, double[] ends) =>
        Assert.That(Ends(Open("zlib.mha", more: $"[grid]\n{keys}")), Is.EqualTo(ends).Within(1e-12));

    [Test]
    public void ObliqueAxesAndImagesThatDisagreeAreReported()
    {
        using var scratch = new ScratchFolder();
        string Changed(string from, string to)
        {
            string text = File.ReadAllText(Path.Combine(Samples, "turned.mha"), Encoding.Latin1);
            File.WriteAllText(scratch.PathOf("a.mha"), text.Replace(from, to), Encoding.Latin1);
            return scratch.PathOf("a.mha");
        }

        Problem oblique = Open(Changed("1 0 0 0 -1 0", "0.96 0.28 0 0.28 -0.96 0"));
        FieldText.AssertEveryBlock(oblique, Cells, place => place + 1);
        Assert.That(oblique.Warnings.Single(), Does.Contain("oblique, by up to 16.3 degrees"));
        Assert.That(Open("qform.nii", more: "g = { file = 'turned.mha' }").Warnings, Has.None.Contain("spans"));
        Assert.That(
            Open("qform.nii", more: $"g = {{ file = '{Changed("1.25 ", "1.5 ")}' }}").Warnings,
            Has.One.Contain("spans x = 1.25 to 3.75, but field f spans 1 to 3.5"));
        Assert.That(Refusal(Changed("0 0 -1 1 0 0", "1 0 0 1 0 0")), Does.Contain("describe no grid"));
    }

    [TestCase("lz4.vti", "", "Save it with ZLib")]
    [TestCase("vectors.vti", "", "Add dataset = \"a\" or \"v\"")]
    [TestCase("qform.nii", "component = 1", "Remove component")]
    [TestCase("char-030.aim", "axes = 'xyz'", "axes does not apply to aim files. Remove")]
    [TestCase("vectors.npy", "component = 0", "there is no [grid]")]
    public void BadInputIsExplained(string file, string options, string message) =>
        Assert.That(Refusal(file, options), Does.Contain(message));

    [TestCase("ascii")]
    [TestCase("binary")]
    public void ASmallBoxOfALargeImageTakesLittleMemory(string format)
    {
        using var scratch = new ScratchFolder();
        const int Count = 100 * 100 * 100;
        string values = format == "ascii"
            ? string.Concat(Enumerable.Repeat("7 ", Count))
            : Convert.ToBase64String([.. BitConverter.GetBytes(Count), .. Enumerable.Repeat((byte)7, Count)]);
        string path = scratch.Write("a.vti", "<VTKFile type='ImageData'><ImageData><Piece Extent='0 100 0 100 0 100'><CellData>"
            + $"<DataArray type='UInt8' format='{format}'>\n{values}\n</DataArray></CellData></Piece></ImageData></VTKFile>");
        Open("ascii.vti");
        long before = GC.GetAllocatedBytesForCurrentThread();
        double[] corner = Open(path).Fields[0].Read(new CellBox(new Index3(98, 98, 98), new Index3(100, 100, 100)));

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(Count));
        Assert.That(corner, Is.All.EqualTo(7));
    }

    [Test]
    public void AFolderOfDicomFilesIsNamed()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("IM0001", new string('\0', 128) + "DICM");

        Assert.That(Refusal(scratch.Root), Does.Contain("DICOM").And.Contain("dcm2niix"));
    }
}
