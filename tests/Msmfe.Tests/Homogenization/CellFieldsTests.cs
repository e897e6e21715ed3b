using System.Text.Json.Nodes;
using System.Xml.Linq;
using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Homogenization;

/// <summary>What the command line writes for a unit cell, and takes up again.</summary>
internal sealed class CellFieldsTests
{
    private const string Cell = """
        grid = { cells = [6, 5, 4], size = [3, 5, 2], periodic = ["x", "y", "z"] }
        material = [{ young = "if(x + y < 4 and z < 1, 40, 1)", poisson = 0.3, expansion = 2e-5 }]

        """;

    private static readonly string[] Files =
    [
        "strain-xx.pvtr", "strain-yy.pvtr", "strain-zz.pvtr", "strain-yz.pvtr", "strain-xz.pvtr", "strain-xy.pvtr",
        "temperature.pvtr",
    ];

    [Test]
    public void EachLoadCaseHasItsFieldsUntilARunWithoutThem()
    {
        using var scratch = new ScratchFolder();
        string[] command = ["homogenize", scratch.Write("p.toml", Cell), "--conditions", "rollers", "--output", scratch.Root];
        CommandResult result = MsmfeCommand.RunInProcess([.. command, "--fields"]).Succeeded();
        Assert.That(result.Out, Does.Match(@"per degree +2e-05 +2e-05 +2e-05 +none").And.Contain("solution.pvd"));
        Assert.That(Listed(scratch), Is.EqualTo(Files));

        // The mean of a load case's stress field is its column of the stiffness.
        File.Copy(scratch.PathOf("strain-yy.pvtr"), scratch.PathOf("solution.pvtr"));
        double mean = WrittenFields.Read(scratch.Root, "stress").Chunk(6).Average(stress => stress[1]);
        File.Delete(scratch.PathOf("solution.pvtr"));
        Assert.That(mean, Is.EqualTo(FolderState.Summary(scratch.Root)["effective_stiffness"]![1].Reals()[1]).Within(1e-9));

        MsmfeCommand.RunInProcess(command).Succeeded();
        Assert.That(Directory.GetFileSystemEntries(scratch.Root).Select(Path.GetFileName), Has.None.Match("strain|temper|pvd"));
    }

    [Test]
    public void AResumedRunGivesTheSameResultsAndAllTheFields()
    {
        // Along fibres without Poisson's effect, the first load case takes no iteration.
        using var scratch = new ScratchFolder();
        string[] command =
        [
            "homogenize", scratch.Write("p.toml", Cell), "--conditions", "rollers", "--fields", "--output", scratch.Root,
            "--set", "material.0.poisson=0", "--set", "material.0.young=if(y < 2 and z < 1, 40, 1)",
        ];
        MsmfeCommand.RunInProcess(command).Succeeded();
        JsonNode whole = FolderState.Summary(scratch.Root);

        MsmfeCommand.RunInProcess([.. command, "--set", "solver.max_iterations=2"]).FailedWith(FailureKind.NotConverged);
        Assert.That(Listed(scratch), Is.EqualTo(Files[..1]));
        CommandResult resumed = MsmfeCommand.RunInProcess([.. command, "--resume"]).Succeeded();
        Assert.That(resumed.Error, Does.Contain(" finished").And.Not.Contain("(1 of 7)"));
        Assert.That(Listed(scratch), Is.EqualTo(Files));
        Assert.That(Files.Select(scratch.PathOf), Has.All.Exist);
        JsonNode summary = FolderState.Summary(scratch.Root);
        Assert.That(Stiffness(summary), Is.EqualTo(Stiffness(whole)).Within(1e-6));
        Assert.That((double)summary["effective_expansion"]![2]!, Is.EqualTo(2e-5).Within(1e-11));
    }

    [Test]
    public void AResumedSolveMeetsItsMeanStress()
    {
        using var scratch = new ScratchFolder();
        string file = scratch.Write("p.toml", Cell + "load = { temperature = 50, mean_stress = { xx = 0.002, yy = 0, zz = 0 } }");
        string[] command = ["solve", file, "--output", scratch.Root, "--checkpoint-every", "0"];
        MsmfeCommand.RunInProcess([.. command, "--set", "solver.max_iterations=3"]).FailedWith(FailureKind.NotConverged);
        MsmfeCommand.RunInProcess([.. command, "--resume"]).Succeeded();
        JsonNode summary = FolderState.Summary(scratch.Root);
        Assert.That((int)summary["resumed_at_iteration"]!, Is.EqualTo(3));
        Assert.That(summary["mean_stress"].Reals()[..3], Is.EqualTo(new[] { 0.002, 0, 0 }).Within(1e-9));
    }

    private static double[] Stiffness(JsonNode summary) =>
        [.. summary["effective_stiffness"]!.AsArray().SelectMany(row => row.Reals())];

    private static string[] Listed(ScratchFolder scratch) =>
        [.. XDocument.Load(scratch.PathOf("solution.pvd")).Descendants("DataSet").Select(set => (string)set.Attribute("file")!)];
}
