using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Solvers;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Pressures.RubberModels;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Pressures;

/// <summary>What the solver costs, and how it starts and stops.</summary>
internal sealed class SaddleSolverTests
{
    [TestCase(0.45, "cg")]
    [TestCase(0.49, "gmres")]
    public void PoissonsRatioChoosesTheSolver(double poisson, string solver) =>
        Assert.That(Solve(Hanging(UnitCube(3), Rubber(poisson))).Summary.Convergence.Solver, Is.EqualTo(solver));

    [Test]
    public void TheClampedCubeTakesFewIterations(
        [Values(Method.Msmfe0, Method.Msmfe1)] Method method, [Values(0.49, 0.4999, AlmostHalf)] double poisson) =>
        Assert.That(Iterations(Hanging(UnitCube(20), Rubber(poisson)) with { Method = method }), Is.LessThanOrEqualTo(41));

    // The change of volume makes a pressure 1e9 times the shear, which sets off every hourglass mode.
    [TestCase(Method.Msmfe0, AlmostHalf)]
    [TestCase(Method.Msmfe1, AlmostHalf)]
    [TestCase(Method.Msmfe1Scaled, 0.5 - 1e-14)]
    public void AnEnclosedCubeTakesFewIterations(Method method, double poisson)
    {
        Problem problem = Hanging(UnitCube(15), Rubber(poisson)) with
        {
            Method = method,
            Boundaries = [.. Sides.All.Select(side => Held(side, Vector("sin(x*y)", "exp(x)*y", "x*y*z")))],
        };
        Assert.That(Iterations(problem), Is.LessThanOrEqualTo(44));
    }

    // This coupling feels a twisting pressure in any section that is not square, which holds some hourglass modes but not all.
    [TestCase(1.0)]
    [TestCase(1.001)]
    [TestCase(0.7)]
    public void TheExactCouplingTakesFewIterationsOnOblongCells(double depth)
    {
        Problem problem = Hanging(Box(new Index3(10, 10, 10), new Vec3(1, depth, 1.5)), Rubber()) with
        {
            Coupling = RotationCoupling.Exact,
            Boundaries = [.. Sides.All.Select(side => Held(side, Vector("sin(y*z)", "exp(x)*z", "x*y")))],
        };
        Assert.That(Iterations(problem), Is.LessThanOrEqualTo(46));
    }

    [TestCase("z < 0.125 or z > 0.875")]
    [TestCase("(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 > 0.1")]
    [TestCase("cos(4*pi*x) + cos(4*pi*y) + cos(4*pi*z) > -1.6")]
    public void RubberBondedToSteelTakesFewIterations(string steel)
    {
        Problem problem = Hanging(UnitCube(16), Rubber(), Steel(Parse(steel))) with
        {
            Boundaries = [BoundaryRule.Displacement(Side.ZMinus, 0, 0, 0), BoundaryRule.Traction(Side.ZPlus, 0.1, 0, -1)],
        };
        Assert.That(Iterations(problem), Is.LessThanOrEqualTo(61));
    }

    [Test]
    public void UnitsChangeNothing()
    {
        Solution plain = Solve(Hanging(UnitCube(6), Rubber()));
        Solution scaled = Solve(Hanging(
            Box(new Index3(6, 6, 6), new Vec3(1e-9, 1e-9, 1e-9)), new Material(ElasticLaw.YoungPoisson(1e9, AlmostHalf))));
        Assert.That(scaled.Summary.Convergence.Iterations, Is.EqualTo(plain.Summary.Convergence.Iterations).Within(1));
        Assert.That(scaled.Summary.StrainEnergy, Is.EqualTo(1e-54 * plain.Summary.StrainEnergy).Within(1e-5).Percent);
    }

    [Test]
    public void NoLoadNeedsNoIteration()
    {
        SolveSummary summary = Solve(Hanging(UnitCube(3), Rubber()) with { Load = new Load() }).Summary;
        Assert.That((summary.Convergence.Iterations, summary.StrainEnergy), Is.EqualTo((0, 0.0)));
    }

    [TestCase(Method.Msmfe0)]
    [TestCase(Method.Msmfe1)]
    public void AFreeBarUnderTensionKeepsItsVolume(Method method)
    {
        Problem problem = Hanging(Graded(5, 4, 6), Rubber()) with
        {
            Method = method,
            Load = new Load(),
            Boundaries = [BoundaryRule.Pressure(Side.ZMinus, -1), BoundaryRule.Pressure(Side.ZPlus, -1)],
        };
        IReadOnlyList<SideResult> sides = Solve(problem).Summary.Sides;
        double Strain(int axis) =>
            (sides[2 * axis + 1].MeanDisplacement - sides[2 * axis].MeanDisplacement)[axis] / problem.Grid[axis].Length;
        Assert.That(new[] { Strain(0), Strain(1), Strain(2) }, Is.EqualTo(new[] { -0.5, -0.5, 1 }).Within(1e-6));
    }

    // Stretched along their normal, the layers carry one stress, and each yields by its λ + 2μ.
    [TestCase(5, 4)]
    [TestCase(1, 1)]
    public void PeriodicLayersHaveTheHarmonicMeanOfTheirStiffnesses(int across, int ranks)
    {
        static GridAxis Periodic(int cells) => GridAxis.Uniform(cells, 1).WithPeriodicity(true);
        var problem = new Problem
        {
            Grid = new Grid(Periodic(across), Periodic(3), Periodic(6)),
            Materials = [new Material(ElasticLaw.LambdaMu(Parse("if(z < 0.5, 1e9, 3e8)"), 1))],
            Load = new Load { MeanStrain = [0, 0, 1, 0, 0, 0] },
        };
        double stress = ThreadRanks.Run(ranks, world => Solve(problem, world))[0].Summary.MeanStress[2];
        Assert.That(stress, Is.EqualTo(2 / (1 / (1e9 + 2) + 1 / (3e8 + 2))).Within(1e-8).Percent);
    }

    // Soft corners that stiff ones part have pressures of their own, and yet all must rise together.
    [Test]
    public void AMixtureOfSoftAndStiffRubberHasTheirCommonBulkModulus()
    {
        const double Bulk = 1e12;
        GridAxis axis = GridAxis.Uniform(5, 1).WithPeriodicity(true);
        var problem = new Problem
        {
            Grid = new Grid(axis, axis, axis),
            Materials = [new Material(new ElasticLaw(ElasticityForm.BulkShear, [Bulk, Formula.If(Scattered, 100, 1)]))],
            Load = new Load { MeanStrain = [1, 1, 1, 0, 0, 0] },
        };
        Assert.That(Solve(problem).Summary.MeanStress[0], Is.EqualTo(3 * Bulk).Within(1e-8).Percent);
    }

    [Test]
    public void ADisplacementThatRoundingHidesIsReported()
    {
        var observer = new IterateRecorder();
        Problem problem = Hanging(UnitCube(4), Rubber(0.5 - 1e-16)) with
        {
            Boundaries = [.. Sides.All.Where(side => side != Side.ZPlus).Select(BoundaryRule.Roller)],
        };
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance) { Observer = observer });
        SolveSummary summary = simulation.Solve().Summary;
        Assert.That(summary.Convergence, Has.Property("Converged").True.And.Property("AtRoundingLevel").True);
        Assert.That(summary.MeanStress[0], Is.EqualTo(-0.5).Within(1e-12));
        Assert.That(observer.Warnings, Has.One.Contains("rounding hides the displacement"));
    }

    [Test]
    public void ASolveThatRanOutOfIterationsGoesOnWhereItStoppedOnOtherRanks()
    {
        const int Allowed = 17;
        Problem problem = Hanging(UnitCube(8), Rubber(), Steel(Parse("x + y < 0.7")));
        var observer = new IterateRecorder();
        using var first = Simulation.Create(
            problem with { Solver = new SolverSettings(MaxIterations: Allowed) },
            new RunContext(SingleRank.Instance) { Observer = observer });
        Convergence stopped = first.Solve().Summary.Convergence;
        SolveSummary resumed = ThreadRanks.Run(3, world =>
        {
            using var second = Simulation.Create(problem, new RunContext(world));
            return second.Solve(new SolveOptions { Start = observer.Restore }).Summary;
        })[0];

        Assert.That((stopped.Converged, stopped.Iterations), Is.EqualTo((false, Allowed)));
        Assert.That(resumed.Convergence.History[0], Is.EqualTo(stopped.RelativeResidual).Within(1).Percent.And.LessThan(0.1));
        Assert.That(resumed.StrainEnergy, Is.EqualTo(Solve(problem).Summary.StrainEnergy).Within(1e-5).Percent);
    }

    [Test]
    public void ACheckpointWithinACycleCostsNothingAndHoldsTheProgress([Values(1, 3)] int ranks)
    {
        Problem problem = Hanging(UnitCube(8), Rubber(), Steel(Parse("x + y < 0.7")));
        SolveSummary Watched(bool saves) => ThreadRanks.Run(ranks, world =>
        {
            using var simulation =
                Simulation.Create(problem, new RunContext(world) { AttentionWanted = () => saves && world.Rank == 0 });
            return simulation.Solve().Summary;
        })[0];
        SolveSummary plain = Watched(saves: false);
        SolveSummary saved = Watched(saves: true);
        Assert.That(saved.Convergence.History, Is.EqualTo(plain.Convergence.History));
        Assert.That(saved.StrainEnergy, Is.EqualTo(plain.StrainEnergy));

        var observer = new IterateRecorder { LastIteration = 15 };
        using var first =
            Simulation.Create(problem, new RunContext(SingleRank.Instance) { Observer = observer, AttentionWanted = () => true });
        first.Solve();
        SolveSummary resumed = ThreadRanks.Run(ranks, world =>
        {
            using var second = Simulation.Create(problem, new RunContext(world));
            return second.Solve(new SolveOptions { Start = observer.Restore }).Summary;
        })[0];
        Assert.That(resumed.Convergence.History[0], Is.LessThan(0.1));
        Assert.That(resumed.StrainEnergy, Is.EqualTo(plain.StrainEnergy).Within(1e-5).Percent);
    }

    private static int Iterations(Problem problem)
    {
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance));
        Convergence convergence = simulation.Solve().Summary.Convergence;
        Assert.That(convergence.Converged);
        TestContext.Out.WriteLine($"{convergence.Iterations} iterations");
        return convergence.Iterations;
    }
}
