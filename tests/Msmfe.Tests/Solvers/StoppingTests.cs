using System.Text.Json.Nodes;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Library;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Solvers;

/// <summary>A small residual does not end a solve while some part is far out.</summary>
internal sealed class StoppingTests
{
    private static readonly string SoftJointFile = Checkout.PathOf("tests/faults/soft-joint.toml");

    [Test]
    public void AnArmOnASoftJointFollowsItsPost()
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess("solve", SoftJointFile, "--output", scratch.Root, "--no-fields").Succeeded();
        JsonNode summary = FolderState.Summary(scratch.Root);
        Assert.That(summary["probes"]!["tip"]!["displacement"].Reals()[2], Is.EqualTo(-0.0025).Within(2).Percent);
        Assert.That((double)summary["estimated_error"]!, Is.InRange(0, 5e-5));
    }

    [Test]
    public void TheArmIsRightWithEitherSolverOnAnyRanks([Values(0.3, 0.4999)] double poisson, [Values(1, 2, 3)] int ranks)
    {
        Problem problem = SoftJoint(poisson);
        Assert.That(Tip(Cubes.Solve(problem, ranks)), Is.EqualTo(DirectTip(problem)).Within(1e-4 * 0.004));
    }

    [Test]
    public void ASolveThatGoesOnFromACheckpointIsRight([Values(0.3, 0.4999)] double poisson)
    {
        Problem problem = SoftJoint(poisson);
        double tip = DirectTip(problem);
        int all = Cubes.Solve(problem).Convergence.Iterations;
        for (int stop = 1; stop <= all; stop += 1 + stop / 3)
        {
            var recorder = new IterateRecorder { LastIteration = stop };
            using var simulation = Simulation.Create(
                problem with { Solver = new SolverSettings(MaxIterations: stop + 1) },
                new RunContext(SingleRank.Instance) { Observer = recorder, AttentionWanted = () => true });
            simulation.Solve();
            using var second = Simulation.Create(problem, new RunContext(SingleRank.Instance));
            SolveSummary resumed = second.Solve(new SolveOptions { Start = recorder.Restore }).Summary;
            Assert.That(resumed.Convergence.Converged, $"from iteration {stop}");
            Assert.That(Tip(resumed), Is.EqualTo(tip).Within(1e-4 * 0.004), $"from iteration {stop}");
        }
    }

    [Test]
    public void ALimitThatLeavesTheErrorLargeIsNoConvergence()
    {
        int limit = Cubes.Solve(SoftJoint(0.3)).Convergence.History.ToList().FindIndex(residual => residual <= 1e-8);
        using var scratch = new ScratchFolder();
        string message = MsmfeCommand.RunInProcess(
            "solve", SoftJointFile, "--output", scratch.Root, "--no-fields", "--set", $"solver.max_iterations={limit}")
            .FailedWith(FailureKind.NotConverged);
        JsonNode summary = FolderState.Summary(scratch.Root);
        Assert.That(message, Does.Contain("soft or slender part").And.Contain("solver.max_iterations"));
        Assert.That((bool)summary["converged"]!, Is.False);
        Assert.That((double)summary["relative_residual"]!, Is.LessThan(1e-8));
        Assert.That((double)summary["estimated_error"]!, Is.GreaterThan(1e-4));

        ElasticProblem library = ElasticProblem.Load(SoftJointFile);
        Assert.That(library.Solve().EstimatedError, Is.InRange(0, 5e-5));
        SolverException failure = Assert.Throws<SolverException>(() => library.WithTolerance(1e-8, limit).Solve())!;
        Assert.That(failure.Message, Does.Contain("soft or slender part"));
    }

    // The stiff half's thermal forces cancel but for their rounding, and only the soft half holds what is left.
    [Test]
    public void AnErrorThatRoundingLeavesIsWarnedOf()
    {
        (SolveSummary Summary, bool Warned) Heated(double contrast)
        {
            Problem problem = Cubes.Clamped(4, Method.Msmfe0) with
            {
                Materials =
                [
                    Voxels.Solid with { Expansion = 0 },
                    new Material(ElasticLaw.YoungPoisson(contrast, 0.3)) { Where = Models.Parse("x > 0.5"), Expansion = 1 },
                ],
                Load = new Load { Temperature = Models.Parse("1 + y") },
                Solver = new SolverSettings(MaxIterations: 5000),
            };
            var verdict = new Verdict();
            using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance) { Observer = verdict });
            SolveSummary summary = simulation.Solve().Summary;
            return (summary, verdict.AllSaid.Contains("rounding hides the displacement of some part", StringComparison.Ordinal));
        }

        // At any of these contrasts the stiff half is as good as rigid.
        Vec3 right = Heated(1e8).Summary.Sides[(int)Side.XPlus].MeanDisplacement;
        (SolveSummary Summary, bool Warned)[] runs = [Heated(1e9), Heated(1e12), Heated(1e13), Heated(3e13), Heated(1e14)];
        IEnumerable<double> silentErrors = runs.Where(run => run.Summary.Convergence.Converged && !run.Warned)
            .Select(run => (run.Summary.Sides[(int)Side.XPlus].MeanDisplacement - right).Length / right.Length);
        Assert.That(silentErrors, Is.Not.Empty.And.All.LessThan(1e-4));
        Assert.That(runs.Select(run => run.Warned), Has.Some.True);
    }

    [Test]
    public void ABarThatTurnsAndDoesNotMoveConverges()
    {
        Problem twisted = Voxels.Scan(
            new Index3(40, 1, 1), _ => true, Voxels.Clamp(Side.XMinus),
            Models.Loaded(Side.XPlus, Models.Vector("0", "0.5 - z", "y - 0.5")));
        Assert.That(Cubes.Solve(twisted).Convergence.EstimatedError, Is.LessThan(5e-5));
    }

    [Test]
    public void TheErrorCostsTheCubeNoIteration([Values(Method.Msmfe0, Method.Msmfe1)] Method method)
    {
        IReadOnlyList<double> history = Cubes.Solve(Cubes.Clamped(16, method)).Convergence.History;
        Assert.That(history[^2], Is.GreaterThan(1e-8));
    }

    [Test]
    public void CheckpointsCostTheRubberBlockNoIteration()
    {
        int Iterations(string seconds)
        {
            using var scratch = new ScratchFolder();
            MsmfeCommand.RunInProcess(
                "solve", Checkout.PathOf("examples/rubber-block.toml"), "--output", scratch.Root, "--no-fields",
                "--checkpoint-every", seconds).Succeeded();
            return (int)FolderState.Summary(scratch.Root)["iterations"]!;
        }

        Assert.That(Iterations("0"), Is.EqualTo(Iterations("1000")));
    }

    [Test]
    public void TheCoefficientsRevealTheLeastEigenvalue()
    {
        // Conjugate gradients on a diagonal matrix, without a preconditioner.
        double[] eigenvalues = [1e-5, 0.3, 0.7, 1.1];
        double[] r = [1, 1, 1, 1];
        double[] p = [.. r];
        var least = new LeastEigenvalue(eigenvalues.Length);
        for (int step = 0; step < eigenvalues.Length; step++)
        {
            double rr = r.Sum(value => value * value);
            double pq = p.Select((value, n) => eigenvalues[n] * value * value).Sum();
            least.Add(rr, pq);
            r = [.. r.Select((value, n) => value - rr / pq * eigenvalues[n] * p[n])];
            double beta = r.Sum(value => value * value) / rr;
            p = [.. r.Select((value, n) => value + beta * p[n])];
        }

        Assert.That(least.Value, Is.InRange(0.9e-5, 1e-5));
    }

    // tests/faults/soft-joint.toml, with the probe at the centre of the arm's last cell.
    private static Problem SoftJoint(double poisson) => new()
    {
        Grid = Models.Box(new Index3(8, 1, 4), new Vec3(8, 1, 4)),
        Materials =
        [
            new Material(null),
            new Material(ElasticLaw.YoungPoisson(200e3, 0.3)) { Where = Models.Parse("x < 1 or 2 < z < 3") },
            new Material(ElasticLaw.YoungPoisson(2, poisson)) { Where = Models.Parse("2 < z < 3 and 1 < x < 2") },
        ],
        Boundaries = [Voxels.Clamp(Side.ZMinus), BoundaryRule.Displacement(Side.ZPlus, 0, 0, -0.004)],
        Probes = [new Probe("tip", new Vec3(7.5, 0.5, 2.5))],
        Solver = new SolverSettings(MaxIterations: 5000),
    };

    private static double Tip(SolveSummary summary) => summary.Probes[0].Displacement.Z;

    private static double DirectTip(Problem problem)
    {
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance));
        Vec3[] centres =
            [.. problem.Grid.Box.Cells().Where(cell => simulation.Body.Cells.EntryOf(cell) >= 0).Select(problem.Grid.Centre)];
        double[] exact = new RefinedCholesky(simulation.Assemble(), centres).Solve(new double[6 * centres.Length], _ => false);
        return exact[6 * Array.IndexOf(centres, problem.Probes[0].Point) + 2];
    }
}
