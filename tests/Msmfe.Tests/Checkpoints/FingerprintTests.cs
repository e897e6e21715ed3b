using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Checkpoints;

internal sealed class FingerprintTests
{
    private const string Text = """
        [grid]
        cells = [4, 3, 2]
        size = [1, 1, 1]
        [constants]
        g = 2
        [fields]
        scan = { file = "scan.raw", type = "uint8" }
        [[material]]
        young = "1 + scan"
        poisson = 0.3
        [[boundary]]
        side = "x-"
        displacement = [0, 0, 0]
        [load]
        body_force = [0, 0, "-g * x"]
        """;

    private static readonly byte[] Scan = [.. Enumerable.Range(0, 24).Select(n => (byte)n)];

    [TestCase("method=msmfe1", "the method")]
    [TestCase("rotation_coupling=exact", "the method")]
    [TestCase("grid.size=[1,1,2]", "the grid")]
    [TestCase("material.0.poisson=0.31", "the materials")]
    [TestCase("material.0.young=\"1 * scan\"", "the materials")]
    [TestCase("boundary.0.side=x+", "the boundary conditions")]
    [TestCase("boundary.0.where=\"y < 0.5\"", "the boundary conditions")]
    [TestCase("constants.g=3", "the loads")]
    [TestCase("load.body_force=[0,0,\"-g * y\"]", "the loads")]
    [TestCase("material.0.expansion=[-1,0,1]", "the materials")]
    [TestCase("boundary.0.depth=0.5", "the boundary conditions")]
    [TestCase("load.initial_stress=[1,0,0,0,0,0]", "the loads")]
    [TestCase("boundary.0.name=wall", null)]
    [TestCase("solver.tolerance=1e-3", null)]
    [TestCase("material.0.name=steel", null)]
    public void NamesThePartThatAnOverrideChanges(string setting, string? part) =>
        Assert.That(Of(Scan, 1, setting).Differences(Of(Scan, 1)), Is.EqualTo(part is null ? [] : new[] { part }));

    [Test]
    public void SeesAnotherOrientation()
    {
        static Fingerprint At(int angle) =>
            Of(Scan, 1, "material.0.shear=[1,2,3]", $"material.0.orientation.euler=[{angle},0,0]");
        Assert.That(At(1).Differences(At(2)).Single(), Is.EqualTo("the materials"));
    }

    [Test]
    public void SeesAnotherMeanStress()
    {
        static Fingerprint Under(int stress) => Of(Scan, 1, "grid.periodic=y", $"load.mean_stress={{yy={stress}}}");
        Assert.That(Under(1).Differences(Under(2)).Single(), Is.EqualTo("the loads"));
    }

    [Test]
    public void SeesTwoVoxelsChangePlaces() =>
        Assert.That(Of([Scan[1], Scan[0], .. Scan[2..]], 1).Differences(Of(Scan, 1)), Is.EqualTo(["the data of [fields]"]));

    [Test]
    public void IsTheSameOnAnyNumberOfRanks() => Assert.That(Of(Scan, 5).Parts, Is.EqualTo(Of(Scan, 1).Parts));

    [Test]
    public void TellsTheVerbsAndTheRefinementsApart()
    {
        Problem problem = ProblemFile.Load(Checkout.PathOf("tests/reference/cube-msmfe0.toml"));
        Assert.That(
            Fingerprint.Of("solve", problem, SingleRank.Instance).Differences(
                Fingerprint.Of("homogenize", problem.Refine(2), SingleRank.Instance)),
            Is.EqualTo(["the verb", "the grid"]));
    }

    private static Fingerprint Of(byte[] scan, int ranks, params string[] overrides)
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch.PathOf("scan.raw"), scan);
        string path = scratch.Write("p.toml", Text);
        return ThreadRanks.Run(ranks, world => Fingerprint.Of("solve", ProblemFile.Load(path, overrides), world))[^1];
    }
}
