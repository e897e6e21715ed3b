using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Msmfe.Core.Faults;
using Msmfe.IO.Checkpoints;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

/// <summary>Runs with [flow]: what they write, and how they resume.</summary>
internal sealed class StepTests
{
    private static readonly string Column = Checkout.PathOf("tests/checkpoint-steps/problem.toml");

    // No load until t = 0.2, so the steps up to there need no iteration.
    private static readonly string[] LateLoad = ["--set", "boundary.top.pressure=t > 0.3", "--set", "flow.source=0"];

    [Test]
    public void ARunWritesItsHistory()
    {
        using var scratch = new ScratchFolder();
        CommandResult result = Solve(scratch, "--set", "flow.write_fields=[0, 0.15]").Succeeded();

        JsonNode summary = FolderState.Summary(scratch.Root);
        JsonArray steps = summary["steps"]!.AsArray();
        Assert.That(steps.Select(step => (double)step!["time"]!), Is.EqualTo((double[])[0, 0.1, 0.2, 0.4, 0.8]));
        foreach (string key in (string[])["time", "iterations", "strain_energy", "probes", "boundaries", "fluid"])
        {
            Assert.That(summary[key]!.ToJsonString(), Is.EqualTo(steps[^1]![key]!.ToJsonString()), key);
        }

        // Undrained, the fluid carries the share 1 / (1 + c₀ (λ + 2μ)) of the load. The source adds 0.25 in a unit of time.
        double[] pressures = ColumnOf(scratch, "probes.csv", "base.pore_pressure");
        Assert.That(pressures[0], Is.EqualTo(1 / 1.3).Within(1e-6));
        Assert.That(pressures, Is.EqualTo(steps.Select(step => (double)step!["probes"]!["base"]!["pore_pressure"]!)));
        Assert.That(
            ColumnOf(scratch, "fluid.csv", "stored")[^1] + ColumnOf(scratch, "fluid.csv", "top.volume")[^1],
            Is.EqualTo(0.2).Within(1e-6));
        Assert.That(Listed(scratch), Is.EqualTo("0 step-0000.pvtr, 0.2 step-0002.pvtr, 0.8 step-0004.pvtr"));
        Assert.That(
            WrittenFields.Read(scratch.Root, "pore_pressure").Max(),
            Is.EqualTo((double)summary["fluid"]!["max_pressure"]!).Within(1e-12));
        Assert.That(
            File.ReadAllText(scratch.PathOf("report.html")),
            Does.Contain("Pore pressure at the probes over time").And.Contain("<h2>Darcy flux").And.Not.Contain("NaN,"));
        Assert.That(result.Error, Does.Contain("step 3 of 4, t = 0.4: "));
        Assert.That(scratch.PathOf(CheckpointFolder.FolderName), Does.Not.Exist);
    }

    [TestCase("[31536000, 31536001, 31536002, 4e7]", "31536001")]
    [TestCase("[0, 1e-320]", "e-321")]
    public void AwkwardTimesAreShownApart(string steps, string shown)
    {
        using var scratch = new ScratchFolder();
        CommandResult result = Solve(scratch, "--set", $"flow.steps={steps}", "--no-fields").Succeeded();

        Assert.That(result.Error, Does.Contain(shown));
        Assert.That(File.ReadAllText(scratch.PathOf("report.html")), Does.Contain(shown).And.Not.Contain("NaN,"));
    }

    [Test]
    public void AnEarlierRunsFilesGo()
    {
        using var scratch = new ScratchFolder();
        string Files() =>
            string.Join(' ', FolderState.Read(scratch.Root).Keys.Where(name => !name.EndsWith(".vtr", StringComparison.Ordinal)));
        Solve(scratch).Succeeded();

        Solve(scratch, "--set", "flow.steps=[1]", "--set", "probe=[]").Succeeded();
        Assert.That(Files(), Is.EqualTo("fluid.csv report.html solution.pvd solution.pvtr step-0001.pvtr summary.json"));

        string cube = Checkout.PathOf("tests/reference/cube-msmfe0.toml");
        MsmfeCommand.RunInProcess("solve", cube, "--output", scratch.Root, "--no-fields").Succeeded();
        Assert.That(FolderState.Read(scratch.Root).Keys, Is.EqualTo((string[])["report.html", "summary.json"]));
    }

    [Test]
    public void AStepThatDoesNotConvergeLeavesThoseBeforeIt()
    {
        using var scratch = new ScratchFolder();
        Assert.That(
            Solve(scratch, [.. LateLoad, "--set", "solver.max_iterations=2"]).FailedWith(FailureKind.NotConverged),
            Does.Contain("in step 3 of 4, t = 0.4: no convergence").And.Contain("--resume"));
        JsonNode summary = FolderState.Summary(scratch.Root);
        Assert.That((bool)summary["converged"]!, Is.False);
        Assert.That(summary["steps"]!.AsArray(), Has.Count.EqualTo(3));
        Assert.That(Listed(scratch), Does.EndWith("0.2 step-0002.pvtr"));

        string[] longer = [.. LateLoad, "--set", "flow.steps=[0, 0.1, 0.2, 0.5, 1, 2]"];
        Solve(scratch, [.. longer, "--resume"]).Succeeded();
        Assert.That((int)FolderState.Summary(scratch.Root)["resumed_steps"]!, Is.EqualTo(3));
        AssertSameAsUnbroken(scratch, longer);
    }

    [Test]
    public void ALoadThatFailsLaterLeavesTheStepsBeforeIt()
    {
        using var scratch = new ScratchFolder();
        Assert.That(
            Solve(scratch, "--set", "boundary.top.pressure=1 / (t - 0.2)").FailedWith(FailureKind.BadInput),
            Does.Contain("in step 2 of 4, t = 0.2: ").And.Contain("infinite"));
        Assert.That(FolderState.Summary(scratch.Root)["steps"]!.AsArray(), Has.Count.EqualTo(2));
    }

    [Test]
    public void AFirstStepThatDoesNotConvergeSparesEarlierResults()
    {
        using var scratch = new ScratchFolder();
        Solve(scratch).Succeeded();
        SortedDictionary<string, string> earlier = FolderState.Read(scratch.Root);

        Solve(scratch, "--set", "solver.max_iterations=1").FailedWith(FailureKind.NotConverged);

        Assert.That(FolderState.Read(scratch.Root), Is.SupersetOf(earlier).And.ContainKey("unconverged-summary.json"));
    }

    [TestCase("KILL")]
    [TestCase("TERM")]
    public void AStoppedJobResumesOnOtherRanks(string signal)
    {
        using var scratch = new ScratchFolder();

        // The job cannot end by itself in the time of a test. It is resumed with a few more steps than it has finished.
        static string[] Steps(int count) =>
            ["--set", $"flow={{ end = '{count} / 64', count = {count}, write_fields = 2, source = 'x' }}"];
        var endless = new MsmfeCommand(["solve", Column, "--output", scratch.Root, .. Steps(30_000)]) { Ranks = 2 };
        using (RunningCommand job = endless.Start())
        {
            job.WaitForError("step 4 of");
            job.SignalRanks(signal);
            CommandResult result = job.Wait();
            Assert.That(result.ExitCode, signal == "TERM" ? Is.EqualTo(130) : Is.Not.Zero, result.ToString());
        }

        byte[] index = File.ReadAllBytes(scratch.PathOf($"{CheckpointFolder.FolderName}/index"));
        int done = Checkpoint.FromBytes(index).Iterate!.Iteration;
        Assert.That(done, Is.AtLeast(4));
        Solve(scratch, [.. Steps(done + 3), "--resume"]).Succeeded();

        Assert.That((int)FolderState.Summary(scratch.Root)["resumed_steps"]!, Is.EqualTo(done));
        Assert.That(File.ReadAllText(scratch.PathOf("step-0004.pvtr")), Does.Contain("piece-1.vtr"), "as two ranks wrote it");
        AssertSameAsUnbroken(scratch, Steps(done + 3));
    }

    [Test]
    public void AStoredCheckpointResumes()
    {
        using ScratchFolder scratch = WithStoredCheckpoint();

        // A save that was cut short leaves more in the journal than the index knows of.
        File.AppendAllText(scratch.PathOf($"{CheckpointFolder.FolderName}/steps.json-seq"), "\u001e{ \"step\": 3,");
        CommandResult result = Solve(scratch, "--resume").Succeeded();

        Assert.That(result.Error, Does.Contain("after step 2 of 4").And.Contain("the fields of 3 finished steps are"));
        Assert.That(Listed(scratch), Is.EqualTo("0.4 step-0003.pvtr, 0.8 step-0004.pvtr"));
        AssertSameAsUnbroken(scratch, [], withFiles: false);
    }

    [Test]
    public void OtherProbesHaveTheirOwnColumns()
    {
        using ScratchFolder scratch = WithStoredCheckpoint();
        Assert.That(Solve(scratch, "--resume", "--set", "probe.0.name=b").Succeeded().Error, Does.Contain("probes have changed"));
        Assert.That(
            ColumnOf(scratch, "probes.csv", "b.pore_pressure").Select(double.IsNaN),
            Is.EqualTo((bool[])[true, true, true, false, false]));
    }

    [TestCase("material.0.mobility=1", "it differs in the materials")]
    [TestCase("flow.steps=[0, 0.1, 0.25, 1]", "one of which ended at t = 0.2 and now ends at 0.25")]
    [TestCase("flow.steps=[0, 0.1, 0.2]", "has no later step")]
    public void TheCheckpointOfAnotherProblemIsRefused(string setting, string reason)
    {
        using ScratchFolder scratch = WithStoredCheckpoint();
        Assert.That(Solve(scratch, "--resume", "--set", setting).FailedWith(FailureKind.BadInput), Does.Contain(reason));
    }

    [Test]
    public void ADamagedJournalIsRefused()
    {
        using ScratchFolder scratch = WithStoredCheckpoint();
        string journal = scratch.PathOf($"{CheckpointFolder.FolderName}/steps.json-seq");
        File.WriteAllText(journal, File.ReadAllText(journal).Replace("\"time\": 0.1", "\"time\": 0.3"));
        Assert.That(Solve(scratch, "--resume").FailedWith(FailureKind.BadInput), Does.Contain("does not match its checksum"));
    }

    [TestCase("--bracket")]
    [TestCase("--export-matrix=m")]
    public void FlagsForASingleSolveAreRefused(string flag)
    {
        using var scratch = new ScratchFolder();
        Assert.That(Solve(scratch, flag).FailedWith(FailureKind.BadInput), Does.Contain("[flow]"));
    }

    [TestCase("check --report", "for the fields of 5 steps")]
    [TestCase("converge --levels 2", "base.pore_pressure")]
    [TestCase("homogenize", "stiffness")]
    public void OtherVerbsTakeTheProblem(string words, string printed)
    {
        using var scratch = new ScratchFolder();
        Assert.That(
            MsmfeCommand.RunInProcess([.. words.Split(' '), Column, "--output", scratch.Root]).Succeeded().Out,
            Does.Contain(printed));
    }

    private static CommandResult Solve(ScratchFolder folder, params string[] options) =>
        MsmfeCommand.RunInProcess(["solve", Column, "--output", folder.Root, .. options]);

    private static ScratchFolder WithStoredCheckpoint()
    {
        var scratch = new ScratchFolder();
        RunningCommand.Run("cp", "-r", $"tests/checkpoint-steps/{CheckpointFolder.FolderName}", scratch.Root).Succeeded();
        return scratch;
    }

    private static string Listed(ScratchFolder folder) => string.Join(
        ", ",
        XDocument.Load(folder.PathOf("solution.pvd")).Descendants("DataSet")
            .Select(set => $"{set.Attribute("timestep")!.Value} {set.Attribute("file")!.Value}"));

    private static double[] ColumnOf(ScratchFolder folder, string file, string name)
    {
        string[][] rows = [.. File.ReadAllLines(folder.PathOf(file)).Select(line => line.Split(','))];
        int column = Array.IndexOf(rows[0], name);
        static double Parse(string text) => text is "" ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);
        return [.. rows.Skip(1).Select(row => Parse(row[column]))];
    }

    private static void AssertSameAsUnbroken(ScratchFolder resumed, string[] options, bool withFiles = true)
    {
        using var fresh = new ScratchFolder();
        Solve(fresh, options).Succeeded();
        foreach ((string file, string name) in ((string, string)[])[
            ("probes.csv", "time"), ("probes.csv", "base.pore_pressure"), ("fluid.csv", "top.volume"), ("fluid.csv", "supplied")])
        {
            WrittenFields.AssertClose(ColumnOf(resumed, file, name), ColumnOf(fresh, file, name), 1e-6, name);
        }

        WrittenFields.AssertClose(
            WrittenFields.Read(resumed.Root, "displacement"), WrittenFields.Read(fresh.Root, "displacement"), 1e-6, "u");
        static IEnumerable<string?> Files(ScratchFolder folder) => Directory.GetFiles(folder.Root).Select(Path.GetFileName);
        if (withFiles)
        {
            Assert.That(Listed(resumed), Is.EqualTo(Listed(fresh)));
            Assert.That(Files(resumed), Is.EquivalentTo(Files(fresh)));
        }
    }
}
