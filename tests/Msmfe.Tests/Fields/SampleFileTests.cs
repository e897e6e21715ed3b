using Msmfe.Core.Mesh;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Fields.FieldText;

namespace Msmfe.Tests.Fields;

/// <summary>Files that NumPy, tifffile, libtiff and h5py wrote: see Samples/make.py.</summary>
internal sealed class SampleFileTests
{
    private static readonly string[] Types =
        ["bool", "uint8", "uint16", "uint32", "uint64", "int8", "int16", "int32", "int64", "float16", "float32", "float64"];

    private static IEnumerable<string> TypedFiles => Directory.EnumerateFileSystemEntries(Samples)
        .Select(path => Path.GetFileName(path))
        .Where(name => Types.Contains(name.Split('-', '.')[0]))
        .Order(StringComparer.Ordinal);

    [TestCaseSource(nameof(TypedFiles))]
    public void AFileGivesItsValuesInEveryBlock(string name)
    {
        string? axes = Array.Find(name.Split('-', '.'), word => word is "xyz" or "yzx" or "xzy");
        AssertSample(name, name, axes is null ? "" : $"axes = \"{axes}\"");
    }

    [Test]
    public void AnArchiveGivesEveryTypeInEitherByteOrder(
        [ValueSource(nameof(Types))] string type, [Values("", "-big")] string order) =>
        AssertSample(type, "arrays.npz", $"dataset = \"{type}{order}\"");

    [TestCaseSource(nameof(Types))]
    [TestCase("int32-chunks")]
    [TestCase("uint8-flat")]
    [TestCase("uint8-plane")]
    [TestCase("uint8-link")]
    [TestCase("/image/phases/uint8")]
    [TestCase("Image/Phases/uint8")]
    public void AnHdf5DatasetGivesItsValues(string dataset) =>
        AssertSample(dataset.Split('/')[^1], "arrays.h5", $"dataset = \"{dataset}\"");

    [Test]
    public void ChunksThatWereNeverWrittenHoldTheFillValue() =>
        Assert.That(ReadAll("fill.h5"), Is.EqualTo(new[] { -7, -7, 4, 5 }));

    [Test]
    public void JpegGivesTheValuesWithinItsLoss() =>
        Assert.That(ReadAll("jpeg.tif"), Is.EqualTo(ReadAll("uint8-packbits.tif")).Within(2));

    // A .npy file is a raw one after 128 bytes.
    [TestCase("float64.npy", "type = \"float64\"")]
    [TestCase("int16-big-fortran.npy", "type = \"int16\", byte_order = \"big\", axes = \"xyz\"")]
    [TestCase("uint8-xzy.npy", "type = \"UINT8\", axes = \"xzy\"")]
    public void ARawFileGivesItsValues(string name, string options) =>
        AssertEveryBlock(
            Open(name, $"format = \"raw\", offset = 128, {options}", "11, 5, 3"), new Index3(11, 5, 3), n => ValueOf(name, n));

    [TestCase("float64.npy", "", "3, 5, 11", "indexed (z, y, x) unless axes")]
    [TestCase("float64.npy", "", "22, 10, 6", "it has (11, 5, 3) cells along x, y and z, but the grid has (22, 10, 6)")]
    [TestCase("float64.npy", "axes = \"yx\"", "", "Name all three")]
    [TestCase("float64.npy", "axes = \"xxz\"", "", "axes must be")]
    [TestCase("float64.npy", "type = \"uint8\"", "", "type does not apply to npy files")]
    [TestCase("uint8-flat.npy", "", "11, 5, 2", "it has 165 values, but the grid has 110 cells")]
    [TestCase("float64.npy", "format = \"raw\"", "11, 5, 3", "Add type")]
    [TestCase("float64.npy", "format = \"raw\", type = \"uint8\", offset = 128", "11, 5, 3", "a type of 64 bits would fit")]
    [TestCase(
        "float64.npy",
        "format = \"raw\", type = \"float64\"",
        "11, 5, 3",
        "it has 1,448 bytes, but 165 cells of float64 need 1,320")]
    [TestCase("make.py", "", "", "does not tell the file's format")]
    [TestCase("make.py", "format = \"npy\"", "", "not a NumPy array")]
    [TestCase("make.py", "format = \"npz\"", "", "is not an .npz archive")]
    [TestCase("make.py", "format = \"tiff\"", "", "is not a TIFF image")]
    [TestCase("make.py", "format = \"hdf5\"", "", "is not an HDF5 file")]
    [TestCase("uint8-slices", "format = \"npy\"", "", "it is a folder")]
    [TestCase("arrays.npz", "", "", "several arrays. Add dataset = \"bool\", ")]
    [TestCase("int32-stored.npz", "dataset = \"labels\"", "", "no array \"labels\". Set dataset to \"arr_0\"")]
    [TestCase("arrays.npz", "dataset = \"complex\"", "", "of the type \"<c16\"")]
    [TestCase("arrays.npz", "dataset = \"records\"", "", "of the type \"a record\"")]
    [TestCase("arrays.npz", "dataset = \"vectors\"", "", "the shape (2, 2, 2, 3)")]
    [TestCase("colour.tif", "", "", "several values a pixel")]
    [TestCase("hyperstack.tif", "", "", "hyperstack")]
    [TestCase("zstd.tif", "", "", "compression (number 50000) is not supported")]
    [TestCase("float32-latest.h5", "dataset = \"a\"", "", "Set dataset to \"/a/ms\"")]
    [TestCase("arrays.h5", "dataset = \"big\"", "", "big-endian HDF5 datasets are not supported")]
    [TestCase("arrays.h5", "dataset = \"text\"", "", "of the class String")]
    [TestCase("arrays.h5", "dataset = \"lzf\"", "", "gzip or no compression")]
    public void WhatCannotBeReadIsRefused(string file, string options, string cells, string message) =>
        Assert.That(Refusal(file, options, cells), Does.Contain(message));

    [TestCase("s1.tif s2.tif s4.tif", "between \"s2.tif\" and \"s4.tif\"")]
    [TestCase("s1.tif s2.tif s3.tif s4.tif s4-copy.tif", "between \"s4.tif\" and \"s4-copy.tif\"")]
    [TestCase("s1.tif s01.tif", "the numbering breaks")]
    [TestCase("notes.txt", "holds no .tif")]
    public void AFolderWithALostOrStraySliceIsRefused(string names, string message)
    {
        using var scratch = new ScratchFolder();
        Array.ForEach(names.Split(' '), name => File.Copy(Path.Combine(Samples, "uint8-plane.tif"), scratch.PathOf(name)));

        Assert.That(Refusal(scratch.Root), Does.Contain(message));
    }

    [Test]
    public void AFolderMayHoldOtherFilesButNoOtherSlices()
    {
        using var scratch = new ScratchFolder();
        File.Copy(Path.Combine(Samples, "uint8-plane.tif"), scratch.PathOf("s0.TIF"));
        File.Copy(Path.Combine(Samples, "uint8-plane.tif"), scratch.PathOf("s5.tiff"));
        scratch.Write("._s0.tif", "resource fork");
        scratch.Write("scan.log", "80 kV");
        Assert.That(Open(scratch.Root).Grid.Cells, Is.EqualTo(new Index3(11, 5, 2)));

        File.Copy(Path.Combine(Samples, "bool.tif"), scratch.PathOf("s10.tif"));
        Assert.That(Refusal(scratch.Root), Does.Contain("slice \"s10.tif\": it has several pages"));
    }

    private static void AssertSample(string name, string file, string options)
    {
        string[] words = name.Split('-', '.');
        Index3 cells = words.Contains("wide") ? new(21, 18, 3) : new(11, 5, words.Contains("plane") ? 1 : 3);
        AssertEveryBlock(Open(file, options, words.Contains("flat") ? "11, 5, 3" : ""), cells, n => ValueOf(name, n));
    }

    private static double ValueOf(string name, long cell)
    {
        string type = name.Split('-', '.')[0];
        long seed = (7 * cell + 3) % 101;
        double Scale() => type.TrimStart('u') switch { "int8" => 2, "int16" => 600, "int32" => 4e7, _ => 1e17 };
        return type[0] switch { 'b' => seed % 2, 'u' => seed * Scale(), 'i' => (seed - 50) * Scale(), _ => (seed - 50) / 4.0 };
    }
}
