using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

/// <summary>Standard output and standard error that cannot be written, as with a batch log that is over quota.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class FullLogTests
{
    private static readonly string Cube = Checkout.PathOf("tests/reference/cube-msmfe0.toml");

    [TestCase(1, "2>/dev/full")]
    [TestCase(1, ">/dev/full 2>&1")]
    [TestCase(2, ">/dev/full 2>&1")]
    [TestCase(1, "2</dev/null")]
    public void TheSolveFinishes(int ranks, string redirection)
    {
        using var scratch = new ScratchFolder();
        new MsmfeCommand("solve", Cube, "--output", scratch.Root) { Ranks = ranks, Wrapper = With(redirection) }
            .Run().Succeeded();
        Assert.That((bool)FolderState.Summary(scratch.Root)["converged"]!);
    }

    [Test]
    public void ALogAtTheLimitOfItsSizeCostsOnlyAWarning()
    {
        using var scratch = new ScratchFolder();
        RunningCommand.Run("truncate", "--size=200000000", scratch.PathOf("log")).Succeeded();
        var command = new MsmfeCommand("solve", Cube, "--output", "out")
        {
            Folder = scratch.Root,
            Wrapper = ["prlimit", "--fsize=200000000", .. With(">>log")],
        };

        Assert.That(
            command.Run().Succeeded().Error, Does.Contain("warning: cannot write to standard output").And.Contain("ulimit"));
        Assert.That((bool)FolderState.Summary(scratch.PathOf("out"))["converged"]!);
    }

    [Test]
    public void AVerbThatOnlyPrintsFails([Values(1, 2)] int ranks) => Assert.That(
        new MsmfeCommand("check", Cube) { Ranks = ranks, Wrapper = With(">/dev/full") }.Run().FailedWith(FailureKind.Environment),
        Does.Contain("standard output").And.Contain("is full"));

    [Test]
    public void AFailureKeepsItsExitCode([Values(1, 2)] int ranks) => Assert.That(
        new MsmfeCommand("solve", "absent.toml") { Ranks = ranks, Wrapper = With("2>/dev/full") }.Run().ExitCode,
        Is.EqualTo((int)FailureKind.BadInput));

    private static string[] With(string redirection) => ["sh", "-c", $"exec \"$@\" {redirection}", "sh"];
}
