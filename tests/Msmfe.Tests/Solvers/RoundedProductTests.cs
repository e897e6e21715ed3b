using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Multigrid;

namespace Msmfe.Tests.Solvers;

/// <summary>CG with its products in single precision, and its true residuals in double.</summary>
internal sealed class RoundedProductTests
{
    [Test]
    public void ItTakesTheSameStepsWithFewExactProducts([Values(Method.Msmfe0, Method.Msmfe1)] Method method)
    {
        Outcome exact = Solve(method, error: null);
        Outcome rounded = Solve(method, error: 0);
        Assert.That(rounded.Iterations, Is.EqualTo(exact.Iterations));
        Assert.That(rounded.ExactProducts, Is.AtMost(4));
        Assert.That(rounded.Work, Is.EqualTo(exact.Work).Within(1e-8).Percent);
    }

    // Small errors bring more replacements, and large ones a return to double precision.
    [TestCase(3e-4, 8)]
    [TestCase(0.1, 30)]
    public void APoorProductCostsLittleAndLeavesTheSolution(double error, int mostExactProducts)
    {
        Outcome exact = Solve(Method.Msmfe0, error: null);
        Outcome poor = Solve(Method.Msmfe0, error);
        Assert.That(poor.Iterations, Is.AtMost(exact.Iterations + 6));
        Assert.That(poor.ExactProducts, Is.InRange(4, mostExactProducts));
        Assert.That(poor.Work, Is.EqualTo(exact.Work).Within(1e-8).Percent);
    }

    // With the rounded products too large by the share `error`, or without them.
    private static Outcome Solve(Method method, double? error)
    {
        var context = new RunContext(SingleRank.Instance);
        var body = new MixedBody(BodyBuilder.Build(Cubes.LogNormal(16, method), context));
        using var system = new MixedSystem(body, null, context);
        CellVector<double> b = system.Pool.Take<double>(body.Layout), x = system.Pool.Take<double>(body.Layout);
        system.Discretization.BuildRightHandSide(new Loading(body, body.Problem.LoadCase), b);
        var rule = new StoppingRule(Tolerance: 1e-9, MaxIterations: 100);
        var monitor = new SolverMonitor(new CellUnknowns(body.Cells, x), new ErrorGauge(body.Cells, rule), context);
        var exact = new Scaled<double>(system.Discretization.Operator, 1);
        var solver = new ConjugateGradient(body.Layout, exact, system.Multigrid, system.Pool, monitor)
        {
            RoundedOperator = error is null ? null : new Scaled<float>(system.RoundedOperator!, 1 + error.Value),
        };
        Convergence convergence = solver.Solve(b, x, rule, startsFromZero: true);
        Assert.That(convergence.Converged);
        return new Outcome(convergence.Iterations, exact.Products, b.Dot(x));
    }

    private sealed record Outcome(int Iterations, int ExactProducts, double Work);

    private sealed class Scaled<T>(ICellOperator<T> a, double scale) : ICellOperator<T>
        where T : unmanaged
    {
        public int Products { get; private set; }

        public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
        {
            Products++;
            a.AddProduct(scale * factor, x, y, traffic);
        }
    }
}
