using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Trilinear;
using Msmfe.Elasticity.Trilinear.Recovery;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Trilinear.NodalRuns;

namespace Msmfe.Tests.Trilinear;

/// <summary>The light totals and the error's energy, which the bracket takes from a trilinear solve.</summary>
internal sealed class TrilinearTotalsTests
{
    private const string Porous = """
        [grid]
        cells = [7, 6, 12]
        size = [2, 3, 5]
        grading = [2, 0.6, 1]
        [[material]]
        young = "if(x + z < 3, 100, 400)"
        poisson = 0.25
        expansion = 0.002
        [[material]]
        where = "hypot(y - 1.4, z - 2.5) < 0.8"
        void = true

        """;

    private const string Clamped = """
        [[boundary]]
        side = "z-"
        displacement = [0, 0, 0]

        """;

    private const string Pushed = Clamped + """
        [[boundary]]
        side = "x+"
        spring = [30, 10, 0]
        [[boundary]]
        side = "z+"
        traction = ["x", 0, -2]
        [load]
        body_force = [0, "z", 0]

        """;

    [TestCase(Pushed, 1)]
    [TestCase(Pushed + "temperature = 5", 3)]
    [TestCase(Pushed + "temperature = \"5*x\"", 3)]
    [TestCase(Clamped + "[load]\nmean_strain = { xx = 0.01 }", 3, "grid.periodic=[\"x\"]")]
    public void TheyAgreeWithTheWholeSummary(string loads, int ranks, params string[] overrides)
    {
        SolveSummary whole = Solve(Porous + loads, 1, overrides)[0].Summary;
        TrilinearTotals light = WithSolve(Parse(Porous + loads, overrides), ranks, TrilinearTotals.Of);

        Assert.That(light.StrainEnergy, Is.EqualTo(whole.StrainEnergy).Within(1e-7).Percent);
        Assert.That(light.MeanStress, Is.EqualTo(whole.MeanStress).Within(1e-8));
        AssertClose(light.Boundaries[0].Moment, whole.Boundaries[0].Moment, 1e-7);
        foreach ((SideResult side, SideResult expected) in light.Sides.Zip(whole.Sides))
        {
            AssertClose(side.Force, expected.Force, 1e-7);
            AssertClose(side.Moment, expected.Moment, 1e-7);
        }
    }

    [Test]
    public void TheWorkOfTheLoadsIsTwiceTheEnergyOfTheBodyAndItsSprings()
    {
        TrilinearTotals totals = WithSolve(Parse(Porous + Pushed), 3, TrilinearTotals.Of);

        Assert.That(totals.SupportSpringEnergy, Is.GreaterThan(0.01 * totals.StrainEnergy));
        Assert.That(totals.PotentialEnergy, Is.EqualTo(-totals.Work / 2).Within(1e-7).Percent);
    }

    [Test]
    public void AFreeExpansionLeavesNoRoundingOfItsPrestressInTheEnergy()
    {
        Problem problem = Parse(Porous + """
            [[boundary]]
            side = ["x-", "y-", "z-"]
            roller = true
            [load]
            temperature = 5
            """);

        Assert.That(WithSolve(problem, 1, TrilinearTotals.Of).StrainEnergy, Is.InRange(0, 1e-19));
    }

    [Test]
    public void TheEnergyOfTheErrorAddsUpToRoughlyTheGapBetweenTheMethods()
    {
        Problem problem = Parse(Porous + Clamped + """
            [[boundary]]
            side = "z+"
            displacement = [0, 0.02, -0.05]
            """);

        Assert.That(ErrorOverGap(problem), Is.EqualTo(1).Within(0.25));
    }

    private static double ErrorOverGap(Problem problem)
    {
        Solution mixed = Models.Solve(problem with { Method = Method.Msmfe0 });
        return WithSolve(problem, 1, solve =>
        {
            Body body = solve.Body;
            using var arena = new Arena();
            var density = new CellVector<double>(arena, body.Cells, 1);
            ErrorEnergy.Of(solve, (CellResults)mixed.Cells, density);
            double sum = 0;
            foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
            {
                sum += body.Units.Force * body.Sizes.Volume(cell) * density[0, entry];
            }

            return sum / (TrilinearTotals.Of(solve).StrainEnergy - mixed.Summary.StrainEnergy);
        });
    }

    private static T WithSolve<T>(Problem problem, int ranks, Func<TrilinearSolve, T> read) => ThreadRanks.Run(ranks, world =>
    {
        var context = new RunContext(world);
        using var system = new TrilinearSystem(Examination.Of(problem, context).Body, context);
        using var solve = new TrilinearSolve(system, problem.LoadCase, null, context);
        solve.Iterate(problem.Solver);
        return read(solve);
    })[0];
}
