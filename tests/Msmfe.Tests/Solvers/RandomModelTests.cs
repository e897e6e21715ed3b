using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Solvers;

/// <summary>The displacement is within 1e-4 of a direct solve's in the maximum norm, or the run says that it is not.</summary>
internal sealed class RandomModelTests
{
    private const double Promised = 1e-4;

    [Test]
    public void TheFirstModelsAreRightOrSayTheyAreNot() => Check(count: 30, mostDoubts: 0);

    [Test]
    [Explicit("Takes a minute or two.")]
    public void ThreeHundredModelsAreRightOrSayTheyAreNot() => Check(count: 300, mostDoubts: 1);

    [TestCase(107, 20)]
    [TestCase(250, 50)]
    [TestCase(713, 39)]
    public void ASoftCellAmongFlatStiffOnesIsNotTakenForStiff(int seed, int mostIterations) => CheckSolved(seed, mostIterations);

    [TestCase(137, 57)]
    [TestCase(704, 55)]
    public void ASmallLevelIsNotWeldedToShrinkIt(int seed, int mostIterations) => CheckSolved(seed, mostIterations);

    // MSMFE-1 has hinges in stiff parts one cell thick, which the multigrid does not see.
    [TestCase(309, 392)]
    [TestCase(686, 455)]
    public void ASlowSolveFindsEachSoftMotionOnce(int seed, int mostIterations) => CheckSolved(seed, mostIterations);

    private static void CheckSolved(int seed, int mostIterations)
    {
        Outcome outcome = Run(seed);
        Assert.That(outcome.Doubt, Is.Null);
        Assert.That(outcome.Error, Is.AtMost(Promised));
        Assert.That(outcome.Iterations, Is.AtMost(mostIterations));
    }

    private static void Check(int count, int mostDoubts)
    {
        Outcome[] outcomes = [.. Enumerable.Range(1, count).Select(Run)];
        Outcome[] silent = Array.FindAll(outcomes, outcome => outcome.Doubt is null);
        TestContext.Out.WriteLine(
            $"{silent.Count(outcome => outcome.Error <= Promised)} right, {silent.Count(outcome => outcome.Error > Promised)} "
            + $"silently wrong, {count - silent.Length} in doubt; largest silent error {silent.Max(one => one.Error):0.0e+00}");
        Assert.That(silent.Where(outcome => !(outcome.Error <= Promised)), Is.Empty);
        Assert.That(outcomes.Except(silent).ToList(), Has.Count.AtMost(mostDoubts));
    }

    private static Outcome Run(int seed)
    {
        RandomModel model = RandomModel.FromSeed(seed);
        (Solution Solution, Verdict Verdict)[] ranks;
        try
        {
            ranks = ThreadRanks.Run(model.Ranks, world =>
            {
                var verdict = new Verdict();
                using var simulation = Simulation.Create(model.Problem, new RunContext(world) { Observer = verdict });
                return (simulation.Solve(), verdict);
            });
        }
        catch (MsmfeException failure) when (failure is { Kind: FailureKind.NotConverged, OnAllRanks: true })
        {
            return new Outcome(seed, model.Description, double.NaN, failure.InWords(), Iterations: 0);
        }

        Convergence convergence = ranks[0].Solution.Summary.Convergence;
        string? doubt = convergence.Converged
            ? ranks[0].Verdict.Warnings.Find(warning => warning.Contains("rounding hides", StringComparison.Ordinal))
            : "not converged";
        double error = doubt is null ? Error(model, Array.ConvertAll(ranks, rank => rank.Solution)) : double.NaN;
        return new Outcome(seed, model.Description, error, doubt, convergence.Iterations);
    }

    private static double Error(RandomModel model, Solution[] ranks)
    {
        using var simulation = Simulation.Create(model.Problem, new RunContext(SingleRank.Instance));
        IReducedSystem system = simulation.Assemble();
        int perCell = simulation.Body.Problem.Traits.UnknownsPerCell;
        IEnumerable<double> Unknowns(Index3 cell)
        {
            Solution owner = ranks.First(rank => rank.Cells.Block.Contains(cell));
            IEnumerable<double> rotation = owner.Read(ResultField.Rotation, cell).Select(angle => angle * system.RotationLength);
            return owner.Read(ResultField.Displacement, cell).Concat(rotation).Take(perCell);
        }

        // A free body is held at its stiffest cell, where the solver has put it.
        double[] found = [.. model.SolidCells.SelectMany(Unknowns)];
        var direct = new RefinedCholesky(system, Array.ConvertAll(model.SolidCells, model.Problem.Grid.Centre));
        int heldCell = model.IsFree ? Enumerable.Range(0, found.Length).MaxBy(direct.Diagonal) / perCell : -1;
        double[] exact = direct.Solve(found, row => row / perCell == heldCell);
        int[] displacements = [.. Enumerable.Range(0, found.Length).Where(row => row % perCell < 3)];
        double error = displacements.Select(row => Math.Abs(found[row] - exact[row])).Aggregate(Math.Max);
        return error == 0 ? 0 : error / displacements.Max(row => Math.Abs(exact[row]));
    }

    /// <param name="Doubt">What the run said against its own displacement, if anything.</param>
    private sealed record Outcome(int Seed, string Model, double Error, string? Doubt, int Iterations);
}
