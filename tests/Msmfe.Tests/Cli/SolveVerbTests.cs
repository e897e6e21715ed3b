using System.Text.Json.Nodes;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class SolveVerbTests
{
    private static readonly string Cube = Checkout.PathOf("tests/reference/cube-msmfe0.toml");

    [Test]
    public void TheSummaryHasThePromisedKeysAndTheResultGoesToStandardOutput()
    {
        using var scratch = new ScratchFolder();
        CommandResult result = new MsmfeCommand("solve", Cube, "--profile", "--refine", "2", "--method", "MSMFE1")
        {
            Folder = scratch.Root,
            Ranks = 2,
        }.Run().Succeeded();

        JsonNode summary = FolderState.Summary(scratch.PathOf("results/cube-msmfe0"));
        Assert.That(summary.AsObject().Select(entry => entry.Key), Is.SupersetOf([
            "format", "version", "method", "cells", "unknowns", "ranks", "converged", "iterations", "relative_residual",
            "seconds", "peak_memory_bytes", "strain_energy", "stabilization_energy_fraction", "sides", "equilibrium_error",
            "probes", "warnings"]));
        Assert.That(
            ((int)summary["format"]!, (string?)summary["method"], (long)summary["unknowns"]!),
            Is.EqualTo((1, "msmfe1", 3 * 4096L)));
        Assert.That(summary["cells"].Reals(), Is.EqualTo([16, 16, 16]));
        Assert.That(summary["sides"]!["x-"]!["force"].Reals(), Is.EqualTo([0, 0, 1]).Within(1e-8));
        Assert.That(summary["residual_history"].Reals(), Has.Length.EqualTo((int)summary["iterations"]! + 1));

        double Seconds(string phase) => (double)summary["seconds"]![phase]!;
        Assert.That(
            new[] { Seconds("setup"), Seconds("solve"), Seconds("output"), Seconds("communication") },
            Is.All.InRange(1e-9, Seconds("total")));
        Assert.That(summary["profile"]!.AsObject().Where(entry => entry.Key.EndsWith("halo", StringComparison.Ordinal))
            .Sum(entry => (long)entry.Value!["bytes"]!), Is.Positive);
        Assert.That(
            result.Out,
            Does.Contain("Converged in").And.Match(@"(?m)^x- +0 +0 +1$").And.Contain("halo").And.Contain("Results in"));
        Assert.That(result.Error, Does.Contain("iteration 1, residual").And.Not.Contain("\r"));
    }

    [Test]
    public void AnExactSolutionGivesErrors()
    {
        using var scratch = new ScratchFolder();
        string problem = scratch.Write("linear.toml", """
            grid = { cells = [3, 3, 3], size = [1, 1, 1] }
            material = [{ young = 1, poisson = 0.3 }]
            exact = { displacement = ["x + 2*y", "z", "-x"] }
            solver = { tolerance = 1e-12 }
            """);
        string[] solve = ["solve", problem, "--output", scratch.PathOf("out")];
        string[] freed = [.. solve, "--set", "boundary.0.side=all", "--set", "boundary.0.traction=exact"];
        Assert.That(MsmfeCommand.RunInProcess(freed).Succeeded().Error, Does.Match("warning: .* by a rigid motion"));
        Assert.That(MsmfeCommand.RunInProcess(solve).Succeeded().Error, Does.Not.Contain("warning"));

        JsonNode errors = FolderState.Summary(scratch.PathOf("out"))["errors"]!;
        Assert.That((double)errors["stress"]!, Is.LessThan(1e-9));
        Assert.That((double)errors["centre_displacement"]!, Is.LessThan(1e-9));
        Assert.That((double)errors["displacement"]!, Is.GreaterThan(0.01), "a constant in each cell");
    }

    [Test]
    public void ABodyWithNoLoadIsSolvedWithANote()
    {
        using var scratch = new ScratchFolder();
        string problem = scratch.Write("idle.toml", """
            grid = { cells = [2, 2, 2], size = [1, 1, 1] }
            material = [{ young = 1, poisson = 0.3 }]
            boundary = [{ side = "z-", displacement = [0, 0, 0] }]
            """);
        string[] solve = ["solve", problem, "--output", scratch.PathOf("out")];
        string[] loaded = [.. solve, "--set", "load.body_force=[0, 0, 1]"];

        Assert.That(MsmfeCommand.RunInProcess(solve).Succeeded().Error, Does.Contain("note: nothing strains the body"));
        Assert.That(MsmfeCommand.RunInProcess(loaded).Succeeded().Error, Does.Not.Contain("note:"));
    }

    [Test]
    public void QuietKeepsTheWarningsAndTheSummaryListsThem()
    {
        using var scratch = new ScratchFolder();
        CommandResult result =
            Solve(scratch, "--quiet", "--method", "msmfe1-scaled", "--set", "material.0.young=\"1 + x\"").Succeeded();

        JsonArray warnings = FolderState.Summary(scratch.Root)["warnings"]!.AsArray();
        Assert.That(warnings, Is.Not.Empty);
        Assert.That(result.Error, Is.EqualTo(string.Concat(warnings.Select(warning => $"warning: {warning}\n"))));
    }

    [Test]
    public void NoFieldsAlsoRemovesTheEarlierRunsFields()
    {
        using var scratch = new ScratchFolder();
        Solve(scratch).Succeeded();
        Solve(scratch, "--no-fields").Succeeded();

        Assert.That(
            Directory.GetFileSystemEntries(scratch.Root).Select(Path.GetFileName),
            Is.EquivalentTo([".msmfe", "summary.json", "report.html"]));
    }

    [Test]
    public void NoConvergenceKeepsTheEarlierResultsAndCanBeResumed()
    {
        using var scratch = new ScratchFolder();
        Solve(scratch).Succeeded();
        SortedDictionary<string, string> good = FolderState.Read(scratch.Root);
        JsonNode whole = FolderState.Summary(scratch.Root);

        string message = Solve(scratch, "--set", "solver.max_iterations=6").FailedWith(FailureKind.NotConverged);
        Assert.That(message, Does.Contain("after 6 iterations").And.Contain("still falling").And.Contain("--resume"));
        Assert.That(FolderState.Read(scratch.Root), Is.SupersetOf(good));
        Assert.That((bool)FolderState.Summary(scratch.Root, "unconverged-summary.json")["converged"]!, Is.False);

        Solve(scratch, "--resume").Succeeded();
        JsonNode resumed = FolderState.Summary(scratch.Root);
        Assert.That((int)resumed["iterations"]!, Is.LessThan((int)whole["iterations"]! - 2));
        Assert.That((double)resumed["strain_energy"]!, Is.EqualTo((double)whole["strain_energy"]!).Within(1e-7).Percent);
        Assert.That(
            FolderState.Read(scratch.Root), Has.Count.EqualTo(good.Count), "the checkpoint and the unconverged files are gone");
    }

    [Test]
    public void NoConvergenceInAFreshFolderWritesASummaryThatSaysSo()
    {
        using var scratch = new ScratchFolder();
        new MsmfeCommand("solve", Cube, "--output", scratch.Root, "--set", "solver.max_iterations=1") { Ranks = 2 }.Run()
            .FailedWith(FailureKind.NotConverged);

        Assert.That((bool)FolderState.Summary(scratch.Root)["converged"]!, Is.False);
        Assert.That(File.ReadAllText(scratch.PathOf("report.html")), Does.Contain("NOT CONVERGED"));
    }

    // Each fault lies in the one corner cell, which the last rank owns.
    [TestCase("material.0.poisson=\"if(x + y + z > 2.8, 0.5, 0.3)\"", "0.5")]
    [TestCase("material.0.where=\"x + y + z < 2.8\"", "no material")]
    [TestCase("load.body_force=[0, 0, \"sqrt(2.8 - x - y - z)\"]", "NaN")]
    public void BadInputThatOneRankSeesGivesOneMessageAndLeavesNothing(string setting, string cause)
    {
        using var scratch = new ScratchFolder();
        CommandResult result =
            new MsmfeCommand("solve", Cube, "--output", scratch.PathOf("out"), "--set", setting) { Ranks = 3 }.Run();

        Assert.That(result.FailedWith(FailureKind.BadInput), Does.Contain(cause));
        Assert.That(result.Out, Is.Empty);
        Assert.That(Directory.GetFileSystemEntries(scratch.Root), Is.Empty);
    }

    [TestCase("--method", "msmfe2", "Choose one of msmfe0, msmfe1, msmfe1-scaled")]
    [TestCase("--refine", "0", "--refine")]
    [TestCase("--refine", "2000000000", "Refine less")]
    [TestCase("--checkpoint-every", "-1", "seconds")]
    [TestCase("--memory-limit", "NaN", "gigabytes")]
    public void ABadOptionIsBadInput(string option, string value, string remedy)
    {
        using var scratch = new ScratchFolder();
        Assert.That(Solve(scratch, option, value).FailedWith(FailureKind.BadInput), Does.Contain(remedy));
    }

    [Test]
    public void AnUnwritableFolderIsRefusedBeforeTheSolve()
    {
        using var scratch = new ScratchFolder();
        CommandResult result = MsmfeCommand.RunInProcess("solve", Cube, "--output", scratch.Write("file", "mine") + "/out");

        Assert.That(result.FailedWith(FailureKind.Environment), Does.Contain("is a file, not a folder").And.Contain("--output"));
        Assert.That(result.Error, Does.StartWith("error: "), "no stage came before it");
    }

    [Test]
    public void AProblemThatCannotFitIsRefusedAtOnceButCanBeChecked()
    {
        using var scratch = new ScratchFolder();
        CommandResult result = Solve(scratch, "--refine", "2000");
        Assert.That(result.FailedWith(FailureKind.Environment), Does.Match(@"needs at least [\d.]+ [TP]B of memory"));
        Assert.That(result.Error, Does.StartWith("error: "), "no stage came before it");

        CommandResult check = MsmfeCommand.RunInProcess("check", Cube, "--refine", "2000", "--ranks", "32768").Succeeded();
        Assert.That(
            check.Out, Does.Contain("24,576,000,000,000").And.Contain("32 x 32 x 32 on 32,768 ranks").And.Not.Contain("valid"));
        Assert.That(check.Error, Does.Contain("unchecked"));
    }

    [Test]
    public void AModelWithVoidsIsWeighedOnceItsSolidCellsAreCounted()
    {
        using var scratch = new ScratchFolder();
        string problem = scratch.Write("p.toml", File.ReadAllText(Cube) + "\n[[material]]\nwhere = \"z > 0.9\"\nvoid = true\n");
        CommandResult result =
            MsmfeCommand.RunInProcess("solve", problem, "--output", scratch.Root, "--refine", "12", "--memory-limit", "0.2");

        Assert.That(result.FailedWith(FailureKind.Environment), Does.Contain("needs about").And.Contain("allows 200 MB"));
        Assert.That(result.Error, Does.Not.Contain("elimination"));
    }

    [Test]
    public void CheckCountsTheSolidCellsAndFindsWhatSolveWouldRefuse()
    {
        using var scratch = new ScratchFolder();
        string problem = scratch.Write(
            "half.toml", File.ReadAllText(Cube) + "\n[[material]]\nname = \"air\"\nwhere = \"z > 0.75\"\nvoid = true\n");

        Assert.That(
            MsmfeCommand.RunInProcess("check", problem, "--ranks", "4").Succeeded().Out,
            Does.Contain("384 solid").And.Match("unknowns +2,304").And.Contain("on 4 ranks").And.Match("1 air +void +25%"));
        MsmfeCommand.RunInProcess("check", problem, "--set", "material.0.poisson=\"x\"").FailedWith(FailureKind.BadInput);
    }

    private static CommandResult Solve(ScratchFolder scratch, params string[] options) =>
        MsmfeCommand.RunInProcess(["solve", Cube, "--output", scratch.Root, .. options]);
}
