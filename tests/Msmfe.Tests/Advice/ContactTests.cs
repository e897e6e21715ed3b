using Msmfe.Elasticity.Homogenization;
using Msmfe.Tests.ProblemFiles;

namespace Msmfe.Tests.Advice;

/// <summary>The warnings about supports and loads that meet little or none of the solid, or that no solid joins.</summary>
internal sealed class ContactTests
{
    private const string Clamp = "{ side = 'z-', displacement = [0, 0, 0] }";
    private const string Squeezed = Clamp + ", { side = 'z+', displacement = [0, 0, -0.1] }";
    private const string Pressed = Clamp + ", { side = 'z+', pressure = 1 }";

    [Test]
    public void AnEmptySliceBetweenThePlatensIsNamed() => Assert.That(
        Said.Of(Said.Fault("severed")).Single(), Does.Contain("no piece of the solid joins the supports").And.Contain("z = 5,"));

    [TestCase("abs(z - 10.5) > 1", "{ side = ['x-', 'y-', 'z-'], roller = true }, { side = 'z+', displacement_z = -0.1 }")]
    [TestCase("abs(z - 10.5) > 1", Clamp + ", { side = 'z+', displacement = ['-0.01 * y', '0.01 * x', 0] }")]
    [TestCase("(x < 10) == (z < 10)", Squeezed)]
    [TestCase("(x < 8 and z < 15) or (x > 12 and z > 5)", Squeezed)]
    public void SupportsAreSeveredWhateverTheGap(string solid, string boundaries) =>
        Assert.That(Said.Of(Scan(solid, boundaries)).Single(), Does.Contain("joins the supports"));

    [TestCase("x < 8 or (x > 12 and abs(z - 10.5) > 1)", Squeezed)]
    [TestCase("abs(z - 10.5) > 1", "{ side = ['z-', 'z+'], displacement = [0, 0, 0] }, { side = 'x+', pressure = 1 }")]
    [TestCase("abs(x - 10.5) > 1", "{ side = 'z-', displacement = [0.1, 0, 0] }")]
    public void SeveralPiecesAreOrdinaryIfNoMovedSupportIsCutOff(string solid, string boundaries) =>
        Assert.That(Said.Of(Scan(solid, boundaries)), Is.Empty);

    [TestCase(Squeezed)]
    [TestCase(Pressed)]
    [TestCase(Clamp + ", { side = ['x+', 'z+'], pressure = 1 }")]
    public void APaddedScanIsToldWhereItsSolidEnds(string boundaries) => Assert.That(
        Said.Of(Scan("z < 17", boundaries)).Single(),
        Does.Contain("padded with empty slices").And.Contain("z = 17, 3 slices short of z+"));

    [Test]
    public void PaddingUnderALoadedScanIsNamedInAListOfSides() => Assert.That(
        Said.Of(Scan("z > 2", "{ side = ['x-', 'y-', 'z-'], roller = true }, { side = 'z+', displacement_z = -0.1 }")).Single(),
        Does.Contain("z = 2, 2 slices short of z-"));

    [Test]
    public void PaddingOnAFreeSideIsOrdinary() => Assert.That(Said.Of(Scan("2 < x < 17", Squeezed)), Is.Empty);

    [Test]
    public void AWhereThatMissesIsNotBlamedOnPadding() => Assert.That(
        Said.Of(Scan("x < 17", Clamp + ", { side = 'z+', where = 'x > 18', pressure = 1 }")).Single(),
        Does.Contain("its `where`").And.Not.Contain("padded"));

    [Test]
    public void ATipIsGivenItsArea() => Assert.That(
        Said.Of(Scan("z < 18 or max(abs(x - 10), abs(y - 10)) < 21 - z", Pressed)).Single(),
        Does.Contain("z+ has an area of 4, which is 1% of a typical section (400)").And.Contain("z = 18,"));

    [TestCase(1)]
    [TestCase(2)]
    public void ABallMeetsBothPlatensWithATip(int refinement) => Assert.That(
        Said.Of(ProblemText.Parse(Scan("hypot(x - 10, y - 10, z - 10) < 10", Squeezed)).Refine(refinement)),
        Has.Count.EqualTo(2).And.All.Contain("only a tip"));

    [TestCase("z < 12 or max(abs(x - 10), abs(y - 10)) < 2", Pressed)]
    [TestCase("hypot(x - 10, y - 10) < 10", Pressed)]
    [TestCase("hypot(x - 10, y - 10) < 10 - z / 4", Pressed)]
    [TestCase("x < 19", Clamp + ", { side = 'z+', where = 'x < 1 and y < 1', pressure = 1 }")]
    [TestCase("abs(z - 10) > 1 and abs(z - 10) < 9 or hypot(x - 10, y - 10) < 3", Pressed)]
    public void PostsTapersSmallPatchesAndRepeatedNecksAreNotTips(string solid, string boundaries) =>
        Assert.That(Said.Of(Scan(solid, boundaries)), Is.Empty);

    [TestCase("abs(z - 10.5) > 1", "along z,")]
    [TestCase("hypot(x - 10, y - 10) < 5", "along x and y,")]
    [TestCase("(x < 8 and z < 15) or (x > 12 and z > 5)", "along x and z,")]
    [TestCase("hypot(x - 10, y - 10, z - 10) > 8", null)]
    public void HomogenizationNamesTheAxesThatNoPieceSpans(string solid, string? axes) => Assert.That(
        Said.Of(new UnitCell(ProblemText.Parse(Scan(solid, Clamp)), CellConditions.Displacement).Problem),
        axes is null ? Is.Empty : Has.One.Contains($"spans the box {axes}"));

    private static string Scan(string solid, string boundaries) => $$"""
        grid = { cells = [20, 20, 20], spacing = 1 }
        material = [{ void = true }, { where = '{{solid}}', young = 1, poisson = 0.3 }]
        boundary = [{{boundaries}}]
        """;
}
