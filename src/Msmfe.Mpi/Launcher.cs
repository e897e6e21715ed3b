using System.Globalization;

namespace Msmfe.Mpi;

/// <summary>What the program that started this process says of the job, read before MPI is loaded.</summary>
/// <param name="Size">Null where the launcher does not tell.</param>
/// <param name="RankOnNode">Likewise.</param>
/// <param name="RanksOnNode">Likewise.</param>
internal sealed record Launcher(string Name, int Rank, int? Size, int? RankOnNode, int? RanksOnNode)
{
    private const string OpenMpi = "Open MPI's mpiexec";
    private const string Mpich = "MPICH's mpiexec";
    private const string Srun = "srun";

    public bool IsSrun => Name == Srun;

    public bool IsMpich => Name == Mpich;

    public bool IsOpenMpi => Name == OpenMpi;

    /// <summary>Null if the process was started by itself.</summary>
    public static Launcher? Detect(Func<string, string?> environment)
    {
        int? Number(string name) => int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;

        Launcher? Read(string name, string rank, string size, string rankOnNode, string ranksOnNode) =>
            Number(rank) is int own ? new Launcher(name, own, Number(size), Number(rankOnNode), Number(ranksOnNode)) : null;

        // An mpiexec within a Slurm job starts its daemons with srun, so its own variables come before srun's.
        // A batch script has SLURM_PROCID and SLURM_NTASKS too; only srun sets the step's size.
        bool byMpiexec = Number("MPI_LOCALNRANKS") is not null;
        bool bySrun = !byMpiexec && Number("SLURM_STEP_NUM_TASKS") is not null;
        Launcher? openMpi = Read(
            OpenMpi, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE");
        if (openMpi is null && !byMpiexec && SlurmShell.StartedThisProcess(environment))
        {
            // Whatever variables of PMI, PMIx or PALS are here were meant for the shell too.
            return null;
        }

        return openMpi
            ?? (bySrun ? Read(Srun, "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_LOCALID", "") : null)
            ?? Read(Mpich, "PMI_RANK", "PMI_SIZE", "MPI_LOCALRANKID", "MPI_LOCALNRANKS")
            ?? Read(Mpich, "PMI_ID", "PMI_SIZE", "MPI_LOCALRANKID", "MPI_LOCALNRANKS")
            ?? Read("PALS", "PALS_RANKID", "", "PALS_LOCAL_RANKID", "PALS_LOCAL_SIZE")
            ?? Read("a PMIx launcher", "PMIX_RANK", "", "", "");
    }
}
