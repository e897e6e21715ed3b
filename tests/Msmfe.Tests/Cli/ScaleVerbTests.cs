using System.Globalization;
using Msmfe.Cli.Scaling;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class ScaleVerbTests
{
    private static readonly string Cube = Checkout.PathOf("tests/reference/cube-msmfe1.toml");

    [Test]
    public void AWeakStudyGrowsTheGridAndMarksCrowdedRuns()
    {
        using var folder = new ScratchFolder();
        CommandResult result = new MsmfeCommand(
            "scale", Cube, "--weak", "--ranks", "2,1", "--repeat", "2", "--cores", "1", "--output", folder.Root)
            .Run().Succeeded();

        Assert.That(result.Out, Does.Contain("2* ").And.Contain("More ranks than cores"));
        Assert.That(Column(folder.PathOf("weak-scaling.csv"), "unknowns"), Is.EqualTo(new[] { 3 * 512, 3 * 1000 }));
        Assert.That(Column(folder.PathOf("weak-scaling.csv"), "runs"), Is.EqualTo(new[] { 2, 2 }));
        Assert.That(Column(folder.PathOf("weak-scaling.csv"), "communication_share")[1], Is.InRange(1e-6, 1));
        Assert.That(File.ReadAllBytes(folder.PathOf("weak-scaling.png"))[1..4], Is.EqualTo("PNG"u8.ToArray()));
    }

    [Test]
    public void SpeedUpComparesTheMedianRunsUnknownsPerSecond()
    {
        static RunTimes[] Runs(int ranks, long unknowns, params double[] seconds) =>
            Array.ConvertAll(seconds, time => new RunTimes(ranks, new Index3(1, 1, 1), "msmfe0", unknowns, 9, time, 0, 0, 0.5));

        ScalingRow row = new ScalingTable([Runs(2, 100, 9, 4, 1), Runs(8, 400, 5, 7, 4.5)], cores: 4).Rows[1];

        Assert.That((row.Run.Seconds, row.Fastest, row.Slowest, row.Oversubscribed), Is.EqualTo((5.0, 4.5, 7.0, true)));
        Assert.That(
            new[] { row.SpeedUp, row.Efficiency, row.CommunicationShare }, Is.EqualTo(new[] { 3.2, 0.8, 0.1 }).Within(1e-12));
    }

    [TestCase("slurm", "#SBATCH --ntasks=2 --nodes=2")]
    [TestCase("pbs", "#PBS -l select=2:ncpus=1:mpiprocs=1")]
    public void BatchJobsRunAndAreCollected(string scheduler, string request)
    {
        using var folder = new ScratchFolder();
        string output = folder.PathOf("it's a study");
        string[] study = ["scale", Cube, "--strong", "--ranks", "2,4", "--repeat", "1", "--set", "grid.cells=[4, 5, 6]"];
        CommandResult Scale(params string[] more) => new MsmfeCommand([.. study, "--output", output, .. more]).Run();

        Scale("--batch", scheduler, "--ranks-per-node", "1", "--launcher", MsmfeCommand.Mpiexec).Succeeded();
        Assert.That(Scale("--collect").FailedWith(FailureKind.BadInput), Does.Contain("no run of this study has finished"));
        string job = Path.Combine(output, $"strong-2.{scheduler}");
        Assert.That(File.ReadAllLines(job), Does.Contain(request));
        RunningCommand.Run("sh", job).Succeeded();

        Assert.That(Scale("--collect").Succeeded().Error, Does.Contain("0 of the 1 runs on 4 ranks"));
        Assert.That(Column(Path.Combine(output, "strong-scaling.csv"), "unknowns"), Is.EqualTo(new[] { 3 * 120 }));
        Assert.That(
            Scale("--collect", "--refine", "2").FailedWith(FailureKind.BadInput), Does.Contain("the study wants 8 x 10 x 12"));
    }

    [TestCase("cells = [4, 4, 1]\nspacing = [0.5, 0.5, 1]", 4, "'grid.cells=[8, 8, 1]' --set 'grid.spacing=[0.25, 0.25, 1]'")]
    [TestCase("x = [0, 1, 3]\ny = [0, 1, 3]\nz = [0, 1, 3]", 8, "--refine 2")]
    public void AWeakStudyKeepsTheBody(string grid, int ranks, string options)
    {
        using var folder = new ScratchFolder();
        string problem = folder.Write("p.toml", $"[grid]\n{grid}\n[[material]]\nyoung = 1\npoisson = 0.3\n");
        MsmfeCommand.RunInProcess(
            "scale", problem, "--weak", "--ranks", $"1,{ranks}", "--batch", "slurm", "--output", folder.Root).Succeeded();
        Assert.That(File.ReadAllText(folder.PathOf($"weak-{ranks}.slurm")), Does.Contain(options));
    }

    [TestCase("--ranks 1,2", FailureKind.BadInput, "--strong and --weak")]
    [TestCase("--strong --ranks 0,2", FailureKind.BadInput, "from 1 up")]
    [TestCase("--weak --ranks 1,2 --set grid.x=[0,1,2,3,4,5,6,7,8] --set grid.size=8", FailureKind.BadInput, "--ranks 1,8,27")]
    [TestCase("--strong --ranks 2 --launcher no-such-launcher", FailureKind.Environment, "cannot be started")]
    [TestCase("--strong --ranks 2 --launcher false", FailureKind.Environment, "ended with code 1")]
    [TestCase("--strong --ranks 1 --set solver.max_iterations=1", FailureKind.NotConverged, "run 1 of 3 on 1 rank failed")]
    public void AStudyThatCannotBeMadeSaysWhy(string options, FailureKind kind, string cause)
    {
        using var folder = new ScratchFolder();
        Assert.That(
            new MsmfeCommand(["scale", Cube, "--output", folder.Root, .. options.Split(' ')]).Run().FailedWith(kind),
            Does.Contain(cause));
    }

    private static double[] Column(string csv, string name)
    {
        string[][] lines = [.. File.ReadLines(csv).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(line => double.Parse(line[Array.IndexOf(lines[0], name)], CultureInfo.InvariantCulture))];
    }
}
