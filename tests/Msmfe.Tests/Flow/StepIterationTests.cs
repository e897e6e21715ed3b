using Msmfe.Tests.Support;

namespace Msmfe.Tests.Flow;

/// <summary>How many iterations a step takes. The benchmark goes on to larger grids.</summary>
internal sealed class StepIterationTests
{
    private const string Footing = """
        [grid]
        cells = 16
        size = 1
        [[material]]
        young = 1
        poisson = 0.3
        mobility = 1
        [[boundary]]
        side = "z-"
        displacement = [0, 0, 0]
        [[boundary]]
        side = "z+"
        pressure = "x < 0.5 and y < 0.25"
        pore_pressure = 0
        [flow]
        steps = [0, 1e-6, 1e-4, 1e-2, 1, 100]
        """;

    [TestCase("method=msmfe0")]
    [TestCase("method=msmfe1")]
    [TestCase("material.0.storage=1")]
    [TestCase("material.0.poisson=0.4999")]
    [TestCase("material.0.mobility=exp(6*sin(40*x*y + 90*z))")]
    public void AStepOfAnyLengthTakesAtMost40(string change) =>
        Assert.That(Iterations(FlowRun.Of(Footing, change)), Is.All.AtMost(40));

    [Test]
    public void SPE9InASealedBurdenTakesAtMost80()
    {
        string deck = Checkout.SharedData("spe9/PERMVALUES.DATA");
        SolvedStep[] steps = FlowRun.Of($$"""
            [grid]
            cells = [24, 25, 15]
            size = [2194.56, 2286, 109.4]
            pad = { x = 5e3, y = 5e3, z = [3e3, 2.7e3], growth = 3 }
            [fields]
            k = { file = "{{deck}}", keyword = "PERMX", z_direction = "up", outside = 0 }
            [[material]]
            young = 10e9
            poisson = 0.3
            storage = 1e-10
            mobility = 0
            [[material]]
            where = "k > 0"
            young = 5e9
            poisson = 0.25
            storage = 3e-10
            mobility = ["k*9.869e-13", "k*9.869e-13", "k*9.869e-15"]
            [[boundary]]
            side = ["x-", "x+", "y-", "y+", "z-"]
            roller = true
            [flow]
            source = "if(k > 0 and abs(x - 1050) < 46 and abs(y - 1143) < 46, -1e-8, 0)"
            steps = [100, 1e8]
            """);

        Assert.That(Iterations(steps), Is.All.AtMost(80));
        Assert.That(steps[^1].Fluid.Stored, Is.EqualTo(steps[^1].Fluid.Supplied).Within(1e-4).Percent);
    }

    private static int[] Iterations(SolvedStep[] steps) => Array.ConvertAll(steps, step => step.Summary.Convergence.Iterations);
}
