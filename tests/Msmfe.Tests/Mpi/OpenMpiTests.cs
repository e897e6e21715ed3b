using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Mpi;

/// <summary>The shim, and each way of pairing one family's launcher with the other's library.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class OpenMpiTests : IDisposable
{
    private const string Mpiexec = "/usr/bin/mpiexec.openmpi";

    private readonly ScratchFolder _folder = new();
    private string _shim = "";

    [OneTimeSetUp]
    public void BuildTheShim()
    {
        if (!File.Exists(Mpiexec))
        {
            Assert.Ignore("Debian's openmpi-bin is not installed.");
        }

        // Open MPI is not to be run by root, so the programs go where any user can read them.
        _shim = RunningCommand.Run(Checkout.PathOf("cluster/build-openmpi-shim"), _folder.PathOf("shim")).Succeeded().Out.Trim();
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            File.Copy(file, _folder.PathOf(Path.GetFileName(file)));
        }

        RunningCommand.Run("chmod", "-R", "a+rX", _folder.Root).Succeeded();
    }

    public void Dispose() => _folder.Dispose();

    [Test]
    public void RanksCommunicateThroughTheShim() =>
        Assert.That(
            Run(OpenMpiLauncher(), _shim, RankProgram.Words("communicate", _folder.Root)).Succeeded().Out,
            Is.EqualTo("3 ranks\n"));

    [Test]
    public void ARankThatThrowsEndsTheJob() =>
        Run(OpenMpiLauncher(), _shim, RankProgram.Words("last-throws", _folder.Root)).FailedWith(FailureKind.CheckFailed);

    [TestCase("", "cluster/build-openmpi-shim")]
    [TestCase("libmpi.so.40", "Open MPI's own library")]
    [TestCase("libmpich.so.12", "cannot find each other")]
    public void OpenMpisLauncherIsRefusedWithoutTheShim(string library, string cause) =>
        Assert.That(
            Run(OpenMpiLauncher(), library, Program("--version")).FailedWith(FailureKind.Environment), Does.Contain(cause));

    [Test]
    public void MpichsLauncherIsRefusedWithTheShim() => Assert.That(
        Run(MsmfeCommand.Launcher(2), _shim, Program("--version")).FailedWith(FailureKind.Environment),
        Does.Contain("mpiexec"));

    private static string[] OpenMpiLauncher() =>
    [
        .. Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
            : Array.Empty<string>(),
        Mpiexec, "--oversubscribe", "-n", "3",
    ];

    private string[] Program(params string[] arguments) => ["dotnet", _folder.PathOf("Msmfe.Cli.dll"), .. arguments];

    private CommandResult Run(string[] launcher, string library, string[] program)
    {
        var environment = new Dictionary<string, string?> { ["MSMFE_MPI_LIBRARY"] = library, ["HOME"] = _folder.Root };
        using var job =
            new RunningCommand([.. launcher, .. program], _folder.Root, environment) { Timeout = TimeSpan.FromMinutes(1) };
        return job.Wait();
    }
}
