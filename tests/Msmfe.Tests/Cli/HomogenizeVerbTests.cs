using System.Text.Json.Nodes;
using Msmfe.Core.Faults;
using Msmfe.Elasticity.Mixed.Pressures;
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
    [TestCase("--conditions", "traction", "periodic, displacement or rollers")]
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

    private static JsonNode Summary(ScratchFolder scratch) => JsonNode.Parse(File.ReadAllText(scratch.PathOf("summary.json")))!;

    private static double[] Matrix(JsonNode summary, string key = "effective_stiffness") =>
        [.. summary[key]!.AsArray().SelectMany(row => row!.AsArray().Select(value => (double)value!))];
}
