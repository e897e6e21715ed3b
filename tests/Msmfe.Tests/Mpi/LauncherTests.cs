using Msmfe.Mpi;

namespace Msmfe.Tests.Mpi;

internal sealed class LauncherTests
{
    [TestCase("")]
    [TestCase("SLURM_PROCID=0 SLURM_NTASKS=64 SLURM_LOCALID=0", Description = "A batch script is not a rank.")]
    public void AProcessOnItsOwnHasNoLauncher(string variables) => Assert.That(Detect(variables), Is.Null);

    [TestCase("PMI_RANK=5 PMI_SIZE=8 MPI_LOCALNRANKS=4 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2", 5, 8)]
    [TestCase("OMPI_COMM_WORLD_RANK=5 OMPI_COMM_WORLD_SIZE=8 PMIX_RANK=5 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2", 5, 8)]
    [TestCase("SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=8 SLURM_NTASKS=64", 5, 8)]
    [TestCase("PALS_RANKID=5", 5, null)]
    public void TheInnermostLauncherGivesRankAndSize(string variables, int rank, int? size) =>
        Assert.That((Detect(variables)!.Rank, Detect(variables)!.Size), Is.EqualTo((rank, size)));

    private static Launcher? Detect(string variables) => Launcher.Detect(
        name => variables.Split(' ').Select(pair => pair.Split('='))
            .FirstOrDefault(pair => pair[0] == name)?.ElementAtOrDefault(1));
}
