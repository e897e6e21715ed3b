using Msmfe.Cli.Studies;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Verification.Studies;

namespace Msmfe.Tests.Verification;

/// <summary>The paper's Example 2, in which an eighth of the cube is a million times stiffer than the rest.</summary>
internal sealed class StiffBlockTests
{
    [Test]
    public void TheContinuousRotationLosesOrderAndTheScaledOneMendsIt()
    {
        // The loss is confined to the cells along the interface, and shows only once the rest is well resolved.
        SolutionErrors OrdersOf(Method method)
        {
            Level fine = Run(Example(method, 64));
            Assert.That(fine.Summary.Convergence.Iterations, Is.LessThanOrEqualTo(13));
            return Orders(Errors(Example(method, 32)), fine.Errors!);
        }

        SolutionErrors plain = OrdersOf(Method.Msmfe1), scaled = OrdersOf(Method.Msmfe1Scaled);
        Assert.That(plain.Rotation, Is.LessThan(0.8));
        Assert.That(plain.Stress, Is.LessThan(0.95));
        Assert.That(plain.CentreDisplacement, Is.LessThan(1.5));
        Assert.That(scaled.Values, Is.All.GreaterThan(0.98));
        Assert.That(scaled.CentreDisplacement, Is.GreaterThan(1.9));
    }

    [Test]
    public void TheConstantRotationKeepsItsOrderInFewIterations()
    {
        Level fine = Run(Example(Method.Msmfe0, 32));
        SolutionErrors orders = Orders(Errors(Example(Method.Msmfe0, 16)), fine.Errors!);
        Assert.That(fine.Summary.Convergence.Iterations, Is.LessThanOrEqualTo(14));
        Assert.That(orders.Values, Is.All.GreaterThan(0.98));
        Assert.That(orders.CentreDisplacement, Is.GreaterThan(1.9));
    }

    [Test]
    public void TheBlockIsAsAccurateAsByADirectSolve([ValueSource(typeof(Models), nameof(Models.MixedMethods))] Method method)
    {
        // It moves a million times less than the rest, and so counts for nothing in a norm of the whole displacement.
        Problem problem = ManufacturedSolution.Apply(Example(method, 6));
        Assert.That(DirectSolve.Difference(problem, new CellBox(default, new Index3(3, 3, 3))), Is.LessThan(1e-6));
    }

    private static Problem Example(Method method, int cells) => ProblemFile.Load(
        Checkout.PathOf("examples/paper-example-2.toml"),
        [$"grid.cells=[{cells}, {cells}, {cells}]", $"method={MethodTraits.Of(method).Name}"]);
}
