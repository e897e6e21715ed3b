using static System.FormattableString;

namespace Msmfe.Cli.Scaling;

internal enum Scheduler
{
    Slurm,
    Pbs,
}

/// <summary>Writes the script of a batch job that makes all of a study's runs on one number of ranks.</summary>
internal sealed class BatchJob(Scheduler scheduler, string? launcher, int? ranksPerNode)
{
    public string SubmitCommand => scheduler == Scheduler.Slurm ? "sbatch" : "qsub";

    public static string FileName(Study study, StudySize size, Scheduler scheduler) =>
        Invariant($"{study.Kind}-{size.Ranks}.{(scheduler == Scheduler.Slurm ? "slurm" : "pbs")}");

    /// <summary>As one word of a POSIX shell.</summary>
    public static string Quote(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./=".Contains(letter))
            ? word
            : $"'{word.Replace("'", "'\\''")}'";

    public string Script(Study study, StudySize size)
    {
        string name = Invariant($"msmfe-{study.Kind}-{size.Ranks}");
        string launch = launcher ?? (scheduler == Scheduler.Slurm ? "srun --kill-on-bad-exit" : "mpiexec");
        string[] lines =
        [
            "#!/bin/sh",
            $"# Give {SubmitCommand} your account and queue, and a longer time if need be: its options win over these.",
            .. scheduler == Scheduler.Slurm ? SlurmRequests(name, size.Ranks) : PbsRequests(name, size.Ranks),
            "set -e",
            .. scheduler == Scheduler.Slurm && launcher is null ? PluginChoice() : [],
            $"cd {Quote(Environment.CurrentDirectory)}",
            .. Enumerable.Range(1, study.Repeats).Select(
                repeat => Invariant($"{launch} -n {size.Ranks} {string.Join(' ', study.Command(size, repeat).Select(Quote))}")),
        ];
        return string.Join('\n', lines) + "\n";
    }

    // cluster/msmfe.slurm has the same lines. A job cannot read them from a file beside it, since Slurm runs a copy.
    private static string[] PluginChoice()
    {
        using var lines = new StreamReader(typeof(BatchJob).Assembly.GetManifestResourceStream("choose-pmi.sh")!);
        return ["", .. lines.ReadToEnd().ReplaceLineEndings("\n").Split('\n')];
    }

    // Nodes are not shared, since other jobs would spoil the timing.
    private string[] SlurmRequests(string name, int ranks) =>
    [
        $"#SBATCH --job-name={name}",
        $"#SBATCH --output={name}-%j.log",
        "#SBATCH --time=01:00:00",
        "#SBATCH --exclusive",
        Invariant($"#SBATCH --ntasks={ranks}")
            + (ranksPerNode is int most ? Invariant($" --nodes={(ranks - 1) / most + 1}") : ""),
    ];

    private string[] PbsRequests(string name, int ranks)
    {
        int nodes = (ranks - 1) / (ranksPerNode ?? 1) + 1, each = (ranks - 1) / nodes + 1;
        return
        [
            $"#PBS -N {name}",
            "#PBS -j oe",
            "#PBS -V",
            "#PBS -l walltime=01:00:00",
            $"#PBS -l place={(ranksPerNode is null ? "free" : "scatter")}:excl",
            Invariant($"#PBS -l select={nodes}:ncpus={each}:mpiprocs={each}"),
        ];
    }
}
