using System.Globalization;
using Msmfe.Core.Mesh;
using static Msmfe.Tests.Faults.Answer;
using static Msmfe.Tests.Faults.Structures;

namespace Msmfe.Tests.Faults;

/// <summary>
/// Where the springs fall short, they do so by what docs/method.md says. A change for the better must change that page too.
/// </summary>
internal sealed class LimitTests
{
    private const double AsPrinted = 0.01;

    [TestCase(1, 10, 1.16)]
    [TestCase(1, 40, 1.38)]
    [TestCase(2, 20, 1.05)]
    public void AThinClampedPlateIsTooSoft(int through, int across, double stated)
    {
        // A quarter of a square plate that is 20 thicknesses wide, under pressure.
        Answer answer = To($$"""
            grid = { cells = [{{across}}, {{across}}, {{through}}], size = [10, 10, 1] }
            material = [{ young = 1, poisson = 0.3 }]
            boundary = [
                { side = ['x-', 'y-'], roller = true },
                { side = ['x+', 'y+'], displacement = [0, 0, 0] },
                { side = 'z+', pressure = 1 },
            ]
            probe = [{ name = 'centre', point = [0, 0, 0.5] }]
            """);

        // Mindlin's plate of these proportions sinks by 0.001327 q a⁴ / D, which is 5% more than Kirchhoff's.
        double mindlin = -0.001327 * Math.Pow(20, 4) * 12 * (1 - 0.3 * 0.3);
        Assert.That(Ratio.Of(answer.Displacement("centre").Z, mindlin), Is.EqualTo(stated).Within(AsPrinted));
        Assert.That(answer.Warnings.Single(), Does.Contain("of the strain energy"));
    }

    [TestCase(1, 1.10)]
    [TestCase(2, 1.02)]
    public void AThinStripInPlaneStrainLacksThePoissonEffect(int through, double stated) =>
        Assert.That(Ratio.Of(To(Strip(through, 0.3)).Displacement("tip").Z, StripTip(0.3)), Is.EqualTo(stated).Within(AsPrinted));

    [TestCase(1, 0.70)]
    [TestCase(2, 0.85)]
    [TestCase(4, 0.925)]
    public void APlateThatIsKeptFromBowingHasTooLittleSurfaceStress(int through, double stated)
    {
        Answer answer = To($$"""
            grid = { cells = [4, 4, {{through}}], size = [4, 4, 1] }
            material = [{ young = 1, poisson = 0.3, expansion = 1 }]
            boundary = [{ side = ['x-', 'x+', 'y-', 'y+'], roller = true }]
            load.temperature = 'z - 0.5'
            probe = [{ name = 'surface', point = [2, 2, 1] }]
            """);
        Assert.That(Ratio.Of(answer.Stress("surface")[Xx], -0.5 / (1 - 0.3)), Is.EqualTo(stated).Within(AsPrinted));
    }

    [TestCase(1, 1, 1, 0.84)]
    [TestCase(4, 4, 1, 0.98)]
    [TestCase(4, 16, 1, 1.86)]
    [TestCase(4, 32, 2, 1.13)]
    public void AThinBarTwistsRightlyOnlyOnCellsAsWideAsThick(int width, int across, int through, double stated) => Assert.That(
        Ratio.Of(Twist(width, 20, across, through), SaintVenantTwist(width)), Is.EqualTo(stated).Within(AsPrinted));

    [TestCase(2, 0.37)]
    [TestCase(4, 0.66)]
    [TestCase(8, 0.82)]
    public void AProbeShowsTooLittleOfTheShearStressOfTorsion(int across, double stated)
    {
        // Under a unit torque, the greatest stress in a unit square is 1 / 0.208, at the middle of each side.
        Answer answer = To(
            Cantilever(20, across), "boundary.1.traction=[0, '3 - 6 * z', '6 * y - 3']", "probe.1.point=[5, 1, 0.5]");
        Assert.That(Ratio.Of(answer.Stress("surface")[Xz], 1 / 0.208), Is.EqualTo(stated).Within(AsPrinted));
    }

    [Test]
    public void ASoftLensOfFlatCellsIsTooSoftInShear()
    {
        // The lens is one cell, 50 times as wide as thick and a hundredth as stiff as the rest.
        const string Lens = """
            grid = { cells = [3, 1, 5], size = [150, 1, 5], periodic = ['x', 'y'] }
            material = [{ young = 1, poisson = 0.3 }, { where = '50 < x < 100 and 2 < z < 3', young = 0.01, poisson = 0.3 }]
            boundary = [{ side = 'z-', displacement = [0, 0, 0] }, { side = 'z+', displacement = [1, 0, 0] }]
            """;
        double refined = To(Lens, "grid.cells=[300,1,10]").On(Side.ZPlus).Force.X;
        Assert.That(Ratio.Of(To(Lens).On(Side.ZPlus).Force.X, refined), Is.EqualTo(0.75).Within(AsPrinted));
    }

    [TestCase(1, 1.23)]
    [TestCase(2, 1.08)]
    [TestCase(3, 1.10)]
    public void FlatCellsWithLogNormalModuliAreTooStiffInShear(int seed, double stated)
    {
        // A periodic section of 6 × 6 cells, each 45 times as wide as thick. The logarithm of E has a deviation of 1.
        var random = new Random(seed);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        IEnumerable<string> materials = Enumerable.Range(0, 36).Select(n => string.Create(CultureInfo.InvariantCulture,
            $"{{ where = 'floor(x / 45) + 6 * floor(z) == {n}', young = {Math.Exp(Normal())}, poisson = 0.3 }}"));
        string text = $$"""
            grid = { cells = [6, 1, 6], size = [270, 1, 6], periodic = ['x', 'y'] }
            material = [{{string.Join(", ", materials)}}]
            boundary = [{ side = 'z-', displacement = [0, 0, 0] }, { side = 'z+', displacement = [1, 0, 0] }]
            """;
        double refined = To(text, "grid.cells=[270,1,12]").On(Side.ZPlus).Force.X;
        Assert.That(Ratio.Of(To(text).On(Side.ZPlus).Force.X, refined), Is.EqualTo(stated).Within(AsPrinted));
    }

    [Test]
    public void ASlabOfFlatCellsIsTooSoftInShearAtItsFreeSides()
    {
        // The cells are 133 times as wide as thick. The probes are the centres of the top cells, from a free side to the middle.
        Answer answer = To("""
            grid = { cells = [6, 6, 8], size = [100, 100, 1] }
            material = [{ young = 2.6, poisson = 0.3 }]
            boundary = [{ side = 'z-', displacement = [0, 0, 0] }]
            load.body_force = [1, 0, 0]
            probe = [
                { name = 'outer', point = ['100 / 12', '500 / 12', 0.9375] },
                { name = 'second', point = ['300 / 12', '500 / 12', 0.9375] },
                { name = 'middle', point = ['500 / 12', '500 / 12', 0.9375] },
            ]
            """);

        // Each is over eight thicknesses from the sides, where the slab is a shear column with G = 1.
        const double Column = 0.9375 - 0.9375 * 0.9375 / 2;
        Assert.That(Ratio.Of(answer.Displacement("middle").X, Column), Is.EqualTo(0.94).Within(AsPrinted));
        Assert.That(Ratio.Of(answer.Displacement("second").X, Column), Is.EqualTo(1.20).Within(AsPrinted));
        Assert.That(Ratio.Of(answer.Displacement("outer").X, Column), Is.EqualTo(1.21).Within(AsPrinted));
    }

    [Test]
    public void ABondedRubberLayerOneCellThickIsTooSoft()
    {
        static double Force(string cells) =>
            ToFile("tests/faults/rubber-layer.toml", 1, $"grid.cells={cells}").On(Side.ZPlus).Force.Z;
        Assert.That(Ratio.Of(Force("[20,1,1]"), Force("[320,1,16]")), Is.EqualTo(0.73).Within(AsPrinted));
    }
}
