using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Mpi;

internal sealed class ThreadLevelTests
{
    private const string Funneled = "1", Serialized = "2";

    [Test]
    public void ASignalAbortsTheJobWhileNoOtherThreadIsInMpi()
    {
        CommandResult result = Interrupt(Serialized);
        result.FailedWith(FailureKind.Interrupted);
        Assert.That(result.Out, Is.EqualTo("abort allowed\n"));
    }

    [Test]
    public void WhereOnlyTheMainThreadMayCallMpiTheJobEndsWithoutIt()
    {
        CommandResult result = Interrupt(Funneled);
        Assert.That(result.ExitCode, Is.Not.Zero);
        Assert.That(result.ErrorMessages, Is.EqualTo(["error: interrupted by SIGTERM."]));
        Assert.That(result.Out, Does.Not.Contain("abort forbidden"));
    }

    private static CommandResult Interrupt(string highestLevel)
    {
        using var scratch = new ScratchFolder();
        string library = scratch.PathOf("checker.so");
        const string Source = "tests/Msmfe.Tests/Mpi/thread-checker.c";
        RunningCommand.Run("gcc", "-shared", "-fPIC", "-o", library, Source, "-l:libmpich.so.12").Succeeded();
        Dictionary<string, string?> environment =
            new() { ["MSMFE_MPI_LIBRARY"] = library, ["HIGHEST_THREAD_LEVEL"] = highestLevel };
        using var job = new RunningCommand([.. MsmfeCommand.Launcher(2), .. RankProgram.Words("wait")], environment: environment);
        job.WaitForError("waiting");
        job.SignalRanks("TERM", 0);
        return job.Wait();
    }
}
