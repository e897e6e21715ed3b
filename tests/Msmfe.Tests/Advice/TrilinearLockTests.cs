using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Advice;

/// <summary>The warnings that trilinear elements lock.</summary>
internal sealed class TrilinearLockTests
{
    private const string Cantilever = """
        method = 'trilinear'
        grid = { cells = [40, 4, 4], size = [10, 1, 1] }
        material = [{ young = 1, poisson = 0.3 }]
        boundary = [{ side = 'x-', displacement = [0, 0, 0] }, { side = 'x+', traction = [0, 0, 1] }]
        """;

    [TestCase(40, 4, false)]
    [TestCase(30, 3, false)]
    [TestCase(20, 2, true)]
    [TestCase(10, 1, true)]
    [TestCase(10, 4, true)]
    public void ABeamIsWarnedOfWhenItIsOverATenthTooStiff(int along, int across, bool warns)
    {
        const double BeamTheory = 4000 + 1.2 * 10 * 2.6;
        Problem beam = ProblemText.Parse(Cantilever, $"grid.cells=[{along}, {across}, {across}]");
        Assert.That(2 * Said.Solve(beam).StrainEnergy / BeamTheory, warns ? Is.LessThan(0.9) : Is.GreaterThan(0.9));
        Assert.That(Said.Of(beam), warns ? Has.One.StartsWith("trilinear locks on these cells") : Is.Empty);
    }

    [Test]
    public void RubberIsWarnedOf() => Assert.That(
        Said.Of(Cantilever, "material.0.poisson=0.499").Single(), Does.Contain("ratio is 0.499.").And.Contain("--method msmfe0"));

    [Test]
    public void TheStrutsOfAScanAreNot() => Assert.That(
        Said.Of(ProblemFile.Load(Checkout.PathOf("examples/bone.toml"), ["method=trilinear"])), Has.None.Contains("locks"));
}
