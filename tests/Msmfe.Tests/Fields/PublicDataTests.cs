using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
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
