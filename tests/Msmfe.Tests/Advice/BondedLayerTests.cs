using Msmfe.Elasticity.Problems;

namespace Msmfe.Tests.Advice;

/// <summary>The warning that a bonded, nearly incompressible layer has too few cells.</summary>
internal sealed class BondedLayerTests
{
    private const string Squeezed =
        "boundary = [{ side = 'z-', displacement = [0, 0, 0] }, { side = 'z+', displacement = [0, 0, -0.01] }]\n";

    private const string Rubber = "material = [{ bulk = 2000, shear = 1 }]\n";
    private const string Strip = "grid = { cells = [20, 1, 1], size = [20, 1, 1], periodic = ['y'] }\n";

    [Test]
    public void OneCellIsNamedWithItsErrorAndItsFix() => Assert.That(
        Said.Of(Said.Fault("rubber-layer")).Single(),
        Does.Contain("more than one cell").And.Contain("along z").And.Contain("about 28%").And.Contain("at least 4 cells"));

    [TestCase("msmfe0", 20, 1, true)]
    [TestCase("msmfe0", 80, 4, false)]
    [TestCase("msmfe1", 40, 2, true)]
    [TestCase("msmfe1", 60, 3, true)]
    [TestCase("msmfe1", 120, 6, false)]
    public void AStripIsWarnedOfWhenItIsOverAnEighthTooSoft(string method, int along, int across, bool warns)
    {
        const double FineGridForce = 64.4;
        Problem strip = Said.Fault("rubber-layer", $"method={method}", $"grid.cells=[{along}, 1, {across}]");
        Assert.That(Said.Solve(strip).Sides[4].Force.Z / FineGridForce, warns ? Is.LessThan(0.875) : Is.GreaterThan(0.875));
        Assert.That(Said.Of(strip), warns ? Has.One.Contains("bonded layer") : Is.Empty);
    }

    [TestCase("x", "y", "z")]
    [TestCase("y", "z", "x")]
    [TestCase("z", "x", "y")]
    public void ASmallPadBetweenSteelBlocksIsFoundAlongAnyAxis(string across, string s, string t) => Assert.That(
        Said.Of($$"""
            grid = { cells = [20, 20, 20], spacing = 1 }
            material = [
                { young = 210e3, poisson = 0.3 }, { where = '9 < {{across}} < 10', void = true },
                { where = '9 < {{across}} < 10 and 7 < {{s}} < 13 and 7 < {{t}} < 13', bulk = 2000, shear = 1 }]
            boundary = [{ side = '{{across}}-', displacement = [0, 0, 0] }, { side = '{{across}}+', pressure = 1 }]
            """).Single(),
        Does.Contain($"1 thick along {across}").And.Contain("9.5"));

    [TestCase(1, true)]
    [TestCase(4, false)]
    public void ARollerIsAPlaneOfSymmetry(int cells, bool warns) => Assert.That(
        Said.Of(Rubber + $$"""
            grid = { cells = [5, 1, {{cells}}], size = [10, 1, 0.5], periodic = ['y'] }
            boundary = [{ side = ['x-', 'z-'], roller = true }, { side = 'z+', displacement = [0, 0, -0.01] }]
            """),
        warns ? Has.One.Contains("bonded layer") : Is.Empty);

    [Test]
    public void ACompressibleLayerIsOrdinary() =>
        Assert.That(Said.Of(Strip + Squeezed + "material = [{ young = 1, poisson = 0.45 }]"), Is.Empty);

    [Test]
    public void ALayerWithNoEdgeCannotBulge() =>
        Assert.That(Said.Of(Strip.Replace("['y']", "['x', 'y']") + Squeezed + Rubber), Is.Empty);

    [Test]
    public void ALayerInSimpleShearDoesNotBulge() =>
        Assert.That(Said.Of(Strip + Squeezed.Replace("[0, 0, -0.01]", "[0.01, 0, 0]") + Rubber), Is.Empty);

    [Test]
    public void ALayerBetweenFrictionlessPlatensIsNotBonded() => Assert.That(
        Said.Of(Strip + Rubber + "boundary = [{ side = ['x-', 'z-'], roller = true }, { side = 'z+', displacement_z = -0.01 }]"),
        Is.Empty);

    [TestCase("hypot(x - 12.3, y - 11.8, z - 12.1) < 9.4")]
    [TestCase("hypot(x - 12.3, y - 11.8, z - 12.1) > 6.4")]
    public void TheStepsOfASphereAreNotLayers(string rubber) => Assert.That(
        Said.Of(Squeezed + $$"""
            grid = { cells = [24, 24, 24], spacing = 1 }
            material = [{ young = 210e3, poisson = 0.3 }, { where = '{{rubber}}', bulk = 2000, shear = 1 }]
            """),
        Is.Empty);

    [Test]
    public void OneWideCellAmongNarrowOnesCountsAsCoarse() => Assert.That(
        Said.Of(Squeezed + Rubber
            + "grid = { x = [0, 2, 4, 6, 8], y = [0, 1], z = [0, 0.02, 0.04, 0.96, 0.98, 1], periodic = ['y'] }"),
        Has.One.Contains("more than 5 cells"));
}
