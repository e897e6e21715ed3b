using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Shipping;

internal sealed class ScriptTests
{
    private static readonly string Script = Checkout.PathOf("scripts/msmfe");

    [Test]
    public void AFreshBuildRunsQuietlyFromAnyFolder()
    {
        using var folder = new ScratchFolder();
        RunningCommand.Run(Checkout.PathOf("scripts/build")).Succeeded();
        File.Copy(Checkout.PathOf("tests/reference/cube-msmfe0.toml"), folder.PathOf("my cube.toml"));
        File.CreateSymbolicLink(folder.PathOf("link"), Script);

        using var command =
            new RunningCommand([folder.PathOf("link"), "-n", "2", "solve", "my cube.toml", "--quiet"], folder.Root);

        Assert.That(command.Wait().Succeeded().Error, Is.Empty);
        Assert.That(File.ReadAllText(folder.PathOf("results/my cube/summary.json")), Does.Contain("\"ranks\": 2"));
    }

    [TestCase("-n")]
    [TestCase("-n 0 solve")]
    [TestCase("-n solve")]
    public void ABadNumberOfRanksIsRefused(string arguments) =>
        Assert.That(
            RunningCommand.Run([Script, .. arguments.Split(' ')]).FailedWith(FailureKind.BadInput), Does.Contain("-n takes"));

    [Test]
    public void ThePbsScriptStartsARankForEachLineOfTheNodeFile()
    {
        using var folder = new ScratchFolder();
        Dictionary<string, string?> environment = ManualPage.ReadersEnvironment(folder);
        environment["PBS_O_WORKDIR"] = folder.Root;
        environment["PBS_NODEFILE"] = folder.Write("nodes", "localhost\nlocalhost\n");
        environment["MSMFE_MPIEXEC"] = "mpiexec -launcher fork";
        environment["ARGUMENTS"] = "solve cube.toml";
        File.Copy(Checkout.PathOf("tests/reference/cube-msmfe0.toml"), folder.PathOf("cube.toml"));

        using var job = new RunningCommand(["bash", "cluster/msmfe.pbs"], environment: environment);

        job.Wait().Succeeded();
        Assert.That(File.ReadAllText(folder.PathOf("results/cube/summary.json")), Does.Contain("\"ranks\": 2"));
    }
}
