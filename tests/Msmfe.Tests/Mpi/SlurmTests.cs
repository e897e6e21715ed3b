using Msmfe.Core.Faults;
using Msmfe.Mpi;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Mpi;

/// <summary>Slurm's variables and commands are stood in for here. cluster/test-setups tries a real one.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class SlurmTests
{
    private const string Shell = "SLURM_PROCID=0 SLURM_LOCALID=0 SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=40000";

    private static readonly string Cube = Checkout.PathOf("tests/reference/cube-msmfe0.toml");

    [TestCase(1, "")]
    [TestCase(1, "PMI_RANK=0 PMI_SIZE=4 PMI_FD=90 PMIX_RANK=0")]
    [TestCase(2, "")]
    public void ACommandInAnInteractiveShellRunsOnTheRanksThatItWasGiven(int ranks, string more)
    {
        using var scratch = new ScratchFolder();
        var command = new MsmfeCommand("solve", Cube, "--output", scratch.Root)
        {
            Ranks = ranks,
            Environment = Variables($"{Shell} {more}"),
        };

        command.Run().Succeeded();
        Assert.That((int)FolderState.Summary(scratch.Root)["ranks"]!, Is.EqualTo(ranks));
    }

    [Test]
    public void TheRanksOfAnSrunWithinThatShellAreStillRanks()
    {
        using var script = new RunningCommand(["sh", "-c", "echo $$ >&2; sleep 600; true"]);
        script.WaitForError("\n");
        static int? Size(string variables) => Launcher.Detect(Variables($"{Shell} {variables}").GetValueOrDefault)?.Size;

        Assert.That(Size($"SLURM_TASK_PID={Environment.ProcessId}"), Is.EqualTo(4));
        Assert.That(Size($"SLURM_TASK_PID={script.Id}"), Is.EqualTo(4));
        Assert.That(Size("SLURM_PROCID=1"), Is.EqualTo(4));
    }

    [TestCase("SLURM_NTASKS=8 SLURM_TASKS_PER_NODE=64(x2)", 8)]
    [TestCase("SLURM_NTASKS_PER_NODE=64 SLURM_JOB_NUM_NODES=4", 256)]
    [TestCase("SLURM_TASKS_PER_NODE=64(x3),32,2(x2)", 228)]
    public void TheScriptCountsTheTasks(string variables, int ranks) =>
        Assert.That(RunScript(variables, "none").Succeeded().Out, Does.Contain($" -n {ranks} msmfe solve p.toml"));

    [Test]
    public void TheScriptIsRefusedOutsideAJob() =>
        Assert.That(RunScript("", "none").FailedWith(FailureKind.BadInput), Does.Contain("sbatch"));

    [TestCase("", "none", "plug-in=pmi2 library= ")]
    [TestCase("", "(null)", "plug-in=pmi2 library= ")]
    [TestCase("", "cray_shasta", "plug-in= library= ")]
    [TestCase("", "pmix", "plug-in= library= ")]
    [TestCase("CRAY_MPICH_DIR=/opt/cray", "none", "plug-in= library= ")]
    [TestCase("SLURM_MPI_TYPE=pmix", "none", "plug-in=pmix library= ")]
    [TestCase("I_MPI_ROOT=/opt/intel", "pmix", "plug-in=pmi2 library=libpmi2.so ")]
    [TestCase("I_MPI_ROOT=/opt/intel I_MPI_PMI_LIBRARY=/own/libpmix.so", "pmix", "plug-in= library=libpmix.so ")]
    public void TheScriptChoosesAPluginOnlyWhereNoOneElseHas(string variables, string sitesDefault, string choice) => Assert.That(
        RunScript($"SLURM_NTASKS=2 {variables}", sitesDefault).Succeeded().Out, Does.StartWith(choice).And.Not.Contain("--mpi"));

    [Test]
    public void AStudysJobsChooseThePluginAsTheScriptDoes()
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess("scale", Cube, "--strong", "--ranks", "2", "--batch", "slurm", "--output", scratch.Root)
            .Succeeded();
        string lines = File.ReadAllText(Checkout.PathOf("src/Msmfe.Cli/Scaling/choose-pmi.sh"));

        Assert.That(File.ReadAllText(scratch.PathOf("strong-2.slurm")), Does.Contain(lines).And.Not.Contain("--mpi="));
        Assert.That(File.ReadAllText(Checkout.PathOf("cluster/msmfe.slurm")), Does.Contain(lines));
    }

    [Test]
    public void ABatchJobUnderMpiexecOutlivesAFullLog([Values("slurm", "pbs")] string scheduler)
    {
        using var scratch = new ScratchFolder();
        string program = WriteScript(scratch, "msmfe", $"exec '{string.Join("' '", MsmfeCommand.Program)}' \"$@\"");
        File.Copy(Cube, scratch.PathOf("cube.toml"));
        Dictionary<string, string?> environment = new()
        {
            ["MSMFE"] = program,
            ["MSMFE_MPIEXEC"] = $"{MsmfeCommand.Mpiexec} -launcher fork",
            ["SLURM_NTASKS"] = "2",
            ["PBS_O_WORKDIR"] = scratch.Root,
            ["PBS_NODEFILE"] = scratch.Write("nodes", "localhost\nlocalhost\n"),
            ["ARGUMENTS"] = "solve cube.toml",
        };
        string script = Checkout.PathOf($"cluster/msmfe.{scheduler}");
        string[] words = ["sh", "-c", "bash \"$0\" solve cube.toml >/dev/full 2>&1", script];
        using var job = new RunningCommand(words, scratch.Root, environment);

        job.Wait().Succeeded();
        Assert.That((int)FolderState.Summary(scratch.PathOf("results/cube"))["ranks"]!, Is.EqualTo(2));
    }

    private static CommandResult RunScript(string variables, string sitesDefault)
    {
        using var slurm = new ScratchFolder();
        Directory.CreateDirectory(slurm.PathOf("bin"));
        Directory.CreateDirectory(slurm.PathOf("lib64"));
        slurm.Write("lib64/libpmi2.so", "");
        WriteScript(slurm, "bin/scontrol", $"echo 'MpiDefault              = {sitesDefault}'");
        WriteScript(slurm, "bin/srun", "echo \"plug-in=$SLURM_MPI_TYPE library=${I_MPI_PMI_LIBRARY##*/} $*\"");
        return RunningCommand.Run([
            "env", "-i", $"PATH={slurm.PathOf("bin")}:/usr/bin:/bin",
            .. variables.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            "bash", "cluster/msmfe.slurm", "solve", "p.toml"]);
    }

    private static string WriteScript(ScratchFolder folder, string name, string line)
    {
        RunningCommand.Run("install", folder.Write("script", $"#!/bin/sh\n{line}\n"), folder.PathOf(name)).Succeeded();
        return folder.PathOf(name);
    }

    // A later value of a name wins.
    private static Dictionary<string, string?> Variables(string list) =>
        list.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')).GroupBy(pair => pair[0])
            .ToDictionary(name => name.Key, string? (name) => name.Last()[1]);
}
