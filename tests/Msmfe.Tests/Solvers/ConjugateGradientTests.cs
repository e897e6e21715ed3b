using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Solvers;

internal sealed class ConjugateGradientTests
{
    [Test]
    public void IteratingAllocatesNothing([Values(Method.Msmfe0, Method.Msmfe1)] Method method, [Values("", "y")] string periodic)
    {
        var meter = new AllocationMeter();
        Problem problem = Cubes.LogNormal(24, method).Periodic(periodic);
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance) { Observer = meter });
        simulation.Solve();
        Assert.That(meter.Readings, Has.Count.AtLeast(10));
        Assert.That(meter.Readings[^1] - meter.Readings[0], Is.Zero);
    }

    [Test]
    public void TheReportedResidualIsThatOfTheAssembledSystem()
    {
        Problem problem = Cubes.LogNormal(6, Method.Msmfe1) with { Solver = new SolverSettings(1e-5) };
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance));
        Solution solution = simulation.Solve();
        (Matrix<double> matrix, Vector<double> load) = DirectSolve.Dense(simulation.Assemble());
        var x = Vector<double>.Build.DenseOfEnumerable(
            problem.Grid.Box.Cells().SelectMany(cell => solution.Read(ResultField.Displacement, cell)));
        double residual = (load - matrix * x).L2Norm() / load.L2Norm();
        Assert.That(solution.Summary.Convergence.RelativeResidual, Is.EqualTo(residual).Within(1e-12).And.LessThan(1e-5));
    }

    [Test]
    public void ASlenderBeamStopsAtRoundingWithTheRightDeflection()
    {
        SolveSummary summary = Cubes.Solve(new Problem
        {
            Grid = Models.Box(new Index3(600, 2, 2), new Vec3(300, 1, 1)),
            Materials = [Voxels.Solid],
            Boundaries = [Voxels.Clamp(Side.XMinus), BoundaryRule.Traction(Side.XPlus, 0, 0, 1)],
        });
        Assert.That(summary.Convergence.AtRoundingLevel);
        Assert.That(summary.Sides[(int)Side.XPlus].MeanDisplacement.Z, Is.EqualTo(4 * Math.Pow(300, 3)).Within(1).Percent);
        Assert.That(summary.Sides[(int)Side.XMinus].Force.Z, Is.EqualTo(-1).Within(1e-6));
    }

    [Test]
    public void NoLoadTakesNoIteration()
    {
        SolveSummary summary = Cubes.Solve(Cubes.Clamped(4, Method.Msmfe0) with { Load = new Load() }, 2);
        Assert.That((summary.Convergence.Iterations, summary.StrainEnergy, summary.EquilibriumError), Is.EqualTo((0, 0.0, 0.0)));
    }

    [TestCase(1e-170, "underflow")]
    [TestCase(1e170, "overflow")]
    public void ALoadWhoseSquareIsOutOfRangeIsRefused(double force, string word)
    {
        Problem problem = Cubes.Clamped(4, Method.Msmfe0) with { Load = new Load { BodyForce = [0, 0, force] } };
        MsmfeException refusal = Assert.Throws<MsmfeException>(() => Cubes.Solve(problem, 2))!;
        Assert.That(refusal.InWords(), Does.Contain(word).And.Contain("choose units"));
        Assert.That(refusal.OnAllRanks);
    }

    [TestCase("msmfe1", "1e4", true)]
    [TestCase("msmfe1", "2", false)]
    [TestCase("msmfe0", "1e4", false)]
    public void Msmfe0IsAdvisedWhereStiffLayersMayHaveStoppedMsmfe1(string method, string contrast, bool advised)
    {
        using var scratch = new ScratchFolder();
        string message = MsmfeCommand.RunInProcess(
            "solve", Checkout.PathOf($"tests/reference/cube-{method}.toml"), "--output", scratch.Root, "--no-fields",
            "--set", $"material.0.young=\"if(abs(z - 0.44) < 0.05, {contrast}, 1)\"", "--set", "solver.max_iterations=3")
            .FailedWith(FailureKind.NotConverged);
        Assert.That(message.Contains("try --method msmfe0", StringComparison.Ordinal), Is.EqualTo(advised), message);
    }

    private sealed class AllocationMeter : IRunObserver
    {
        public List<long> Readings { get; } = new(new SolverSettings().MaxIterations);

        public void Iterated(IIterate iterate) =>
            Readings.Add(Readings.Count == 0 ? AllocatedBytes.FromHere() : AllocatedBytes.SoFar);

        public void Stage(string name)
        {
        }

        public void Warn(Finding finding)
        {
        }

        public void Note(Finding finding)
        {
        }
    }
}
