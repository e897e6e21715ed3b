using Msmfe.Tests.Support;

namespace Msmfe.Tests.Checkpoints;

internal sealed class NodeCheckpointTests
{
    [Test]
    public void ATrilinearSolveResumesOnAnotherNumberOfRanksWithItsOwnContactsOnly()
    {
        using var scratch = new ScratchFolder();
        string[] solve =
            ["solve", Checkout.PathOf("examples/cantilever.toml"), "--method", "trilinear", "--output", scratch.PathOf("out")];
        CommandResult stopped = new MsmfeCommand([.. solve, "--set", "solver.max_iterations=9"]) { Ranks = 3 }.Run();
        Assert.That(stopped.ExitCode, Is.EqualTo(3));
        foreach (string change in (string[])["contacts=welded", "solver.keep_largest_piece=true"])
        {
            Assert.That(MsmfeCommand.RunInProcess([.. solve, "--resume", "--set", change]).ExitCode, Is.EqualTo(2));
        }

        Assert.That(MsmfeCommand.RunInProcess([.. solve, "--resume"]).ExitCode, Is.Zero);
        Assert.That(FolderState.Summary(scratch.PathOf("out"))["residual_history"].Reals()[0], Is.LessThan(1e-3));
    }
}
