using System.Text.Json.Nodes;
using Msmfe.Core.Faults;
using Msmfe.IO.ResultFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ResultFiles;

internal sealed class PlainTextTests
{
    private const string Controls = @"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]";

    // In TOML's escapes, which are also how msmfe shows these characters.
    private const string Name = @"a\u001b[2J\u009b\u000d\u000aerror: b\u202e";

    private const string Problem = $"""
        grid.cells = [2, 2, 2]
        grid.size = [1, 1, 1]
        load.body_force = [0, 0, -1]
        [[material]]
        name = "{Name}"
        young = 1
        poisson = 0.3
        [[boundary]]
        side = "x-"
        displacement = [0, 0, 0]
        [[probe]]
        name = "{Name}"
        point = [1, 1, 1]
        [[probe]]
        name = "=SUM(1,2)"
        point = [1, 0, 1]
        """;

    [TestCase("=SUM(A1)", "'=SUM(A1)")]
    [TestCase("+1", "'+1")]
    [TestCase("-1", "'-1")]
    [TestCase("@A1", "'@A1")]
    [TestCase(" =1", " '=1")]
    [TestCase("\t=1", @"\u0009=1")]
    [TestCase("a;=1", "a;'=1")]
    [TestCase("=A(\"b\",1)", "\"'=A(\"\"b\"\",1)\"")]
    [TestCase("x-.force.x", "x-.force.x")]
    [TestCase("Träger 梁", "Träger 梁")]
    public void ACsvFieldIsNeverAFormula(string name, string field) => Assert.That(PlainText.CsvField(name), Is.EqualTo(field));

    [TestCase("solve")]
    [TestCase("check")]
    [TestCase("homogenize")]
    [TestCase("converge")]
    public void NamesStayTextOnTheConsoleAndInEveryFile(string verb)
    {
        using var scratch = new ScratchFolder();
        string output = scratch.PathOf("out\u001b[1m");
        CommandResult result =
            MsmfeCommand.RunInProcess(verb, scratch.Write("p.toml", Problem), "--output", output, "--no-fields");

        Assert.That(result.Succeeded().Out, Does.Contain(Name));
        string[] files = Directory.Exists(output) ? Directory.GetFiles(output) : [];
        IEnumerable<string> texts = files.Where(path => Path.GetExtension(path) != ".png").Select(File.ReadAllText);
        Assert.That(result.Out + result.Error, Does.Not.Match(Controls));
        Assert.That(texts.Select(text => text.Replace("\u202e", "")), Has.None.Match(Controls));
        if (verb == "converge")
        {
            string[] lines = File.ReadAllLines(Path.Combine(output, "convergence.csv"));
            Assert.That(lines, Has.Length.EqualTo(4));
            Assert.That(lines[0], Does.Contain(",\"'=SUM(1,2).displacement.x\",").And.Not.Match(",\"?="));
        }
    }

    [Test]
    public void TheSummaryKeepsANameAsItWasGiven()
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess("solve", scratch.Write("p.toml", Problem), "--output", scratch.Root).Succeeded();
        JsonObject probes = FolderState.Summary(scratch.Root)["probes"]!.AsObject();
        Assert.That(probes.Select(probe => probe.Key), Is.EqualTo(["a\u001b[2J\u009b\r\nerror: b\u202e", "=SUM(1,2)"]));
    }

    [Test]
    public void AnErrorThatQuotesANameIsOnePlainLine()
    {
        using var scratch = new ScratchFolder();
        CommandResult result =
            new MsmfeCommand("check", scratch.Write("p.toml", Problem), "--method", "a\u001b[2J\nerror: b").Run();
        Assert.That(result.FailedWith(FailureKind.BadInput), Does.Contain(@"a\u001b[2J\u000aerror: b"));
    }
}
