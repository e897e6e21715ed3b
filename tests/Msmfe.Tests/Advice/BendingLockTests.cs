using Msmfe.Elasticity.Problems;
using Msmfe.Tests.ProblemFiles;

namespace Msmfe.Tests.Advice;

/// <summary>The warning that msmfe1 locks on cells that are long beside a part's thickness.</summary>
internal sealed class BendingLockTests
{
    private const string Steel = "method = 'msmfe1'\nmaterial = [{ young = 1, poisson = 0.3 }]\n";
    private const string Bent =
        "boundary = [{ side = 'x-', displacement = [0, 0, 0] }, { side = 'x+', traction = [0, 0, 1] }]\n";

    [TestCase("msmfe1")]
    [TestCase("msmfe1-scaled")]
    public void APlateOfFlatCellsIsNamedWithItsFix(string method) => Assert.That(
        Said.Of(Said.Fault("msmfe1-plate", $"method={method}")).Single(),
        Does.StartWith($"{method} locks").And.Contain("2 thick along z").And.Contain("5 long").And.Contain("--method msmfe0")
            .And.Contain("no longer than 0.5"));

    [TestCase("method=msmfe0")]
    [TestCase("grid.cells=[200, 200, 4]")]
    public void EitherFixEndsTheWarning(string fix) => Assert.That(Said.Of(Said.Fault("msmfe1-plate", fix)), Is.Empty);

    [TestCase(40, 4, false)]
    [TestCase(30, 4, false)]
    [TestCase(20, 2, false)]
    [TestCase(24, 4, true)]
    [TestCase(10, 4, true)]
    [TestCase(14, 2, true)]
    public void ABeamIsWarnedOfWhenItIsOverAnEighthTooStiff(int along, int across, bool warns)
    {
        const double BeamTheory = 4000 + 1.2 * 10 * 2.6;
        Problem beam = ProblemText.Parse(Steel + Bent + $"grid = {{ cells = [{along}, {across}, {across}], size = [10, 1, 1] }}");
        Assert.That(2 * Said.Solve(beam).StrainEnergy / BeamTheory, warns ? Is.LessThan(0.875) : Is.GreaterThan(0.875));
        Assert.That(Said.Of(beam), warns ? Has.One.Contains("locks") : Is.Empty);
    }

    [Test]
    public void TheLongCellsOfAGradedBeamAreFound() => Assert.That(
        Said.Of(Steel + Bent + "grid = { cells = [40, 4, 4], size = [10, 1, 1], grading = [20, 1, 1] }").Single(),
        Does.Contain("the cell (39, 0, 0)"));

    [TestCase("void = true")]
    [TestCase("young = 1e-6, poisson = 0.3")]
    public void AThinFinOnALargeBlockIsFound(string surroundings) => Assert.That(
        Said.Of($$"""
            method = 'msmfe1'
            grid = { cells = [16, 10, 40], size = [32, 20, 20] }
            material = [{ {{surroundings}} }, { where = 'x < 20 or (9 < z < 11 and 6 < y < 14)', young = 1, poisson = 0.3 }]
            boundary = [{ side = 'x-', displacement = [0, 0, 0] }]
            load.body_force = [0, 0, -1]
            """).Single(),
        Does.Contain("the cell (10, 3, 18)").And.Contain("2 thick along z"));

    [Test]
    public void AWallThatCrossesAPeriodicSideIsMeasuredWhole() => Assert.That(
        Said.Of("""
            method = 'msmfe1'
            grid = { cells = [4, 1, 24], size = [16, 1, 12], periodic = ['y', 'z'] }
            material = [{ young = 1, poisson = 0.3 }, { where = '2 < z < 11', void = true }]

            """ + Bent).Single(),
        Does.Contain("3 thick along z"));

    [TestCase("cells = [80, 1, 8], size = [10, 5, 1], periodic = ['y']")]
    [TestCase("cells = [80, 2, 8], size = [10, 1, 1]")]
    [TestCase("cells = [8, 8, 80], size = [10, 10, 10]")]
    public void CellsThatAreLongWhereNothingBendsAreOrdinary(string grid) =>
        Assert.That(Said.Of(Steel + Bent + $"grid = {{ {grid} }}"), Is.Empty);

    [Test]
    public void APulledBarDoesNotBend() => Assert.That(
        Said.Of(Steel + Bent.Replace("[0, 0, 1]", "[1, 0, 0]") + "grid = { cells = [5, 4, 4], size = [10, 1, 1] }"), Is.Empty);

    [Test]
    public void TheStepsOfARoundRodAreNotThinParts() => Assert.That(
        Said.Of(Bent + """
            method = 'msmfe1'
            grid = { cells = [20, 21, 21], size = [80, 21, 21] }
            material = [{ young = 1, poisson = 0.3 }, { where = 'hypot(y - 10.5, z - 10.5) > 10.2', void = true }]
            """),
        Is.Empty);
}
