using Msmfe.Core.Faults;
using Msmfe.IO.Checkpoints;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

/// <summary>Real jobs that are signalled, killed, or left without disk.</summary>
internal sealed class RestartTests
{
    private static readonly string Cube = Checkout.PathOf("tests/reference/cube-msmfe0.toml");

    private static readonly string[] Solve = ["solve", Cube, "--refine", "4", "--set", "solver.tolerance=1e-11"];

    private static readonly Lazy<double[]> Undisturbed = new(() =>
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess([.. Solve, "--output", scratch.Root]).Succeeded();
        return WrittenFields.Read(scratch.Root, "displacement");
    });

    [TestCase("TERM")]
    [TestCase("INT")]
    public void ASignalledJobSavesAndResumesOnThreeRanks(string signal)
    {
        using var scratch = new ScratchFolder();
        SortedDictionary<string, string> earlier = EarlierResults(scratch);
        using (RunningCommand job = StartSlow(scratch))
        {
            job.WaitForError("iteration 1,");
            job.Signal(signal);
            Assert.That(job.Wait().FailedWith(FailureKind.Interrupted), Does.Contain($"SIG{signal}").And.Contain("--resume"));
        }

        Assert.That(FolderState.Read(scratch.Root), Is.SupersetOf(earlier));
        ResumeToTheSameAnswer(scratch);
    }

    // A named pipe in the place of a file holds the job in the midst of its writing, so that the kill cannot come too late.
    [TestCase("msmfe-checkpoint/index.part", "*.values", 4, TestName = "AJobKilledWhileItWritesACheckpointResumesOnThreeRanks")]
    [TestCase(".msmfe/manifest", "*.vtr", 3, TestName = "AJobKilledWhileItWritesItsResultsResumesOnThreeRanks")]
    public void AKilledJobResumes(string pipe, string written, int oldAndNew)
    {
        using var scratch = new ScratchFolder();
        SortedDictionary<string, string> earlier = EarlierResults(scratch);
        string manifest = File.ReadAllText(scratch.PathOf(".msmfe/manifest"));
        using (RunningCommand job = StartSlow(scratch, "--checkpoint-every", "0"))
        {
            job.WaitForError("checkpoint saved");
            File.Delete(scratch.PathOf(".msmfe/manifest"));
            job.WaitUntil(() => RunningCommand.Run("mkfifo", scratch.PathOf(pipe)).ExitCode == 0);
            job.WaitUntil(() => Count(scratch.Root, written) >= oldAndNew);
            job.SignalRanks("KILL");
            Assert.That(job.Wait().ExitCode, Is.Not.Zero);
        }

        File.Delete(scratch.PathOf(pipe));
        scratch.Write(".msmfe/manifest", manifest);
        Assert.That(FolderState.Read(scratch.Root), Is.SupersetOf(earlier));
        ResumeToTheSameAnswer(scratch);
    }

    [Test]
    public void ASchedulersWarningToOneRankSavesAndGoesOn()
    {
        using var scratch = new ScratchFolder();
        using RunningCommand job = StartSlow(scratch);
        job.WaitForError("iteration 1,");
        job.SignalRanks("USR1", 1);

        Assert.That(job.Wait().Succeeded().Error, Does.Contain("checkpoint saved"));
        Assert.That(scratch.PathOf(CheckpointFolder.FolderName), Does.Not.Exist);
    }

    [Test]
    public void AFormat1CheckpointOpensButNotForAnotherProblem()
    {
        using var scratch = new ScratchFolder();
        string fixture = Checkout.PathOf("tests/checkpoint-format-1");
        RunningCommand.Run("cp", "-r", Path.Combine(fixture, CheckpointFolder.FolderName), scratch.Root).Succeeded();
        string[] resume = ["solve", Path.Combine(fixture, "problem.toml"), "--output", scratch.Root, "--resume"];

        Assert.That(
            MsmfeCommand.RunInProcess([.. resume, "--set", "material.0.poisson=0.2"]).FailedWith(FailureKind.BadInput),
            Does.Contain("another problem: it differs in the materials."));
        MsmfeCommand.RunInProcess(resume).Succeeded();

        Assert.That((int)FolderState.Summary(scratch.Root)["resumed_at_iteration"]!, Is.Positive);
        using var fresh = new ScratchFolder();
        MsmfeCommand.RunInProcess("solve", Path.Combine(fixture, "problem.toml"), "--output", fresh.Root).Succeeded();
        WrittenFields.AssertClose(
            WrittenFields.Read(scratch.Root, "displacement"), WrittenFields.Read(fresh.Root, "displacement"), 1e-7,
            "displacement");
    }

    [Test]
    public void ResumeWithoutACheckpointStartsFromTheBeginning()
    {
        using var scratch = new ScratchFolder();
        Assert.That(
            MsmfeCommand.RunInProcess("solve", Cube, "--output", scratch.Root, "--resume").Succeeded().Error,
            Does.Contain("no checkpoint"));
    }

    // The disk is a small tmpfs, mounted where only the test's own processes see it.
    [TestCase("--refine 3", "the results need", TestName = "AFullDiskIsForeseen")]
    [TestCase("--refine 1", "is full", TestName = "TheDiskFillsDuringTheResults")]
    [TestCase("--export-matrix out", "is full", TestName = "TheDiskFillsDuringAnExport")]
    [TestCase("--no-fields --refine 3 --checkpoint-every 0", "is full", TestName = "TheDiskFillsDuringACheckpoint")]
    public void AFullDiskLeavesTheEarlierResultsWhole(string options, string cause)
    {
        using var scratch = new ScratchFolder();
        SortedDictionary<string, string> earlier = EarlierResults(scratch);
        using var disk = new ScratchFolder();
        string Quoted(IEnumerable<string> words) => string.Join(' ', words.Select(word => $"'{word}'"));
        CommandResult result = RunningCommand.Run("sh", "-c", $"""
            unshare --map-root-user --mount true || exit 77
            exec unshare --map-root-user --mount sh -c "
                mount -t tmpfs -o size=400k none '{disk.Root}' || exit 77
                cd '{disk.Root}' && cp -a '{scratch.Root}' out || exit 1
                {Quoted([.. MsmfeCommand.Launcher(2), .. MsmfeCommand.Program, "solve", Cube, "--output", "out"])} {options}
                code=\$?
                cp -a out '{scratch.PathOf(".after")}'
                exit \$code"
            """);
        if (result.ExitCode == 77)
        {
            Assert.Ignore("This system does not let the test mount a small disk of its own.");
        }

        Assert.That(result.FailedWith(FailureKind.Environment), Does.Contain(cause));
        Assert.That(FolderState.Read(scratch.PathOf(".after")), Is.EqualTo(earlier));
    }

    private static int Count(string folder, string pattern)
    {
        try
        {
            return Directory.GetFiles(folder, pattern, SearchOption.AllDirectories).Length;
        }
        catch (DirectoryNotFoundException)
        {
            return 0;
        }
    }

    private static SortedDictionary<string, string> EarlierResults(ScratchFolder scratch)
    {
        MsmfeCommand.RunInProcess("solve", Cube, "--output", scratch.Root).Succeeded();
        return FolderState.Read(scratch.Root);
    }

    // A tolerance below rounding makes many iterations, for a signal to fall between.
    private static RunningCommand StartSlow(ScratchFolder scratch, params string[] options) =>
        new MsmfeCommand([.. Solve, "--set", "solver.tolerance=1e-25", "--output", scratch.Root, .. options]) { Ranks = 2 }
            .Start();

    private static void ResumeToTheSameAnswer(ScratchFolder scratch)
    {
        new MsmfeCommand([.. Solve, "--output", scratch.Root, "--resume"]) { Ranks = 3 }.Run().Succeeded();

        Assert.That((int)FolderState.Summary(scratch.Root)["resumed_at_iteration"]!, Is.Positive);
        WrittenFields.AssertClose(WrittenFields.Read(scratch.Root, "displacement"), Undisturbed.Value, 1e-9, "displacement");
        Assert.That(Count(scratch.Root, "*.vtr") + Count(scratch.Root, "*.values"), Is.EqualTo(3), "nothing is left over");
    }
}
