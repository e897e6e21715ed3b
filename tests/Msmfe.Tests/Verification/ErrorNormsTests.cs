using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Theory.Models;
using static Msmfe.Tests.Verification.Studies;

namespace Msmfe.Tests.Verification;

/// <summary>The norms themselves, and the orders of convergence that they show.</summary>
internal sealed class ErrorNormsTests
{
    private static readonly Problem Smooth = new()
    {
        Grid = Box(new Index3(8, 8, 8), new Vec3(1, 1, 1)),
        Materials = [new(ElasticLaw.YoungPoisson(2, 0.3))],
        ExactDisplacement = Vector("sin(2*x + y) * cos(z)", "exp(x*z) * y^2", "cos(x - 2*y) * (1 + z^3)"),
    };

    [Test]
    public void MeasuresAKnownDifference([Values] Method method)
    {
        // The solve reproduces u = (x + y, 0, 0), and is compared with u = (x + 3y, 0, 0). With λ = 0 and μ = 1, σ_xx = 2 in
        // both, and σ_xy is 1 against 3. Within a cell of width ½, x + 3y has the variance (1 + 9)/48.
        Problem problem = Smooth with
        {
            Method = method,
            Grid = Box(new Index3(2, 2, 2), new Vec3(1, 1, 1)),
            Materials = [new(ElasticLaw.LambdaMu(0, 1))],
            ExactDisplacement = Vector("x + y", "0", "0"),
            Solver = new SolverSettings(1e-13),
        };
        Solution solution = Solve(ManufacturedSolution.Apply(problem));
        SolutionErrors errors =
            ErrorNorms.Measure(problem with { ExactDisplacement = Vector("x + 3*y", "0", "0") }, solution, SingleRank.Instance);

        // Nodes give the linear displacement itself, which misses by 2y.
        (double divergence, double miss) = problem.Traits.HasNodes ? (double.NaN, 4 / 3.0) : (0, 1.25 + 10 / 48.0);
        double[] expected = [Math.Sqrt(8 / 22.0), divergence, Math.Sqrt(miss / (29 / 6.0)), Math.Sqrt(1.25 / 4.625), 2 / 3.0];
        Assert.That(errors.Values, Is.EqualTo(expected).Within(1e-10));
    }

    [TestCase("1 - y", "x", "2")]
    [TestCase("1", "0", "0")]
    [TestCase("0", "0", "0")]
    public void AFieldThatVanishesHasASmallErrorAndNotNaN(string x, string y, string z)
    {
        SolutionErrors errors =
            Errors(Smooth with { Grid = Graded(3, 3, 3), ExactDisplacement = Vector(x, y, z), Solver = new(1e-13) });
        Assert.That(
            new[] { errors.Stress, errors.Divergence, errors.CentreDisplacement, errors.Rotation }, Is.All.InRange(0, 1e-9));
    }

    [Test]
    public void DoesNotDependOnTheRanks()
    {
        Problem problem = Smooth with { Grid = Graded(5, 4, 3), Solver = new(1e-12) };
        IReadOnlyList<double> alone = Errors(problem).Values;
        Assert.That(ThreadRanks.Run(3, world => Errors(problem, world).Values), Is.All.EqualTo(alone).Within(1e-9));
    }

    [Test]
    public void LeavesVoidsOut()
    {
        // Uniaxial stress along z leaves the walls of a shaft along z free. Within the shaft the formula is nonsense.
        SolutionErrors errors = Errors(Smooth with
        {
            Materials = [.. Smooth.Materials, new(null) { Where = Parse("0.25 < x < 0.5 and 0.5 < y < 0.75") }],
            ExactDisplacement = Vector("if(0.25 < x < 0.5 and 0.5 < y < 0.75, sqrt(-x), -0.3*x)", "-0.3*y", "z"),
            Solver = new(1e-12),
        });
        Assert.That(new[] { errors.Stress, errors.CentreDisplacement }, Is.All.LessThan(1e-9));
    }

    [Test]
    public void ASmoothSolutionConverges([Values] Method method) => AssertOrders(Smooth with { Method = method });

    [Test]
    public void ItConvergesOnAGradedGridWithTractionsAndAnisotropy([Values] Method method) =>
        AssertOrders(ProblemFile.Load(Checkout.PathOf("examples/manufactured.toml")).Refine(2) with { Method = method });

    [Test]
    public void ItConvergesWithVaryingMaterialsTemperatureAndPorePressure([Values] Method method) => AssertOrders(Smooth with
    {
        Method = method,
        Materials = [new(ElasticLaw.YoungPoisson(Parse("2 + x*y + z"), Parse("0.2 + 0.1*y"))) { Expansion = Parse("1 + z/2") }],
        Load = new Load { Temperature = Parse("sin(x + y)"), PorePressure = Parse("3 * x * exp(z)") },
        Boundaries = [ExactTraction(Side.YPlus)],
    });

    private static void AssertOrders(Problem problem)
    {
        SolutionErrors orders = Orders(Errors(problem), Errors(problem.Refine(2)));
        Assert.That(new[] { orders.Stress, orders.Displacement, orders.Rotation }, Is.All.GreaterThan(0.9));
        Assert.That(orders.Divergence, problem.Traits.HasNodes ? Is.NaN : Is.GreaterThan(0.9));
        Assert.That(orders.CentreDisplacement, Is.GreaterThan(1.8));
    }
}
