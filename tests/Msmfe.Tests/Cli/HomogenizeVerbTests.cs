using System.Text.Json.Nodes;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class HomogenizeVerbTests
{
    private static readonly string Fibres = Checkout.PathOf("examples/fibre-composite.toml");

    [Test]
    public void AUniformMaterialComesBackInTheSummaryAndTheReport()
    {
        using var scratch = new ScratchFolder();
        CommandResult result = MsmfeCommand.RunInProcess(
            "homogenize", Checkout.PathOf("tests/reference/cantilever-msmfe0.toml"), "--conditions", "displacement", "--output",
                scratch.Root).Succeeded();
        JsonNode summary = Summary(scratch), constants = summary["engineering_constants"]!;
        Assert.That(
            new[] { "young_y", "poisson_zx", "shear_xy", "bulk" }.Select(name => (double)constants[name]!),
            Is.EqualTo(new[] { 1, 0.3, 1 / 2.6, 1 / 1.2 }).Within(1e-9));
        Assert.That(Matrix(summary, "reuss_bound"), Is.EqualTo(Matrix(summary)).Within(1e-9));
        Assert.That(Matrix(summary, "voigt_bound"), Is.EqualTo(Matrix(summary)).Within(1e-9));
        Assert.That((double)summary["volume_fractions"]![0]!, Is.EqualTo(1).Within(1e-12));
        Assert.That(result.Error, Does.Contain("in place of the file's boundaries").And.Not.Contain("warning"));
        Assert.That(
            File.ReadAllText(scratch.PathOf("report.html")), Does.Contain("Effective stiffness").And.Contain("Voigt bound"));
    }

    [TestCase("--method", "msmfe1-scaled", "shear modulus varies")]
    [TestCase("--conditions", "traction", "periodic or displacement")]
    public void ABadChoiceIsRefused(string option, string value, string cause)
    {
        using var scratch = new ScratchFolder();
        CommandResult result = MsmfeCommand.RunInProcess("homogenize", Fibres, option, value, "--output", scratch.Root);
        Assert.That(result.FailedWith(FailureKind.BadInput), Does.Contain(cause));
    }

    [Test]
    public void NoTensorIsGivenWithoutConvergence()
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess("homogenize", Fibres, "--set", "solver.max_iterations=2", "--output", scratch.Root)
            .FailedWith(FailureKind.NotConverged);
        Assert.That(Summary(scratch)["effective_stiffness"], Is.Null);
    }

    [Test]
    public void FinishedLoadCasesSurviveAKill()
    {
        using var scratch = new ScratchFolder();
        string[] command = ["homogenize", Fibres, "--set", "grid.cells=[64,64,3]", "--output", scratch.Root];
        using (RunningCommand job = new MsmfeCommand(command) { Ranks = 2 }.Start())
        {
            job.WaitForError("(3 of 6)");
            job.SignalRanks("KILL");
            Assert.That(job.Wait().ExitCode, Is.Not.Zero);
        }

        CommandResult resumed = MsmfeCommand.RunInProcess([.. command, "--resume"]).Succeeded();
        Assert.That(resumed.Error, Does.Contain("load cases finished").And.Contain("(6 of 6)").And.Not.Contain("(2 of 6)"));
        double[] stiffness = Matrix(Summary(scratch));
        MsmfeCommand.RunInProcess("homogenize", Fibres, "--output", scratch.Root).Succeeded();
        Assert.That(stiffness, Is.EqualTo(Matrix(Summary(scratch))).Within(1e-5));
    }

    [Test]
    public void TheCastIronMatchesItsPublishedStiffness()
    {
        using var scratch = new ScratchFolder();
        string problem = scratch.Write("iron.toml", $$"""
            grid = { cells = [100, 100, 100], size = [1, 1, 1] }
            fields.scan = { file = '{{Checkout.SharedData("cast-iron/ggg40_100.raw")}}', type = "uint8" }
            material = [{ young = 210, poisson = 0.3 }, { where = "scan == 87", young = 39.7, poisson = 0.2225 }]
            solver.tolerance = 1e-4
            """);
        new MsmfeCommand("homogenize", problem, "--output", scratch.Root) { Ranks = 2 }.Run().Succeeded();
        JsonNode summary = Summary(scratch);
        double[] stiffness = Matrix(summary);
        Assert.That(
            new[] { stiffness[1], stiffness[7], stiffness[13] }, Is.EqualTo(new[] { 94.196, 233.161, 92.879 }).Within(2).Percent);
        Assert.That((double)summary["asymmetry"]!, Is.LessThan(1e-5));
    }

    private static JsonNode Summary(ScratchFolder scratch) => JsonNode.Parse(File.ReadAllText(scratch.PathOf("summary.json")))!;

    private static double[] Matrix(JsonNode summary, string key = "effective_stiffness") =>
        [.. summary[key]!.AsArray().SelectMany(row => row!.AsArray().Select(value => (double)value!))];
}
