using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Fields.FieldText;

namespace Msmfe.Tests.Fields;

/// <summary>TIFF files whose pages or values mean more than they hold: see Samples/odd/make.py.</summary>
internal sealed class TiffDescriptionTests
{
    private static readonly Index3 Cells = new(11, 5, 3);

    [TestCase("series.ome.tif", "several images: the first has 16 of its 32 pages")]
    [TestCase("channels.ome.tif", "described as 3 channels, not as slices")]
    [TestCase("part0.ome.tif", "one part of an OME image in several files")]
    [TestCase("part2.ome.tif", "one part of an OME image in several files")]
    public void AnOmeFileThatIsNotOneStackIsRefused(string name, string message) =>
        Assert.That(Refusal(FaultFile(name)), Does.Contain(message));

    [TestCase("imagej-channels.tif", "described as 3 channels")]
    [TestCase("tifffile-channels.tif", "described as 3 channels")]
    [TestCase("times.ome.tif", "described as 3 times")]
    [TestCase("appended.tif", "several images")]
    public void OtherPagesAreSlicesOnlyOnRequest(string name, string message)
    {
        Assert.That(Refusal($"odd/{name}"), Does.Contain(message).And.Contain("pages = \"slices\""));
        AssertQuietly(Open($"odd/{name}", "pages = \"slices\""), n => n);
    }

    [TestCase("imagej-frames.tif", "described as 3 times, but they are read as slices", 3)]
    [TestCase("unlabelled.ome.tif", "described as 6 channels, but they are read as slices", 6)]
    [TestCase("companion.ome.tif", "damaged or in another file", 3)]
    public void PagesThatAreProbablySlicesGetAWarning(string name, string warning, int slices)
    {
        Assert.That(Open($"odd/{name}").Warnings, Has.One.Contains(warning));
        Assert.That(Open($"odd/{name}").Grid.Cells.Z, Is.EqualTo(slices));
        Assert.That(Open($"odd/{name}", "pages = \"slices\"").Warnings, Is.Empty);
    }

    [TestCase("stack.ome.tif")]
    [TestCase("reversed.ome.tif")]
    [TestCase("signed.tif")]
    public void AStackGivesItsSlicesInOrder(string name) => AssertQuietly(Open($"odd/{name}"), n => n);

    [Test]
    public void ADescriptionIsNeverReadAsVoxels() =>
        Assert.That(Refusal("odd/extracted.tif"), Does.Contain("promises 3 slices, and they are not all there"));

    [Test]
    public void ThePartsOfAnOmeImageAreReadAsAFolder()
    {
        using var scratch = new ScratchFolder();
        for (int k = 0; k < 4; k++)
        {
            File.Copy(FaultFile($"part{k}.ome.tif"), scratch.PathOf($"part{k}.ome.tif"));
        }

        Assert.That(ReadAll(scratch.Root), Has.Length.EqualTo(256).And.All.Zero);
    }

    [Test]
    public void ImageJsCalibrationIsAppliedOnRequest()
    {
        Assert.That(Open("odd/line.tif").Warnings, Has.One.Contains("calibration, -1024 + 0.5 * value, is not applied"));
        AssertEveryBlock(Open("odd/line.tif"), Cells, n => n);
        AssertQuietly(Open("odd/line.tif", "calibrate = false"), n => n);
        AssertQuietly(Open("odd/line.tif", "calibrate = true"), n => 0.5 * n - 1024);
        AssertQuietly(Open("odd/clipped-parabola.tif", "calibrate = true"), n => Math.Max(0, 2 * n * n - 100));
        AssertQuietly(Open("odd/signed.tif", "calibrate = true"), n => n);
        Assert.That(Open("odd/rodbard.tif").Warnings, Has.One.Contains("function number 7, is not applied. Write it"));
        Assert.That(Refusal("odd/rodbard.tif", "calibrate = true"), Does.Contain("cannot be applied"));
    }

    [TestCase("scan2_9.tif")]
    [TestCase("scan2_10.tif")]
    public void OneSliceOfANumberedStackGetsAWarning(string name)
    {
        Assert.That(Open($"uint8-slices/{name}").Warnings, Has.One.Contains("it is one of 3 numbered files"));
        Assert.That(Open($"uint8-slices/{name}", "axes = \"yx\"").Warnings, Is.Empty);
        Assert.That(Refusal($"uint8-slices/{name}", "", "11, 5, 3"), Does.Contain("name their folder"));
    }

    [Test]
    public void FoldersAndLoneImagesGetNoWarning()
    {
        Assert.That(Open("uint8-slices").Warnings, Is.Empty);
        Assert.That(Open("uint8-plane.tif").Warnings, Is.Empty);
    }

    private static void AssertQuietly(Problem problem, Func<long, double> expectedAt)
    {
        AssertEveryBlock(problem, Cells, expectedAt);
        Assert.That(problem.Warnings, Is.Empty);
    }
}
