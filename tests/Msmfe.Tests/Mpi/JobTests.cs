using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Mpi;

/// <summary>However a job ends under MPICH's launcher: one message, one exit code, and no hang.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class JobTests
{
    [TestCase(2)]
    [TestCase(5)]
    public void RanksCommunicate(int ranks)
    {
        CommandResult result = Run("communicate", ranks).Succeeded();
        Assert.That((result.Out, result.Error), Is.EqualTo(($"{ranks} ranks\n", "")));
    }

    [TestCase("all-refuse", FailureKind.BadInput, "refused by rank 0")]
    [TestCase("last-fails-late", FailureKind.Environment, "the disk is full")]
    [TestCase("last-throws", FailureKind.CheckFailed, "internal fault")]
    [TestCase("others-run-out", FailureKind.Environment, "out of memory")]
    [TestCase("throws-in-exchange", FailureKind.CheckFailed, "a bug")]
    public void AFailureEndsAllRanksWithOneMessage(string scenario, FailureKind kind, string cause)
    {
        CommandResult result = Run(scenario, 3);
        Assert.That(result.FailedWith(kind), Does.Contain(cause));
        Assert.That(result.Error.Replace("waiting\n", ""), Is.EqualTo(result.ErrorMessages[0] + "\n"));
    }

    [Test]
    public void OneRanksExitCodeIsTheJobs() => Assert.That(Run("first-returns-3", 2), Is.EqualTo(new CommandResult(3, "", "")));

    [Test]
    [Repeat(4)]
    public void AJobOnTwoNodesEndsOverTcp()
    {
        var loopback = new Dictionary<string, string?> { ["UCX_TLS"] = "tcp,self", ["UCX_NET_DEVICES"] = "lo" };
        string[] twoNodes = [.. MsmfeCommand.Launcher(2), "-launcher", "fork", "-hosts", "localhost,127.0.0.1"];
        using var job = new RunningCommand([.. twoNodes, .. RankProgram.Words("first-returns-3")], environment: loopback);
        Assert.That(job.Wait(), Is.EqualTo(new CommandResult(3, "", "")));
    }

    [Test]
    public void AKilledRankEndsTheJob()
    {
        using RunningCommand job = Start("wait", 3);
        job.WaitForError("waiting");
        job.SignalRanks("KILL", 1);
        Assert.That(job.Wait().ExitCode, Is.Not.Zero);
    }

    [TestCase("TERM", 1)]
    [TestCase("TERM", 2)]
    public void ASignalInterruptsTheJob(string signal, int ranks)
    {
        using RunningCommand job = Start("wait", ranks);
        job.WaitForError("waiting");
        job.Signal(signal);
        Assert.That(job.Wait().FailedWith(FailureKind.Interrupted), Does.Contain($"SIG{signal}"));
    }

    [Test]
    public void ASignalToOneRankInterruptsTheJob()
    {
        using RunningCommand job = Start("wait", 2);
        job.WaitForError("waiting");
        job.SignalRanks("TERM", 1);
        job.Wait().FailedWith(FailureKind.Interrupted);
    }

    [Test]
    [Repeat(3)]
    public void ADeferredSignalReachesEveryRankAndTheExitCodeSurvivesIt()
    {
        using RunningCommand job = Start("defer", 2);
        job.WaitForError("waiting");
        job.Signal("USR1");
        Assert.That(job.Wait(), Is.EqualTo(new CommandResult(3, "SIGUSR1\n", "waiting\n")));
    }

    [Test]
    public void OneRankNeedsNoLibrary() => new MsmfeCommand("--version") { Environment = Library("absent.so") }.Run().Succeeded();

    [TestCase("absent.so", "cannot be loaded")]
    [TestCase("libm.so.6", "not an MPI-3 library")]
    public void AnUnusableLibraryIsRefused(string library, string cause) => Assert.That(
        new MsmfeCommand("--version") { Ranks = 2, Environment = Library(library) }.Run().FailedWith(FailureKind.Environment),
        Does.Contain(cause));

    private static Dictionary<string, string?> Library(string name) => new() { ["MSMFE_MPI_LIBRARY"] = name };

    private static RunningCommand Start(string scenario, int ranks) =>
        new([.. MsmfeCommand.Launcher(ranks), .. RankProgram.Words(scenario)]) { Timeout = TimeSpan.FromMinutes(1) };

    private static CommandResult Run(string scenario, int ranks)
    {
        using RunningCommand job = Start(scenario, ranks);
        return job.Wait();
    }
}
