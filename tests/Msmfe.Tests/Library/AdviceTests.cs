using Msmfe.Library;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Library;

/// <summary>What the library tells its caller to do can be done with its API, and helps.</summary>
internal sealed class AdviceTests
{
    [Test]
    public void APlateOneCellThickCanBeSolvedAsAdvised([Values(1, 2)] int ranks)
    {
        static ElasticProblem Bridge(int refinement) =>
            Plate(refinement).WithDisplacement(BoxSide.XPlus, 0, 0, 0).WithMethod(MixedMethod.Msmfe1);

        ElasticProblem thin = Bridge(1);
        Assert.That(
            ThreadRanks.Run(ranks, world => FailureOf(() => thin.Solve(new Ranks(world)))),
            Has.All.Contain("one cell thick").And.All.Contain("WithMethod(MixedMethod.Msmfe0)")
                .And.All.Contain("twice as many cells along each axis").And.None.Contain("--"));
        Assert.That(thin.WithMethod(MixedMethod.Msmfe0).Solve().StrainEnergy, Is.Positive);
        Assert.That(Bridge(2).Solve().StrainEnergy, Is.Positive);
    }

    [Test]
    public void AClampOneCellThickCanBeRefinedAsAdvised()
    {
        Assert.That(
            FailureOf(() => Plate(1).WithMethod(MixedMethod.Msmfe1).Solve()),
            Does.Contain("acts as a hinge").And.Contain("WithDisplacement").And.Contain("twice as many cells along each axis")
                .And.Not.Contain("--"));
        Assert.That(Plate(2).WithMethod(MixedMethod.Msmfe1).Solve().StrainEnergy, Is.Positive);
    }

    [Test]
    public void AWarningNamesNoFlag() =>
        Assert.That(Plate(1).Solve().Warnings, Has.One.Contain("twice as many cells").And.None.Contain("--"));

    [Test]
    public void AnIterationLimitCanBeRaisedAsAdvised()
    {
        Assert.That(
            FailureOf(() => Plate(2).WithTolerance(1e-9, maxIterations: 1).Solve()),
            Does.Contain("WithTolerance(1e-09, maxIterations: 1000)"));
        Assert.That(Plate(2).WithTolerance(1e-09, maxIterations: 1000).Solve().Iterations, Is.GreaterThan(1));
    }

    [TestCase("solver.tolerance=2", "between 0 and 1")]
    [TestCase("grid.cells=[2, 2, 2]\nsize = 1", "more than one value")]
    public void AFaultyOverrideIsCalledOne(string setting, string cause) => Assert.That(
        FailureOf(() => ElasticProblem.Load(Checkout.PathOf("tests/reference/cube-msmfe0.toml"), setting)),
        Does.StartWith("override ").And.Contain(cause).And.Not.Contain("--"));

    [Test]
    public void AProblemWithoutAGridIsPointedToBox() =>
        Assert.That(FailureOf(() => ElasticProblem.Parse("")), Does.Contain("ElasticProblem.Box").And.Not.Contain("msmfe init"));

    private static ElasticProblem Plate(int refinement) =>
        ElasticProblem.Box((6 * refinement, 4 * refinement, refinement), (6, 4, 1))
            .WithMaterial(1, 0.3).WithDisplacement(BoxSide.XMinus, 0, 0, 0).WithBodyForce(0, 0, -1);

    private static string FailureOf(Func<object> call) => Assert.Throws<SolverException>(() => call())!.Message;
}
