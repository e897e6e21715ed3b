using System.Text.Json;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Library;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Library;

internal sealed class ElasticProblemTests
{
    private static readonly ElasticProblem Cube = ElasticProblem.Box((8, 8, 8), (1, 1, 1))
        .WithMaterial(1, 0.3).WithDisplacement(BoxSide.XMinus, 0, 0, 0).WithBodyForce(0, 0, -1).WithTolerance(1e-10);

    [TestCase(MixedMethod.Msmfe0, "cube-msmfe0")]
    [TestCase(MixedMethod.Msmfe1, "cube-msmfe1")]
    public void CodeAndTomlGiveWhatTheProgramGives(MixedMethod method, string name)
    {
        using var folder = new ScratchFolder();
        string file = Checkout.PathOf($"tests/reference/{name}.toml");
        MsmfeCommand.RunInProcess("solve", file, "--output", folder.Root).Succeeded();
        using var summary = JsonDocument.Parse(File.ReadAllText(folder.PathOf("summary.json")));

        ElasticProblem[] problems =
            [Cube.WithMethod(method), ElasticProblem.Load(file), ElasticProblem.Parse(File.ReadAllText(file))];
        Assert.That(
            problems.Select(problem => problem.Solve().StrainEnergy),
            Is.All.EqualTo(summary.RootElement.GetProperty("strain_energy").GetDouble()).Within(1e-8).Percent);
    }

    [TestCase(1)]
    [TestCase(3)]
    public void EachRankReadsItsBlockOfALayeredBar(int ranks) => ThreadRanks.Run(ranks, world =>
    {
        // With ν = 0, a stress of 2 stretches each unit layer by 2 / E. The last row of cells along y is void.
        double[] young = [1, 2, 4, 8, 16, 32];
        ElasticSolution solution = ElasticProblem.Box((6, 5, 4), (6, 5, 4))
            .WithField("E", (i, _, _) => young[i]).WithMaterial("E", 0).WithVoid("y > 4")
            .WithRoller(BoxSide.XMinus).WithRoller(BoxSide.YMinus).WithRoller(BoxSide.ZMinus)
            .WithTraction(BoxSide.XPlus, 2, 0, 0).WithTolerance(1e-12).Solve(new Ranks(world));

        Assert.That(solution.Force(BoxSide.XMinus).X, Is.EqualTo(-32).Within(1e-8));
        Assert.That(solution.MeanDisplacement(BoxSide.XPlus).X, Is.EqualTo(young.Sum(e => 2 / e)).Within(1e-8));
        double[] displacement = solution.Read(CellField.Displacement);
        (int nx, int ny, int nz) = solution.BlockSize;
        Assert.That(displacement, Has.Length.EqualTo(3 * nx * ny * nz));
        for (int n = 0; n < nx * ny * nz; n++)
        {
            (int i, int j) = (solution.BlockStart.X + n % nx, solution.BlockStart.Y + n / nx % ny);
            Assert.That(displacement[3 * n], Is.EqualTo(j == 4 ? 0 : young[..i].Sum(e => 2 / e) + 1 / young[i]).Within(1e-8));
        }

        return true;
    });

    [Test]
    public void ProgressFollowsTheIterations()
    {
        List<SolveProgress> steps = [];
        ElasticSolution solution = Cube.Solve(progress: steps.Add);
        Assert.That(steps.Select(step => step.Iteration), Is.EqualTo(Enumerable.Range(1, solution.Iterations)));
        Assert.That(steps[^1].RelativeResidual, Is.LessThan(1e-10));
    }

    [Test]
    public void CancellingOnOneRankStopsAll() => Assert.That(ThreadRanks.Run(2, IterationsUntilCancelled), Is.All.InRange(1, 2));

    [Test]
    public void FailuresNameTheirCauseAndKind()
    {
        static void Expect(Func<object> call, int code, string cause) => Assert.That(
            () => call(),
            Throws.TypeOf<SolverException>().With.Property(nameof(SolverException.ExitCode)).EqualTo(code)
                .And.Message.Contains(cause));

        Expect(() => ElasticProblem.Box((0, 1, 1), (1, 1, 1)), 2, "cells");
        Expect(() => ElasticProblem.Box((1, 1, 1), (1, 1, 1)).Solve(), 2, "material");
        Expect(() => ElasticProblem.Parse("[gird]"), 2, "grid");
        Expect(() => Cube.WithMaterial("1 +", 0.3), 2, "material 1: young");
        Expect(() => Cube.WithMaterial(1, 0.5).Solve(), 2, "material 1");
        Expect(() => Cube.WithField("x", (_, _, _) => 0), 2, "already has a meaning");
        Expect(() => Cube.WithBodyForce(double.NaN, 0, 0), 2, "not finite");
        Expect(() => Cube.WithTolerance(1e-10, maxIterations: 1).Solve(), 3, "no convergence");
    }

    private static int IterationsUntilCancelled(ICommunicator world)
    {
        using var source = new CancellationTokenSource();
        int iterations = 0;
        void CancelOnRankOne(SolveProgress step)
        {
            iterations = step.Iteration;
            if (world.Rank == 1)
            {
                source.Cancel();
            }
        }

        Assert.That(
            () => Cube.Solve(new Ranks(world), CancelOnRankOne, source.Token), Throws.TypeOf<OperationCanceledException>());
        return iterations;
    }
}
