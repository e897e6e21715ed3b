using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Fields.FieldText;

namespace Msmfe.Tests.Fields;

/// <summary>Real users' files, against the counts that come with them.</summary>
internal sealed class PublicDataTests
{
    [Test]
    public void CastIron()
    {
        double[] voxels = ReadAll(Checkout.SharedData("cast-iron/ggg40_100.raw"), "type = \"uint8\"", "100, 100, 100");

        Assert.That((voxels.Count(v => v == 87), voxels.Count(v => v == 182)), Is.EqualTo((113_944, 1_000_000 - 113_944)));
    }

    [Test]
    public void Bone()
    {
        string file = Checkout.SharedData("bone/trab1240_labels.npz");

        Assert.That(Open(file, "dataset = \"labels\"").Grid.Cells, Is.EqualTo(new Index3(108, 108, 126)));
        Assert.That(ReadAll(file, "dataset = \"labels\"").Count(v => v != 0), Is.EqualTo(179_421));
    }

    [Test]
    public void Fibres()
    {
        double[] voxels = ReadAll(Checkout.SharedData("fibres/50_artfibers.tif"));

        Assert.That((voxels.Length, voxels.Count(v => v >= 128), voxels.Sum()), Is.EqualTo((125_000, 12_703, 4_298_835.0)));
    }

    [Test]
    public void Sphere()
    {
        double[] voxels = ReadAll(Checkout.SharedData("sphere/sphere32.h5"), "dataset = \"/sphere/32x32x32/ms\"");

        Assert.That((voxels.Length, voxels.Count(v => v == 1)), Is.EqualTo((32 * 32 * 32, 8_744)));
    }

    [Test]
    public void FourFormatsGiveOneImage([Values(1, 3)] int ranks)
    {
        string[] names = ["test_aim.AIM", "test_mha.mha", "test_nii.nii", "test_nrrd.nrrd"];
        Problem[] problems = [.. names.Select(name => PlacedText.Open(Checkout.SharedData($"formats/{name}")))];
        double[] first = PlacedText.Values(problems[0], ranks);

        Assert.That((first.Length, first.Count(v => v != 0)), Is.EqualTo((25 * 25 * 25, 81)));
        foreach (Problem problem in problems)
        {
            Assert.That(PlacedText.Values(problem, ranks), Is.EqualTo(first));
            double width = ReferenceEquals(problem, problems[0]) ? 0.06068 : 0.0607;
            Assert.That(Enumerable.Range(0, 3).Select(axis => problem.Grid[axis].Widths[0]), Is.All.EqualTo(width).Within(1e-7));
        }

        // The AIM file states another position and a slightly smaller voxel than the others.
        Assert.That(problems[1..].Select(PlacedText.Ends), Is.All.EqualTo(PlacedText.Ends(problems[1])));
    }

    [Test]
    public void Grains([Values(1, 3)] int ranks)
    {
        Problem problem = PlacedText.Open(Checkout.SharedData("grains/20grains32x32x32.vti"));
        double[] grains = PlacedText.Values(problem, ranks);

        Assert.That((grains.Length, grains.Min(), grains.Max(), grains.Sum()), Is.EqualTo((32 * 32 * 32, 0.0, 19.0, 312_819.0)));
        Assert.That(PlacedText.Ends(problem), Is.EqualTo(new[] { 0, 1, 0, 1, 0, 1 }));
    }

    [TestCase(37, 3338.628, 1)]
    [TestCase(37, 3338.628, 3)]
    [TestCase(74, 2798.430, 1)]
    [TestCase(74, 2798.430, 3)]
    public void Spe9Restart(int step, double mean, int ranks)
    {
        Problem problem = PlacedText.Open(
            Checkout.SharedData("spe9-restart/SPE9.UNRST"), $"keyword = 'PRESSURE', step = {step}, z_direction = 'up'");

        Assert.That(PlacedText.Values(problem, ranks).Average(), Is.EqualTo(mean).Within(0.0005));
        Assert.That(problem.Grid.Cells, Is.EqualTo(new Index3(24, 25, 15)));
        Assert.That(
            Enumerable.Range(0, 3).Select(axis => problem.Grid[axis].Length), Is.EqualTo(new[] { 7200, 7500, 359 }).Within(1e-9));
        Assert.That(problem.Warnings.Single(), Does.Contain("its layers dip"));
    }

    [Test]
    public void Spe9()
    {
        double[] Read(string keyword, string z) =>
            ReadAll(Checkout.SharedData("spe9/PERMVALUES.DATA"), $"keyword = \"{keyword}\", z_direction = \"{z}\"", "24, 25, 15");
        double[] permx = Read("PERMX", "down");

        Assert.That((permx[0], permx[^1]), Is.EqualTo((49.29276, 47.05342)));
        Assert.That(Read("PERMX", "up")[24 * 25 * 14], Is.EqualTo(49.29276));
        Assert.That(Read("PERMY", "down"), Is.EqualTo(permx));
        Assert.That(Read("PERMZ", "down"), Is.EqualTo(permx.Select(k => k * 0.01)));
    }
}
