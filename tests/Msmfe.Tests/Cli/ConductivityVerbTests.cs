using System.Text.Json.Nodes;
using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class ConductivityVerbTests
{
    // Layers across y, in which a trapped fluid conducts like any solid. In series they give 1 / (0.75/2 + 0.25/8).
    private const string Laminate = """
        [grid]
        cells = [3, 8, 2]
        size = [0.3, 4.0, 0.1]
        [[material]]
        name = "resin"
        conductivity = 2
        [[material]]
        where = "y > 3"
        bulk = 2
        shear = 0
        conductivity = 8
        """;

    private const double InSeries = 32.0 / 13;

    [Test]
    public void ALaminateComesBackInTheSummaryTheReportAndTheFields()
    {
        using var scratch = new ScratchFolder();
        CommandResult result = Run(scratch, Laminate, "--fields", "--refine", "2", "--conditions", "rollers").Succeeded();
        JsonNode summary = Summary(scratch);
        Assert.That(Tensor(summary), Is.EqualTo(new[] { 3.5, 0, 0, 0, InSeries, 0, 0, 0, 3.5 }).Within(1e-12));
        Assert.That((double)summary["wiener_lower_bound"]![0]!, Is.EqualTo(InSeries).Within(1e-12));
        Assert.That((string)summary["conditions"]!, Is.EqualTo("insulated"));
        Assert.That((string)summary["method"]!, Is.EqualTo("two-point"));
        Assert.That((long)summary["unknowns"]!, Is.EqualTo(6 * 16 * 4));
        Assert.That(result.Out, Does.Contain("2.46154").And.Contain("Wiener"));
        Assert.That(result.Error, Does.Not.Contain("warning"));
        Assert.That(
            File.ReadAllText(scratch.PathOf("out/report.html")),
            Does.Contain("Effective conductivity").And.Not.Contain("young").And.Not.Contain("msmfe0"));

        File.Copy(scratch.PathOf("out/gradient-y.pvtr"), scratch.PathOf("out/solution.pvtr"));
        Assert.That(
            WrittenFields.Read(scratch.PathOf("out"), "flux").Chunk(3), Has.All.EqualTo(new[] { 0, -InSeries, 0 }).Within(1e-6));
        double[] potential = WrittenFields.Read(scratch.PathOf("out"), "potential");
        Assert.That(potential[0], Is.EqualTo(0.125 * InSeries / 2).Within(1e-6));
        Assert.That(potential[^1], Is.EqualTo(4 - 0.125 * InSeries / 8).Within(1e-6));

        File.Delete(scratch.PathOf("out/solution.pvtr"));
        Run(scratch, Laminate).Succeeded();
        Assert.That(Directory.GetFiles(scratch.PathOf("out"), "*.pv*"), Is.Empty);
    }

    [TestCase("no error bar", "--bracket")]
    [TestCase("two-point fluxes", "--method", "msmfe1")]
    [TestCase("periodic, linear or insulated", "--conditions", "flux")]
    [TestCase("the conductivity of the material \"resin\" is -2", "--set", "material.0.conductivity=-2")]
    [TestCase("cannot be a full tensor", "--set", "material.0.conductivity=[1, 1, 1, 0, 0, 0]")]
    public void BadInputIsRefused(string cause, params string[] flags)
    {
        using var scratch = new ScratchFolder();
        Assert.That(Run(scratch, Laminate, flags).FailedWith(FailureKind.BadInput), Does.Contain(cause));
    }

    [Test]
    public void EachPropertyNeedsItsOwnConstants()
    {
        using var scratch = new ScratchFolder();
        Assert.That(
            Run(scratch, Laminate.Replace("conductivity = 2", "")).FailedWith(FailureKind.BadInput),
            Does.Contain("cell.toml:4: the material \"resin\" has no conductivity"));
        string[] command = ["homogenize", scratch.PathOf("cell.toml"), "--output", scratch.PathOf("out")];
        Assert.That(
            MsmfeCommand.RunInProcess(command).FailedWith(FailureKind.BadInput),
            Does.Contain("cell.toml:4: this material has no elastic constants"));
        Assert.That(
            MsmfeCommand.RunInProcess([.. command, "--property", "colour"]).FailedWith(FailureKind.BadInput),
            Does.Contain("stiffness or conductivity"));
    }

    [Test]
    public void AGridThatCannotFitIsRefused()
    {
        using var scratch = new ScratchFolder();
        Assert.That(
            Run(scratch, Laminate, "--refine", "200", "--memory-limit", "8").FailedWith(FailureKind.Environment),
            Does.Contain("of memory"));
    }

    // The gradient along x needs no iteration, so the limit stops the one along y.
    [Test]
    public void AStoppedRunResumesOnOtherRanks()
    {
        using var scratch = new ScratchFolder();
        Run(scratch, Laminate, "--refine", "2", "--set", "solver.max_iterations=1").FailedWith(FailureKind.NotConverged);
        Assert.That(Summary(scratch)["effective_conductivity"], Is.Null);
        Assert.That(
            Run(scratch, Laminate, "--refine", "2", "--resume", "--set", "material.0.conductivity=3")
                .FailedWith(FailureKind.BadInput),
            Does.Contain("the materials"));

        CommandResult resumed =
            new MsmfeCommand([.. Command(scratch), "--refine", "2", "--resume"]) { Ranks = 3 }.Run().Succeeded();
        Assert.That(resumed.Error, Does.Contain("1 load case finished, at iteration 1").And.Not.Contain("(1 of 3)"));
        Assert.That(Tensor(Summary(scratch)), Is.EqualTo(new[] { 3.5, 0, 0, 0, InSeries, 0, 0, 0, 3.5 }).Within(1e-7));
    }

    [Test]
    public void TheCastIronAgreesWithChfem()
    {
        string scan = Checkout.SharedData("cast-iron/ggg40_100.raw");
        using var scratch = new ScratchFolder();
        Run(scratch, $$"""
            [grid]
            cells = [100, 100, 100]
            size = [1.0, 1.0, 1.0]
            [fields]
            scan = { file = '{{scan}}', type = "uint8" }
            [[material]]
            conductivity = "if(scan == 87, 129, 80.4)"
            """).Succeeded();
        JsonNode summary = Summary(scratch);
        Assert.That(Tensor(summary)[0], Is.EqualTo(85.249).Within(0.1).Percent);
        Assert.That(summary["iterations_by_load_case"]!.AsArray().Select(count => (int)count!), Is.All.AtMost(11));
    }

    [Test]
    public void Spe9sPermeabilityInFlatCellsTakesFewIterations()
    {
        string deck = Checkout.SharedData("spe9/PERMVALUES.DATA");
        using var scratch = new ScratchFolder();
        Run(scratch, $$"""
            [grid]
            cells = [24, 25, 15]
            size = [7200, 7500, 360]
            [fields]
            k = { file = '{{deck}}', keyword = "PERMX", z_direction = "down" }
            [[material]]
            conductivity = ["k", "k", "0.01*k"]
            """, "--conditions", "insulated").Succeeded();
        Assert.That(Summary(scratch)["iterations_by_load_case"]!.AsArray().Select(count => (int)count!), Is.All.AtMost(20));
    }

    private static string[] Command(ScratchFolder scratch) =>
        ["homogenize", scratch.PathOf("cell.toml"), "--property", "conductivity", "--output", scratch.PathOf("out")];

    private static CommandResult Run(ScratchFolder scratch, string problem, params string[] flags)
    {
        File.WriteAllText(scratch.PathOf("cell.toml"), problem);
        return MsmfeCommand.RunInProcess([.. Command(scratch), .. flags]);
    }

    private static JsonNode Summary(ScratchFolder scratch) =>
        JsonNode.Parse(File.ReadAllText(scratch.PathOf("out/summary.json")))!;

    private static double[] Tensor(JsonNode summary) =>
        [.. summary["effective_conductivity"]!.AsArray().SelectMany(row => row!.AsArray().Select(value => (double)value!))];
}
