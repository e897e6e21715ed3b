using Msmfe.Core.Faults;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Model;
using Msmfe.IO.ProblemFiles;
using Msmfe.IO.Reports;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Reports;

internal sealed class CheckReportTests
{
    // A bar of 6 x 4 x 3 cells with a channel of 2 x 1 along it.
    private const string Bar = """
        [grid]
        cells = [6, 4, 3]
        size = [6.0, 4.0, 3.0]
        [[material]]
        name = "<steel>"
        young = "100 + x"
        poisson = 0.3
        [[material]]
        void = true
        where = "abs(y - 2) < 1 and abs(z - 1.5) < 0.5"
        [[boundary]]
        side = "x+"
        force = [0, 0, -1]

        """;

    private const string Supports = """
        [[boundary]]
        side = "x-"
        displacement = [0, 0, 0]
        [[boundary]]
        side = "y-"
        roller = true
        [[boundary]]
        side = "y+"
        displacement_y = 0.01
        [[boundary]]
        side = "z-"
        spring = [1, 1, 1]
        [[boundary]]
        side = "surface"
        pressure = 1
        """;

    [Test]
    public void FacesAreCountedByWhatActsOnThemOnAnyNumberOfRanks()
    {
        using var scratch = new ScratchFolder();
        string path = scratch.Write("bar.toml", Bar + Supports);
        string Figures(int ranks) => ThreadRanks.Run(ranks, world => ModelFigures.Draw(
            BodyBuilder.Build(ProblemFile.Load(path), new RunContext(world)), withSupports: true))[0]!.ToString();
        string page = Figures(3);

        Assert.That(page, Does.Contain(">fixed: 10 faces").And.Contain("fixed in some directions: 18 faces"));
        Assert.That(page, Does.Contain("moved: 18 faces").And.Contain("on springs: 24 faces"));
        Assert.That(page, Does.Contain(">loaded: 46 faces"), "10 at the end, and 36 in the channel");
        Assert.That(page, Does.Contain("&lt;steel&gt;").And.Contain("modulus along x"));
        Assert.That(page == Figures(1));
    }

    [Test]
    public void ACheckReplacesItsOwnPageAndSparesARuns()
    {
        using var scratch = new ScratchFolder();
        string path = scratch.Write("bar.toml", Bar + Supports);
        string page = scratch.PathOf("out/report.html");
        void Run(params string[] verb) =>
            MsmfeCommand.RunInProcess([.. verb, path, "--output", scratch.PathOf("out")]).Succeeded();

        Run("check");
        Assert.That(scratch.PathOf("out"), Does.Not.Exist);
        Run("check", "--report");
        Run("check", "--report");
        Assert.That(File.ReadAllText(page), Does.Contain("not yet solved").And.Contain("force = -1").And.Contain("spring = 1"));
        Assert.That(scratch.PathOf("out/check-report.html"), Does.Not.Exist);

        Run("solve");
        string solved = File.ReadAllText(page);
        Run("check", "--report");
        Assert.That(solved, Does.Contain("Converged"));
        Assert.That(File.ReadAllText(page) == solved);
        Assert.That(scratch.PathOf("out/summary.json"), Does.Exist);
        Assert.That(File.ReadAllText(scratch.PathOf("out/check-report.html")), Does.Contain("not yet solved"));
    }

    [Test]
    public void AModelWithoutSupportsIsRefusedAndStillPictured()
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess("check", scratch.Write("bar.toml", Bar), "--report", "--output", scratch.PathOf("out"))
            .FailedWith(FailureKind.BadInput);

        Assert.That(
            File.ReadAllText(scratch.PathOf("out/report.html")),
            Does.Contain("Cannot be solved").And.Contain("message error").And.Contain("loaded: 10 faces"));
    }

    [Test]
    public void SomeoneElsesPageIsNotReplaced()
    {
        using var scratch = new ScratchFolder();
        string page = scratch.Write("report.html", "mine");
        MsmfeCommand.RunInProcess("check", scratch.Write("bar.toml", Bar + Supports), "--report", "--output", scratch.PathOf("."))
            .FailedWith(FailureKind.BadInput);

        Assert.That(File.ReadAllText(page), Is.EqualTo("mine"));
    }
}
