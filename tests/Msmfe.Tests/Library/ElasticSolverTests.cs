using Msmfe.Library;
using Msmfe.Tests.Support;
using CellField = Msmfe.Library.CellField;

namespace Msmfe.Tests.Library;

internal sealed class ElasticSolverTests
{
    [TestCase(1, 0.3)]
    [TestCase(3, 0.3)]
    [TestCase(3, 0.4999)]
    public void NewPressuresGiveWhatASolveOfTheirOwnGives(int count, double poisson) => ThreadRanks.Run(count, world =>
    {
        var ranks = new Ranks(world);
        double[] layers = [0, 0, 0, 0, 0];
        ElasticProblem rock = ElasticProblem.Box((9, 6, 5), (12, 5, 4)).WithMaterial(10, poisson).WithVoid("x > 9 and z > 3")
            .WithDisplacement(BoxSide.ZMinus, 0, 0, 0).WithField("p", (i, _, k) => layers[k] * (1 + i)).WithPorePressure("p");
        using ElasticSolver solver = rock.SetUp(ranks);
        Assert.That(solver.Solve(rock).StrainEnergy, Is.Zero);
        layers[1] = -1;
        ElasticSolution first = solver.Solve(rock);
        double[] stress = first.Read(CellField.Stress);
        layers[3] = 1e-4;
        ElasticSolution warm = solver.Solve(rock);
        ElasticSolution cold = rock.Solve(ranks);
        WrittenFields.AssertClose(warm.Read(CellField.Displacement), cold.Read(CellField.Displacement), 1e-6, "displacement");
        Assert.That(warm.Iterations, Is.LessThan(cold.Iterations));
        Assert.That(first.Read(CellField.Stress), Is.EqualTo(stress));

        // Each of these starts nearer to rounding than the last.
        for (int again = 0; again < 7; again++)
        {
            Assert.That(solver.Solve(rock).StrainEnergy, Is.EqualTo(cold.StrainEnergy).Within(1e-4).Percent);
        }

        return true;
    });

    [Test]
    public void ACroppedProblemIsSolvedAgain([Values(1, 3)] int count) => ThreadRanks.Run(count, world =>
    {
        var ranks = new Ranks(world);
        ElasticProblem post = ElasticProblem.Parse("""
            grid = { cells = [5, 2, 9], size = [5, 1, 9], crop = true }
            material = [{ young = 4, poisson = 0 }, { where = 'x < 2 or z < 1 or z > 7', void = true }]
            boundary = [{ name = 'foot', side = 'z-', displacement = [0, 0, 0] }]
            """).WithField("load", (_, _, k) => k);
        using ElasticSolver solver = post.WithTraction(BoxSide.ZPlus, 0, 0, 0).SetUp(ranks);
        foreach (int factor in (int[])[1, 3])
        {
            ElasticSolution solution = solver.Solve(post.WithTraction(BoxSide.ZPlus, 0, 0, $"{factor} * load"));
            Assert.That(solution.Boundary("foot").Force.Z, Is.EqualTo(-factor * 6 * 3).Within(1e-6));
        }

        return true;
    });

    [Test]
    public void TheSolverOutlivesARefusalAndACancellation()
    {
        double modulus = 2;
        ElasticProblem bar = ElasticProblem.Box((6, 2, 3), (8, 1, 2)).WithField("E", (_, _, _) => modulus).WithMaterial("E", 0)
            .WithDisplacement(BoxSide.XMinus, 0, 0, 0);
        ElasticProblem Pulled(double traction) => bar.WithTraction(BoxSide.XPlus, traction, 0, 0);
        using ElasticSolver solver = Pulled(0).SetUp();
        ElasticSolution first = solver.Solve(Pulled(1));
        modulus = 3;
        Assert.That(() => solver.Solve(Pulled(1)), Throws.TypeOf<SolverException>().With.Message.Contain("the field E"));
        modulus = 2;
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => solver.Solve(bar.WithTraction(BoxSide.XPlus, 0, 1, 0), _ => stop.Cancel(), stop.Token));
        ElasticSolution scaled = solver.Solve(Pulled(-5e6));
        Assert.That(scaled.MeanDisplacement(BoxSide.XPlus).X, Is.EqualTo(-5e6 * 8 / 2).Within(1e-5).Percent);
        Assert.That(scaled.Iterations, Is.LessThan(first.Iterations / 2));
    }

    [Test]
    public void AFilesCasesRunOnOneSetUp()
    {
        ElasticProblem problem = ElasticProblem.Parse("""
            [grid]
            cells = [4, 2, 2]
            size = [8, 1, 2]
            [[material]]
            young = 2
            poisson = 0
            [[boundary]]
            side = "x-"
            displacement = [0, 0, 0]
            [[boundary]]
            side = "x+"
            displacement = [0, 0, 0]
            [[case]]
            name = "pull"
            set = { "boundary.1.displacement.0" = 2 }
            [[case]]
            name = "push"
            set = { "boundary.1.displacement.0" = -4 }
            """).WithMethod(MixedMethod.Msmfe1);
        using ElasticSolver solver = problem.SetUp();
        Assert.That(
            problem.CaseNames.Select(name => solver.Solve(problem.Case(name)).Force(BoxSide.XPlus).X),
            Is.EqualTo((double[])[1, -2]).Within(1e-6));
        Assert.That(problem.Solve().Notes, Has.Some.Contain("[[case]]"));
        Assert.Throws<SolverException>(() => problem.WithBodyForce(0, 0, 1).Case("pull"));
    }
}
