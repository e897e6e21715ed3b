using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Verification;
using static Msmfe.Tests.Faults.Answer;
using static Msmfe.Tests.Faults.Structures;

namespace Msmfe.Tests.Faults;

/// <summary>
/// The table of accuracy in docs/method.md. Its rows for tests/faults are in <see cref="WrongAnswerTests"/>, and those for flat
/// cells in shear are in <see cref="LimitTests"/>.
/// </summary>
internal sealed class MeasuredTableTests
{
    [Test]
    public void ThePatchTestHoldsOnGradedTriclinicCellsWithMixedSides([Values(1, 3)] int layers)
    {
        SolutionErrors errors = ToFile(
            "examples/manufactured.toml", 1, $"grid.cells=[4,3,{layers}]", $"grid.grading=[2,0.5,{layers}]",
            "solver.tolerance=1e-14",
            "boundary.1={side='y+',traction_x='exact',traction_z='exact'}", "boundary.2={side='z+',traction_z='exact'}",
            "exact.displacement=['0.3 + 0.7*x - 1.1*y + 0.4*z', '0.5*x + 0.9*y - 0.6*z', '1.3*x + 0.2*y - 0.3*z']").Errors!;
        TestContext.Out.WriteLine(errors);
        Assert.That(new[] { errors.Stress, errors.CentreDisplacement, errors.Rotation }, Is.All.LessThan(1e-10));
    }

    [TestCase(10, 1)]
    [TestCase(5, 2)]
    [TestCase(100, 2)]
    [TestCase(160, 4)]
    public void ACantileverHasItsDeflectionAndSurfaceStress(int along, int across)
    {
        Answer answer = To(Cantilever(along, across));
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, CantileverTip), Is.EqualTo(1).Within(0.02));
        Assert.That(Ratio.Of(answer.Stress("surface")[Xx], CantileverStress), Is.EqualTo(1).Within(0.005));
    }

    [Test]
    public void ALaminateInShearHasAUniformStress([Values(1, 10, 100)] int flatness)
    {
        double error = To($$"""
            grid = { cells = [4, 4, 4], spacing = [{{flatness}}, {{flatness}}, 1] }
            material = [{ lambda = 1, mu = 1 }, { where = 'z > 2', lambda = 100, mu = 100 }]
            exact.displacement = ['if(z > 2, 2 + (z - 2) / 100, z)', 0, 0]
            solver.tolerance = 1e-12
            """).Errors!.Stress;
        TestContext.Out.WriteLine(error);
        Assert.That(error, Is.LessThan(1e-8));
    }

    [Test]
    public void ASquareBarTwistsAsSaintVenantSays([Values(2, 4)] int across) =>
        Assert.That(Ratio.Of(Twist(1, 20, across, across), SaintVenantTwist(1)), Is.EqualTo(1).Within(0.01));

    [Test]
    public void ThePapersFirstExampleKeepsItsOrders()
    {
        SolutionErrors coarse = PaperExample(1, "grid.cells=6"), fine = PaperExample(1, "grid.cells=12");
        Assert.That(Math.Log2(Ratio.Of(coarse.Stress, fine.Stress)), Is.EqualTo(1).Within(0.02));
        Assert.That(Math.Log2(Ratio.Of(coarse.CentreDisplacement, fine.CentreDisplacement)), Is.EqualTo(2).Within(0.02));
    }

    [Test]
    public void ThePapersSecondExampleKeepsItsStress() => Assert.That(PaperExample(2, "grid.cells=12").Stress, Is.LessThan(0.21));

    [Test]
    public void ThePapersThirdExampleDoesNotLock() => Assert.That(
        PaperExample(3, "grid.cells=12", "method=msmfe0", "constants.k=1e-5").CentreDisplacement,
        Is.EqualTo(2.5e-3).Within(2).Percent);

    private static SolutionErrors PaperExample(int number, params string[] overrides)
    {
        SolutionErrors errors = ToFile($"examples/paper-example-{number}.toml", 1, overrides).Errors!;
        TestContext.Out.WriteLine(errors);
        return errors;
    }
}
