using Msmfe.Core.Mesh;
using Msmfe.Tests.Support;
using PureHDF;
using static Msmfe.Tests.Fields.FieldText;

namespace Msmfe.Tests.Fields;

/// <summary>HDF5's layouts, chunk indexes and filters, in files that h5py wrote: see Samples/odd/make.py.</summary>
internal sealed class Hdf5Tests
{
    private static readonly Index3 Cells = new(11, 5, 3);

    private static readonly string[] Files = ["odd/earliest.h5", "odd/latest.h5", "odd/links.h5"];

    private static IEnumerable<string[]> Layouts => Files.SelectMany(name =>
    {
        using var file = H5File.OpenRead(Path.Combine(Samples, name));
        return file.Group("right").Children().Select(dataset => new[] { name, dataset.Name }).ToArray();
    });

    [TestCaseSource(nameof(Layouts))]
    public void ALayoutGivesItsValuesInEveryBlock(string file, string dataset) =>
        AssertEveryBlock(Open(file, $"dataset = \"right/{dataset}\""), Cells, n => n);

    [TestCase("fletcher.h5")]
    [TestCase("maxshape.h5")]
    [TestCase("unlimited.h5")]
    public void AFileThatWasMisreadHasItsShareOfOnes(string name) =>
        Assert.That(ReadAll(FaultFile(name)).Average(), Is.EqualTo(0.234375));

    [Test]
    public void WhatWasNeverWrittenOrMappedHoldsTheFillValue()
    {
        AssertEveryBlock(Open("odd/meanings.h5", "dataset = \"unwritten\""), Cells, _ => -7);
        AssertEveryBlock(Open("odd/links.h5", "dataset = \"gap\""), Cells, n => n < 110 ? n : -7);
    }

    [TestCase("dataset = \"xyz\"")]
    [TestCase("dataset = \"fixed-text\"")]
    [TestCase("dataset = \"zyx\"")]
    [TestCase("dataset = \"xyz\", axes = \"xyz\"")]
    [TestCase("dataset = \"yxz\", axes = \"zyx\"")]
    public void PermuteOrderNamesTheAxes(string options) => AssertEveryBlock(Open("odd/meanings.h5", options), Cells, n => n);

    [Test]
    public void TheUsersAxesWinOverPermuteOrder() =>
        Assert.That(Open("odd/meanings.h5", "dataset = \"xyz\", axes = \"zyx\"").Grid.Cells, Is.EqualTo(new Index3(3, 5, 11)));

    [Test]
    public void PackedValuesAreUnpackedOnRequest()
    {
        const string Packed = "dataset = \"packed\"";

        Assert.That(Open("odd/meanings.h5", Packed).Warnings, Has.One.Contains("-3 + 0.5 * value, is not applied"));
        Assert.That(Open("odd/meanings.h5", $"{Packed}, calibrate = false").Warnings, Is.Empty);
        AssertEveryBlock(Open("odd/meanings.h5", Packed), Cells, n => n);
        AssertEveryBlock(Open("odd/meanings.h5", $"{Packed}, calibrate = true"), Cells, n => 0.5 * n - 3);
    }

    [TestCase("odd/links.h5", "lost-file", "the file \"lost.h5\", which is missing")]
    [TestCase("odd/links.h5", "lost-dataset", "its source \"lost\" in \"sources.h5\": there is no such dataset")]
    [TestCase("odd/links.h5", "narrower", "would be cut to int8")]
    [TestCase("odd/links.h5", "short-external", "which is too short")]
    [TestCase("odd/meanings.h5", "big-labels", "big-endian")]
    [TestCase("odd/meanings.h5", "shifted", "unusual layout of bits")]
    [TestCase("odd/meanings.h5", "bfloat16", "unusual layout of bits")]
    [TestCase("odd/meanings.h5", "yxz", "permute_order is neither")]
    [TestCase("arrays.h5", "lzf", "its filter, LZF, is not supported")]
    public void WhatCannotBeReadRightlyIsRefused(string file, string dataset, string message) =>
        Assert.That(Refusal(file, $"dataset = \"{dataset}\""), Does.Contain(message).And.Not.Contain("damaged"));

    [Test]
    public void AChangedValueFailsFletchersChecksum()
    {
        using var scratch = new ScratchFolder();
        byte[] bytes = File.ReadAllBytes(FaultFile("fletcher.h5"));
        bytes[^100] ^= 1;
        File.WriteAllBytes(scratch.PathOf("a.h5"), bytes);

        Assert.That(Refusal(scratch.PathOf("a.h5")), Does.Contain("a chunk fails its checksum"));
    }
}
