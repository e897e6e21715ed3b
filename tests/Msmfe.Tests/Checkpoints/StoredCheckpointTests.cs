using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.IO.Checkpoints;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Checkpoints;

/// <summary>Checkpoints that earlier versions wrote.</summary>
internal sealed class StoredCheckpointTests
{
    // Each of these two has two finished load cases of homogenize, and the third at its sixth iteration.
    private const string Format1 = "checkpoint-format-1-homogenize";

    // Its problem is solved by msmfe1, whose results do not depend on any choice of springs.
    private const string Format2 = "checkpoint-format-2";

    [TestCase(1)]
    [TestCase(3)]
    public void Format1sIterateIsAGuessAndItsFinishedCasesAreSolvedAgain(int ranks)
    {
        using ScratchFolder scratch = CopyOf(Format1);
        Assert.That(IndexIn(scratch).FinishedCases, Has.Count.EqualTo(2));

        CommandResult result = new MsmfeCommand(Resume(Format1, scratch)) { Ranks = ranks }.Run().Succeeded();

        Assert.That(CasesSolved(result), Is.EqualTo("312456"));
        JsonNode summary = FolderState.Summary(scratch.Root);
        Assert.That(summary["notes"]!.ToString(), Does.Contain("2 finished load cases in the checkpoint will be solved again"));
        Assert.That((int)summary["resumed_at_iteration"]!, Is.EqualTo(6));
        AssertSameAsAFreshSolve(Format1, scratch);
    }

    [Test]
    public void Format1sValuesComeBackInTheirPlaces()
    {
        const string Fixture = "checkpoint-format-1-msmfe1";
        using ScratchFolder scratch = CopyOf(Fixture);
        MsmfeCommand.RunInProcess(["solve", .. Resume(Fixture, scratch)[1..]]).Succeeded();

        // It holds a solution that is good to 1e-10, which only the right values in the right places are.
        Assert.That(FolderState.Summary(scratch.Root)["residual_history"].Reals()[0], Is.LessThan(1e-9));
    }

    [Test]
    public void Format2KeepsItsFinishedCases()
    {
        using ScratchFolder scratch = CopyOf(Format2);
        CommandResult result = MsmfeCommand.RunInProcess(Resume(Format2, scratch)).Succeeded();

        Assert.That(CasesSolved(result), Is.EqualTo("3456"));
        Assert.That(result.Error, Does.Contain("2 load cases finished, at iteration 6").And.Not.Contain("solved again"));
        AssertSameAsAFreshSolve(Format2, scratch);
    }

    [Test]
    public void ATighterToleranceSolvesTheFinishedCasesAgain()
    {
        using ScratchFolder scratch = CopyOf(Format2);
        CommandResult result =
            MsmfeCommand.RunInProcess([.. Resume(Format2, scratch), "--set", "solver.tolerance=1e-11"]).Succeeded();

        Assert.That(CasesSolved(result), Is.EqualTo("312456"));
        Assert.That(result.Error, Does.Contain("the tolerance is tighter"));
        AssertSameAsAFreshSolve(Format2, scratch);
    }

    [Test]
    public void ACaseThatIsFinishedAfterFormat1IsKeptThoughItCameOutOfOrder()
    {
        // The flushes are the folder's trial, the checkpoint after the first case to be solved, and that after the second.
        using ScratchFolder scratch = CopyOf(Format1);
        new MsmfeCommand(Resume(Format1, scratch)) { Wrapper = Strace.Failing("fsync", "error=ENOSPC:when=3") }
            .Run().FailedWith(FailureKind.Environment);

        CommandResult result = MsmfeCommand.RunInProcess(Resume(Format1, scratch)).Succeeded();

        Assert.That(CasesSolved(result), Is.EqualTo("12456"));
        AssertSameAsAFreshSolve(Format1, scratch);
    }

    private static ScratchFolder CopyOf(string fixture)
    {
        var scratch = new ScratchFolder();
        string stored = Checkout.PathOf($"tests/{fixture}/{CheckpointFolder.FolderName}");
        RunningCommand.Run("cp", "-r", stored, scratch.Root).Succeeded();
        return scratch;
    }

    private static Checkpoint IndexIn(ScratchFolder scratch) =>
        Checkpoint.FromBytes(File.ReadAllBytes(scratch.PathOf($"{CheckpointFolder.FolderName}/index")));

    private static string[] Resume(string fixture, ScratchFolder scratch) =>
        ["homogenize", Checkout.PathOf($"tests/{fixture}/problem.toml"), "--output", scratch.Root, "--resume"];

    // Their numbers, from 1, in the order in which the progress shows them.
    private static string CasesSolved(CommandResult result) =>
        string.Concat(Regex.Matches(result.Error, @"\((\d) of 6\)").Select(match => match.Groups[1].Value).Distinct());

    private static void AssertSameAsAFreshSolve(string fixture, ScratchFolder resumed)
    {
        static double[] Stiffness(ScratchFolder folder) =>
            [.. FolderState.Summary(folder.Root)["effective_stiffness"]!.AsArray().SelectMany(row => row.Reals())];
        using var fresh = new ScratchFolder();
        MsmfeCommand.RunInProcess(Resume(fixture, fresh)).Succeeded();
        Assert.That(Stiffness(resumed), Is.EqualTo(Stiffness(fresh)).Within(1e-7 * Stiffness(fresh).Max()));
    }
}
