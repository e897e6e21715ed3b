using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Recovery;

/// <summary>A stiff platen that is moved makes the right-hand side far larger than any force in the body.</summary>
internal sealed class ForceBalanceTests
{
    [Test]
    public void APlatensStressIsRightAtTheDefaultTolerance(
        [Values(Method.Msmfe0, Method.Msmfe1)] Method method, [Values(1e6, 1e9)] double contrast,
            [Values(0.3, 0.4999)] double poisson)
    {
        // Confined on all sides, the layers are springs in series.
        double Modulus(double young, double nu) => young * (1 - nu) / ((1 + nu) * (1 - 2 * nu));
        double stress = -0.01 / (0.75 / Modulus(1, poisson) + 0.25 / Modulus(contrast, 0.3));
        (SolveSummary summary, List<string> warnings) = Solve(Platen(method, contrast, poisson));
        Assert.That(summary.Sides[(int)Side.ZPlus].Force.Z / stress, Is.EqualTo(1).Within(1e-4));
        Assert.That(summary.MeanStress[2] / stress, Is.EqualTo(1).Within(1e-4));
        Assert.That(summary.Convergence.History, Has.Count.EqualTo(summary.Convergence.Iterations + 1));
        Assert.That(warnings, Is.Empty);
    }

    [Test]
    public void WhatDoublePrecisionCannotBalanceIsWarnedOf()
    {
        (SolveSummary summary, List<string> warnings) = Solve(Platen(Method.Msmfe0, 1e18, 0.3));
        Assert.That(summary.EquilibriumError, Is.GreaterThan(0.01));
        Assert.That(warnings, Has.One.Contain("less stiff"));
    }

    [Test]
    public void ALimitThatStopsTheBalancingIsNamed()
    {
        // On thin cells the displacement is right some iterations before the platen's forces are. Stop between the two.
        Problem Limited(int limit) => Platen(Method.Msmfe0, 1e4, 0.3) with
        {
            Grid = Models.Box(new Index3(8, 8, 64), new Vec3(1, 1, 1)),
            Solver = new SolverSettings(1e-6, limit),
        };
        int enough = Enumerable.Range(1, 100).First(limit => Run(Limited(limit)).Summary.Convergence.Converged);
        Assert.That(Solve(Limited(enough)).Warnings, Has.One.Contain("solver.max_iterations"));
        Assert.That(Solve(Limited(100)).Warnings, Is.Empty);
    }

    [Test]
    public void AMeanStrainOnStiffInclusionsGivesTheConvergedStress()
    {
        // A sphere of either contrast is as good as rigid.
        IReadOnlyList<double> Stress(double contrast, double tolerance) =>
            Cubes.Solve(Cubes.PeriodicSphere(12, contrast) with { Solver = new SolverSettings(tolerance) }).MeanStress;
        Assert.That(Stress(1e9, 1e-8), Is.EqualTo(Stress(1e6, 1e-13)).Within(1e-4));
    }

    [TestCase(1e-4)]
    [TestCase(1e-8)]
    public void ARigidMotionIsNotMistakenForAnImbalance(double tolerance)
    {
        Problem moved = Platen(Method.Msmfe0, 1e3, 0.3) with
        {
            Boundaries = [BoundaryRule.Displacement(Side.ZPlus, 1, 2, 3)],
            Solver = new SolverSettings(tolerance),
        };
        Assert.That(Solve(moved).Warnings, Is.Empty);
    }

    [Test]
    public void PureBendingOfAThinMemberIsInTheSpringsAndIsNoImbalance()
    {
        (SolveSummary summary, List<string> warnings) = Solve(Voxels.Scan(
            new Index3(10, 1, 1), _ =>
                true, Voxels.Clamp(Side.XMinus), Models.Loaded(Side.XPlus, Models.Vector("z - 0.5", "0", "0"))));
        Assert.That(summary.StabilizationEnergyFraction, Is.InRange(0.8, 1), "Only the loaded cell has a stress.");
        Assert.That(summary.EquilibriumError, Is.LessThan(1e-8));
        Assert.That(warnings, Has.Count.EqualTo(1).And.All.Contain("--refine"));
    }

    private static Problem Platen(Method method, double contrast, double poisson) => new()
    {
        Method = method,
        Grid = Models.Box(new Index3(8, 8, 12), new Vec3(1, 1, 1)),
        Materials =
        [
            new Material(ElasticLaw.YoungPoisson(1, poisson)),
            new Material(ElasticLaw.YoungPoisson(contrast, 0.3)) { Where = Models.Parse("z > 0.75") },
        ],
        Boundaries = [.. Sides.All.Select(BoundaryRule.Roller), BoundaryRule.Displacement(Side.ZPlus, 0, 0, -0.01)],
    };

    private static (SolveSummary Summary, List<string> Warnings) Solve(Problem problem)
    {
        (SolveSummary summary, List<string> warnings) = Run(problem);
        Assert.That(summary.Convergence.Converged, "The solver should converge.");
        return (summary, warnings);
    }

    private static (SolveSummary Summary, List<string> Warnings) Run(Problem problem) => ThreadRanks.Run(2, world =>
    {
        var verdict = new Verdict();
        using var simulation = Simulation.Create(problem, new RunContext(world) { Observer = verdict });
        return (simulation.Solve().Summary, verdict.Warnings);
    })[0];
}
