using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Flow.Steps;
using Msmfe.Tests.Formulas;
using Msmfe.Tests.ProblemFiles;

namespace Msmfe.Tests.Flow;

/// <summary>What must hold in any model: here a graded block with a tunnel, varied materials and loads that change.</summary>
internal sealed class BalanceTests
{
    private const string Block = """
        [constants]
        nu = 0.25
        alpha = 1
        [grid]
        cells = [10, 5, 7]
        size = [8, 3, 2]
        grading = [3, 1, 0.5]
        periodic = "y"
        [[material]]
        young = "1e8*(2 + sin(3*x + 2*z))"
        poisson = "if(x > 5, nu, 0.1)"
        biot = "alpha*(0.6 + 0.04*x)"
        storage = "if(z > 1, 1e-9, 1e-11)"
        mobility = ["1e-9*exp(x)", 2e-9, "1e-10*exp(2*z)"]
        [[material]]
        where = "hypot(x - 4, z - 1) < 0.5"
        void = true
        [[boundary]]
        side = "z-"
        displacement = [0, 0, 0]
        [[boundary]]
        side = "z+"
        traction = ["1e3*t", 0, "-1e4*(2 + sin(x + 2*y))"]
        [[boundary]]
        side = "x-"
        pore_pressure = "2e3*t*z"
        [[boundary]]
        side = "surface"
        flux = "1e-6*t"
        [flow]
        steps = [0, 0.1, 3]
        source = "1e-5*x*t"
        initial_pressure = "500*x"

        """;

    private const string Crystal = """
        [[material]]
        where = "x < 3"
        young = [5e8, 1e8, 2e8]
        poisson = [0.2, 0.3, 0.25]
        shear = [4e7, 9e7, 6e7]
        orientation = { euler = ["x", "2*y", "z"] }
        mobility = 1e-9

        """;

    // The test has its own two-point fluxes, and takes each cell's volume from the strain that users are given.
    [TestCase("msmfe0", 0.25)]
    [TestCase("msmfe1", 0.25)]
    [TestCase("msmfe1-scaled", 0.25)]
    [TestCase("msmfe0", 0.49999)]
    public void EveryCellBalancesItsFluidAndItsForces(string method, double poisson)
    {
        Problem problem = ProblemText.Parse(Block, $"method={method}", FormattableString.Invariant($"constants.nu={poisson}"));
        SolvedStep[] steps = FlowRun.Of(problem);

        AssertFluidBalances(problem.Grid, steps, biot: 1);
        Assert.That(steps.Select(step => step.Summary.EquilibriumError), Is.All.LessThan(1e-6));
        Assert.That(steps.Select(step => step.Fluid.Error), Is.All.LessThan(1e-7));
        Assert.That(steps[^1].Fluid.Stored, Is.EqualTo(steps[^1].Fluid.Supplied - steps[^1].Fluid.Drained).Within(1e-4).Percent);
    }

    [TestCase(1, 0)]
    [TestCase(0, 0)]
    [TestCase(1, 0.49999)]
    public void ThePressureLoadsTheSkeletonAsAPrescribedOneWould(double biot, double poisson)
    {
        Problem problem = ProblemText.Parse(
            Block + Crystal,
            FormattableString.Invariant($"constants.alpha={biot}"),
            FormattableString.Invariant($"constants.nu={poisson}"));
        SolvedStep last = FlowRun.Of(problem)[^1];
        Grid grid = problem.Grid;
        double[] change = [.. grid.Box.Cells().Select(cell => last.Pressure[grid.Box.Offset(cell)] - 500 * grid.Centre(cell).X)];
        Problem dry = problem.At(last.Time) with { Flow = null, Fields = [new Values(grid, change)] };
        dry = dry with { Load = dry.Load with { PorePressure = Formula.Parse("p", FormulaScope.Empty with { Fields = ["p"] }) } };
        using var simulation = Simulation.Create(dry, new RunContext(new SingleRank()));
        double[] displacement = new double[3 * change.Length];
        FlowRun.Gather(simulation.Solve().Cells, ResultField.Displacement, displacement);

        Assert.That(FlowRun.Misfit(last.Fields[ResultField.Displacement], displacement), Is.LessThan(1e-6));
    }

    [Test]
    public void WithoutCouplingThePressureOnlyDiffuses()
    {
        Problem problem = ProblemText.Parse(Block, "constants.alpha=0");
        AssertFluidBalances(problem.Grid, FlowRun.Of(problem), biot: 0);
    }

    // Betti's theorem: the fluid that a force squeezes into the cells, times a source's pressure, is the force times the
    // displacement that the source makes. It holds only if the coupled system is symmetric.
    [TestCase("msmfe0", "stabilized", 0.25)]
    [TestCase("msmfe0", "stabilized", 0.49999)]
    [TestCase("msmfe0", "exact", 0.25)]
    [TestCase("msmfe1", null, 0.25)]
    public void ALoadAndASourceAreReciprocal(string method, string? coupling, double poisson)
    {
        Problem problem = ProblemText.Parse(
            Block + Crystal,
            [
                $"method={method}", FormattableString.Invariant($"constants.nu={poisson}"), "solver.tolerance=1e-11",
                .. coupling is null ? [] : (string[])[$"rotation_coupling={coupling}"],
                "material.2.where=x < 6 and hypot(x - 4, z - 1) >= 0.5 and y < 2", "flow.steps=[1]", "flow.initial_pressure=0",
                "boundary.1.traction=[0,0,0]", "boundary.2.pore_pressure=0", "boundary.3.flux=0", "flow.source=0",
            ]);
        Formula Shape(string text) => Formula.Parse(text, FormulaScope.Empty).AtCellCentre();
        SolvedStep pushed = FlowRun.Of(problem with { Load = new Load { BodyForce = [0, Shape("x*z"), 0] } })[0];
        SolvedStep fed = FlowRun.Of(problem with { Flow = problem.Flow! with { Source = Shape("y + x") } })[0];
        Grid grid = problem.Grid;
        double Integral(Func<Vec3, int, double> value) =>
            grid.Box.Cells().Sum(cell => Volume(grid, cell) * value(grid.Centre(cell), grid.Box.Offset(cell)));

        Assert.That(
            Integral((at, n) => at.X * at.Z * fed.Fields[ResultField.Displacement][3 * n + 1]),
            Is.EqualTo(-Integral((at, n) => (at.Y + at.X) * pushed.Pressure[n])).Within(1e-5).Percent);
    }

    [TestCase(2, 0.25)]
    [TestCase(5, 0.25)]
    [TestCase(5, 0.49999)]
    public void AnswersDoNotDependOnTheRanks(int ranks, double poisson)
    {
        Problem problem = ProblemText.Parse(
            Block + Crystal + "[[probe]]\nname = 'edge'\npoint = [2, 0, 2]",
            FormattableString.Invariant($"constants.nu={poisson}"));
        SolvedStep alone = FlowRun.Of(problem)[^1];
        SolvedStep shared = FlowRun.Of(problem, ranks)[^1];

        Assert.That(
            alone.Fields.Keys.Select(field => FlowRun.Misfit(shared.Fields[field], alone.Fields[field])), Is.All.LessThan(1e-6));
        Assert.That(shared.ProbedPressure, Is.EqualTo(alone.ProbedPressure).Within(1e-4).Percent);
        Assert.That(shared.Fluid.Drained, Is.EqualTo(alone.Fluid.Drained).Within(1e-4).Percent);
    }

    private static double Volume(Grid grid, Index3 cell) => grid.FaceArea(cell, 0) * grid.Widths(cell).X;

    private static void AssertFluidBalances(Grid grid, SolvedStep[] steps, double biot)
    {
        bool IsSolid(Index3 cell) => double.Hypot(grid.Centre(cell).X - 4, grid.Centre(cell).Z - 1) >= 0.5;
        double Resistance(Index3 cell, int d) => grid.Widths(cell)[d] / 2
            / new Vec3(1e-9 * Math.Exp(grid.Centre(cell).X), 2e-9, 1e-10 * Math.Exp(2 * grid.Centre(cell).Z))[d];

        double Content(SolvedStep step, Index3 cell)
        {
            (Vec3 at, int n) = (grid.Centre(cell), grid.Box.Offset(cell));
            double volumeStrain = step.Fields[ResultField.Strain].Skip(6 * n).Take(3).Sum();
            return Volume(grid, cell)
                * ((at.Z > 1 ? 1e-9 : 1e-11) * (step.Pressure[n] - 500 * at.X) + biot * (0.6 + 0.04 * at.X) * volumeStrain);
        }

        double Outflow(SolvedStep step, Index3 cell, Side side)
        {
            int d = side.Axis();
            Index3 next = grid.Wrap(cell.Step(d, side.Sign()));
            double own = step.Pressure[grid.Box.Offset(cell)];
            return grid.FaceArea(cell, d) * (
                side == Side.XMinus && cell.X == 0 ? (own - 2e3 * step.Time * grid.Centre(cell).Z) / Resistance(cell, d)
                : !grid.Box.Contains(next) ? 0
                : !IsSolid(next) ? 1e-6 * step.Time
                : (own - step.Pressure[grid.Box.Offset(next)]) / (Resistance(cell, d) + Resistance(next, d)));
        }

        Index3[] cells = [.. grid.Box.Cells().Where(IsSolid)];
        foreach ((SolvedStep before, SolvedStep after) in steps.Zip(steps.Skip(1)))
        {
            double Inflow(Index3 cell) =>
                1e-5 * grid.Centre(cell).X * after.Time * Volume(grid, cell) - Sides.All.Sum(side => Outflow(after, cell, side));
            Assert.That(
                FlowRun.Misfit(
                    cells.Select(cell => Content(before, cell) + (after.Time - before.Time) * Inflow(cell)),
                    cells.Select(cell => Content(after, cell))),
                Is.LessThan(1e-6));
        }
    }

    private sealed class Values(Grid grid, double[] values) : ICellField
    {
        public string Name => "p";

        public double[] Read(CellBox box) => [.. box.Cells().Select(cell => values[grid.Box.Offset(cell)])];
    }
}
