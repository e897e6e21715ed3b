using Msmfe.Cli.Studies;
using Msmfe.Core.Faults;
using Msmfe.IO.ResultFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ResultFiles;

/// <summary>Each verb that writes, on a disk that fails only when it is flushed, and under <c>ulimit -f</c>.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class FailingDiskTests
{
    private static readonly string Cube = Checkout.PathOf("tests/reference/cube-msmfe0.toml");

    [TestCase("solve", "--export-matrix .")]
    [TestCase("converge", "--levels 2")]
    [TestCase("scale", "--strong --ranks 1,2 --batch slurm")]
    public void WhicheverFlushFailsTheEarlierResultsStayWhole(string verb, string options)
    {
        using var scratch = new ScratchFolder();
        string[] command = [verb, Cube, "--output", ".", .. options.Split(' ')];
        new MsmfeCommand([.. command, "--set", "grid.cells=[2,2,2]"]) { Folder = scratch.Root }.Run().Succeeded();

        // The export is published before the solve, so it alone may be new after a failure.
        Dictionary<string, string> Results() =>
            FolderState.Read(scratch.Root).Where(file => !file.Key.EndsWith(".mtx", StringComparison.Ordinal)).ToDictionary();
        Dictionary<string, string> earlier = Results();
        int failures = 0;
        while (true)
        {
            string[] strace = Strace.Failing("fsync", $"error=ENOSPC:when={failures + 1}");
            CommandResult result =
                new MsmfeCommand([.. command, "--set", "grid.cells=[3,2,2]"]) { Wrapper = strace, Folder = scratch.Root }.Run();
            if (result.ExitCode == 0)
            {
                break;
            }

            Assert.That(result.FailedWith(FailureKind.Environment), Does.Contain("is full"));
            Assert.That(Results(), Is.EquivalentTo(earlier));
            failures++;
        }

        Assert.That(failures, Is.GreaterThan(FolderState.Read(scratch.Root).Count), "each file is flushed");
        Assert.That(Results(), Is.Not.EquivalentTo(earlier));
    }

    // Rank 0 flushes a trial file first. So the first flush fails on it alone, the second at the first checkpoint's pieces.
    [TestCase("error=EIO", "Input/output error")]
    [TestCase("error=EDQUOT:when=2", "quota")]
    public void AFailedFlushOnTwoRanksKeepsTheEarlierCheckpoint(string fault, string cause)
    {
        using var scratch = new ScratchFolder();
        string[] solve = ["solve", Cube, "--output", scratch.Root];
        MsmfeCommand.RunInProcess([.. solve, "--set", "solver.max_iterations=2"]).FailedWith(FailureKind.NotConverged);
        SortedDictionary<string, string> earlier = FolderState.Read(scratch.Root);

        var command = new MsmfeCommand([.. solve, "--resume", "--checkpoint-every", "0"])
        {
            Ranks = 2,
            Wrapper = Strace.Failing("fsync", fault),
        };

        Assert.That(command.Run().FailedWith(FailureKind.Environment), Does.Contain(cause));
        Assert.That(FolderState.Read(scratch.Root), Is.EqualTo(earlier));
    }

    [TestCase("error=EINVAL")]
    [TestCase("error=EINTR:when=1")]
    public void AFlushThatIsUnsupportedOrInterruptedIsNoFailure(string fault)
    {
        using var scratch = new ScratchFolder();
        new MsmfeCommand("solve", Cube, "--output", scratch.Root) { Wrapper = Strace.Failing("fsync", fault) }.Run().Succeeded();
        Assert.That((bool)FolderState.Summary(scratch.Root)["converged"]!);
    }

    [Test]
    public void InitLeavesNoHalfFile([Values] bool limited)
    {
        using var scratch = new ScratchFolder();
        string[] wrapper = limited ? TinyLimit() : Strace.Failing("fsync", "error=ENOSPC");
        CommandResult result = new MsmfeCommand("init", scratch.Root) { Wrapper = wrapper }.Run();

        Assert.That(result.FailedWith(FailureKind.Environment), Does.Contain(limited ? "ulimit -f" : "is full"));
        Assert.That(Directory.GetFileSystemEntries(scratch.Root), Is.Empty);
    }

    [Test]
    public void VerifyKeepsItsEarlierTable()
    {
        using var scratch = new ScratchFolder();
        string earlier = $"{PaperRow.CsvHeader}\nearlier\n";
        string table = scratch.Write("table.csv", earlier);
        CommandResult result =
            new MsmfeCommand("verify", "--table", "1", "--csv", table) { Wrapper = Strace.Failing("fsync", "error=EIO") }.Run();

        Assert.That(result.FailedWith(FailureKind.Environment), Does.Contain("table.csv"));
        Assert.That(File.ReadAllText(table), Is.EqualTo(earlier));
        Assert.That(Directory.GetFileSystemEntries(scratch.Root), Has.Length.EqualTo(1));
    }

    [Test]
    public void ALoneFileIsWrittenThroughALinkAndNeverReplacesADevice()
    {
        using var scratch = new ScratchFolder();
        File.CreateSymbolicLink(scratch.PathOf("link"), "target");
        foreach (byte value in new byte[] { 1, 2 })
        {
            LoneFile.Replace(scratch.PathOf("link"), [value]);
            Assert.That(File.ReadAllBytes(scratch.PathOf("target")), Is.EqualTo(new[] { value }));
        }

        RunningCommand.Run("mkfifo", scratch.PathOf("pipe")).Succeeded();
        using var reader = new RunningCommand(["cat", scratch.PathOf("pipe")]);
        LoneFile.Replace(scratch.PathOf("pipe"), "text\n"u8.ToArray());
        Assert.That(reader.Wait().Out, Is.EqualTo("text\n"));
    }

    // 4 MB is too little for the runtime's compiled code and for MPI's shared memory, as they are kept by default.
    [TestCase(1, "--refine 5", "the results need a file of")]
    [TestCase(1, "--refine 2 --export-matrix .", "larger than")]
    [TestCase(2, "--refine 2 --export-matrix .", "larger than")]
    [TestCase(1, "--refine 6 --no-fields --checkpoint-every 0", "larger than")]
    public void AFileOverTheLimitIsRefused(int ranks, string options, string cause)
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess("solve", Cube, "--output", scratch.Root).Succeeded();
        SortedDictionary<string, string> earlier = FolderState.Read(scratch.Root);
        var command = new MsmfeCommand(["solve", Cube, "--output", ".", .. options.Split(' ')])
        {
            Ranks = ranks,
            Folder = scratch.Root,
            Wrapper = ["prlimit", "--fsize=4000000"],
        };

        Assert.That(command.Run().FailedWith(FailureKind.Environment), Does.Contain(cause).And.Contain("ulimit -f"));
        Assert.That(FolderState.Read(scratch.Root), Is.EqualTo(earlier));
    }

    [Test]
    public void ARunThatKeepsWithinALowLimitFinishes()
    {
        using var scratch = new ScratchFolder();
        new MsmfeCommand("solve", Cube, "--output", scratch.Root) { Ranks = 2, Wrapper = ["prlimit", "--fsize=4000000"] }
            .Run().Succeeded();
        Assert.That((int)FolderState.Summary(scratch.Root)["ranks"]!, Is.EqualTo(2));
    }

    private static string[] TinyLimit() => ["env", "DOTNET_EnableWriteXorExecute=0", "prlimit", "--fsize=1000"];
}
