using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Msmfe.Cli;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

/// <summary>[[case]], on a graded column between rollers whose settlement is known.</summary>
internal sealed class CaseTests
{
    // Its constrained modulus λ + 2μ is 4, and its height 6.
    private const string Column = """
        [grid]
        cells = [3, 2, 4]
        x = [0, 1, 1.5, 4]
        y = [0, 1, 3]
        z = [0, 0.5, 1.5, 3, 6]
        [constants]
        E = 1
        e = 2
        [fields]
        p = { file = "one.raw", type = "float64" }
        m = { file = "one.raw", type = "float64" }
        [[material]]
        lambda = "e"
        mu = "m"
        density = 0
        [[boundary]]
        side = ["x-", "x+", "y-", "y+", "z-"]
        roller = true
        [[boundary]]
        side = "z+"
        pressure = 0
        [load]
        pore_pressure = "E * p"
        [[probe]]
        name = "top"
        point = [2, 2, 6]

        """;

    private const string Cases = """
        [[case]]
        name = "as written"
        [[case]]
        name = "<upper> & lower"
        set = { "fields.p.file" = "steps.raw", constants.E = 3, "material.0.biot" = 0.5 }
        [[case]]
        name = "weight"
        [case.set]
        "Material.0.Density" = 2
        "boundary.1.pressure" = 10
        load = { gravity = [0, 0, -1] }

        """;

    [TestCase(1, "1")]
    [TestCase(3, "2")]
    public void EachCaseHasItsOwnAnswerAndFiles(int ranks, string refine)
    {
        using ScratchFolder scratch = Write(Column + Cases);
        Solve(scratch, ranks, "--refine", refine);
        AssertAnswers(scratch);
        XElement[] listed = [.. XDocument.Load(scratch.PathOf("out/solution.pvd")).Descendants("DataSet")];
        Assert.That(listed.Select(set => (string)set.Attribute("file")!), Is.EqualTo(
            (string[])["case-001.pvtr", "case-002.pvtr", "case-003.pvtr"]));
        string report = File.ReadAllText(scratch.PathOf("out/report.html"));
        Assert.That(report, Does.Contain("Case &lt;upper&gt; &amp; lower").And.Not.Contain("<upper>"));
        Assert.That(Regex.Count(report, ">Deformed shape<"), Is.EqualTo(3));

        var results = new CaseResults(scratch.PathOf("out"), [("a", new CaseFiles(0)), ("b", new(1)), ("c", new(2))]);
        Assert.That(results.Figures(mostBytes: 1).ToString(), Does.Contain("Case c").And.Not.Contain("Case b"));

        Solve(scratch, 1, "--set", "case=[]");
        Assert.That(Directory.GetFileSystemEntries(scratch.PathOf("out")), Has.None.Contain("case-").And.None.EndWith(".pvd"));
    }

    [TestCase("\"constants.e\" = 3", "the elastic constants of material 0")]
    [TestCase("\"fields.m.file\" = \"steps.raw\"", "the values of the field m")]
    [TestCase("\"grid.z.4\" = 7", "the grid")]
    [TestCase("method = \"msmfe1\"", "the method")]
    [TestCase("\"boundary.1.where\" = \"x < 1\"", "`where` of the boundary")]
    [TestCase("\"boundary.1\" = { side = \"z+\", displacement = [0, 0, 1] }", "the kind of a boundary condition")]
    [TestCase("\"load.pore_presure\" = 1", "Did you mean \"pore_pressure\"")]
    [TestCase("\"load.pore_pressure\" = \"log(p - 1)\"", "infinite")]
    [TestCase("\"case.0.name\" = 1", "outside [[case]]")]
    public void ABadCaseIsRefusedBeforeAnySolve(string setting, string cause)
    {
        using ScratchFolder scratch = Write($"{Column}{Cases}[[case]]\nname = \"bad\"\nset = {{ {setting} }}\n");
        foreach (string verb in (string[])["solve", "check"])
        {
            CommandResult result = MsmfeCommand.RunInProcess(Words(verb, scratch));
            Assert.That(result.FailedWith(FailureKind.BadInput), Does.Contain("case \"bad\"").And.Contain(cause));
            Assert.That(result.Error, Does.Not.Contain("iteration"));
        }
    }

    [Test]
    public void ACaseThatLoadsAPieceWhichWasLeftOutIsRefused()
    {
        using ScratchFolder scratch = Write("""
            [grid]
            cells = [6, 2, 2]
            size = [6, 2, 2]
            [[material]]
            young = 1
            poisson = 0.2
            [[material]]
            where = "x > 4 and x < 5"
            void = true
            [[boundary]]
            side = "x-"
            displacement = [0, 0, 0]
            [[case]]
            name = "falls"
            set = { "load.body_force" = [0, 0, -1] }
            """);
        Assert.That(MsmfeCommand.RunInProcess(Words("solve", scratch)).FailedWith(FailureKind.BadInput), Does.Contain("falls"));
        Solve(scratch, 3, "--set", "solver.drop_loose_pieces=true");
        JsonElement force = Summary(scratch).GetProperty("cases").GetProperty("falls").GetProperty("sides").GetProperty("x-");
        Assert.That(force.GetProperty("force")[2].GetDouble(), Is.EqualTo(16).Within(1e-5));
    }

    [Test]
    public void AStoppedRunKeepsItsFinishedCasesAndRedoesThoseThatChanged()
    {
        using ScratchFolder scratch = Write(Column + Cases + "\"solver.max_iterations\" = 1\n");
        Fill(scratch, "steps.raw", _ => 5);
        CommandResult stopped = MsmfeCommand.RunInProcess(Words("solve", scratch));
        Assert.That(stopped.FailedWith(FailureKind.NotConverged), Does.Contain("case \"weight\""));
        Assert.That(Summary(scratch).GetProperty("cases").EnumerateObject().Count(), Is.EqualTo(2));

        scratch.Write("column.toml", Column + Cases);
        Fill(scratch, "steps.raw", Steps);
        Solve(scratch, 3, "--resume");
        AssertAnswers(scratch);
        Assert.That(
            Summary(scratch).GetProperty("cases").EnumerateObject().Select(named => named.Value.GetProperty("ranks").GetInt32()),
            Is.EqualTo((int[])[1, 3, 3]));
    }

    [Test]
    public void AForceMayChangeButNotASpring()
    {
        using ScratchFolder scratch = Write("""
            [grid]
            cells = [2, 2, 3]
            size = [1, 2, 6]
            [[material]]
            young = 3
            poisson = 0
            [[boundary]]
            name = "ground"
            side = "z-"
            spring = [4, 4, 4]
            [[boundary]]
            name = "top"
            side = "z+"
            force = [0, 0, 0]
            [[case]]
            name = "pressed"
            set = { "boundary.top.force" = [0, 0, -8] }
            """);
        Solve(scratch, 3);
        JsonElement top = Summary(scratch).GetProperty("cases").GetProperty("pressed").GetProperty("sides").GetProperty("z+");
        Assert.That(top.GetProperty("mean_displacement")[2].GetDouble(), Is.EqualTo(-4.0 / 4 - 4.0 * 6 / 3).Within(1e-6));
        CommandResult stiffer =
            MsmfeCommand.RunInProcess([.. Words("check", scratch), "--set", "case.0.set.boundary.0.spring.2=5"]);
        Assert.That(stiffer.FailedWith(FailureKind.BadInput), Does.Contain("the stiffness of a spring"));
    }

    [Test]
    public void ACasesFieldsFollowAGridThatWasTrimmed()
    {
        using ScratchFolder scratch = Write(Column + Cases);
        Problem problem = ProblemFile.Load(scratch.PathOf("column.toml"));
        Problem upper = problem with { Grid = problem.Grid with { Z = GridAxis.FromNodes([0.5, 1.5, 3]) } };
        ICellField pressure = problem.Cases[1].On(upper.Refine(2)).Fields[0];
        Assert.That(pressure.Read(new CellBox(default, new Index3(1, 1, 2))), Is.EqualTo((double[])[Steps(1), Steps(2)]));
    }

    [Test]
    public void AWarningAfterASolveNamesItsCase()
    {
        using ScratchFolder scratch = Write("""
            [grid]
            cells = [12, 1, 1]
            size = [12, 1, 1]
            [[material]]
            young = 1
            poisson = 0
            [[boundary]]
            side = "x-"
            displacement = [0, 0, 0]
            [[boundary]]
            side = "x+"
            traction = [1, 0, 0]
            [[case]]
            name = "bent"
            set = { "boundary.1.traction" = [0, 0, 1] }
            [[case]]
            name = "pulled"
            """);
        Solve(scratch, 1);
        JsonElement cases = Summary(scratch).GetProperty("cases");
        Assert.That(cases.GetProperty("bent").GetProperty("warnings")[0].GetString(), Does.Contain("case \"bent\""));
        Assert.That(cases.GetProperty("pulled").GetProperty("warnings").GetArrayLength(), Is.Zero);
    }

    private static double Steps(int layer) => layer < 2 ? -2 : 4;

    private static void AssertAnswers(ScratchFolder scratch)
    {
        JsonElement cases = Summary(scratch).GetProperty("cases");
        double Top(string name) =>
            cases.GetProperty(name).GetProperty("sides").GetProperty("z+").GetProperty("mean_displacement")[2].GetDouble();
        JsonElement floor = cases.GetProperty("weight").GetProperty("sides").GetProperty("z-");
        Assert.That(Top("as written"), Is.EqualTo(6.0 / 4).Within(1e-6));
        Assert.That(Top("<upper> & lower"), Is.EqualTo(0.5 * 3 * (-2 * 1.5 + 4 * 4.5) / 4).Within(1e-6));
        Assert.That(Top("weight"), Is.EqualTo((6 - 10 * 6 - 2 * 6 * 6 / 2.0) / 4).Within(2).Percent);
        Assert.That(floor.GetProperty("force")[2].GetDouble(), Is.EqualTo(12 * (10 + 2 * 6)).Within(1e-4));
    }

    private static ScratchFolder Write(string problem)
    {
        var scratch = new ScratchFolder();
        scratch.Write("column.toml", problem);
        Fill(scratch, "one.raw", _ => 1);
        Fill(scratch, "steps.raw", Steps);
        return scratch;
    }

    private static void Fill(ScratchFolder scratch, string name, Func<int, double> byLayer) => File.WriteAllBytes(
        scratch.PathOf(name), MemoryMarshal.AsBytes<double>([.. Enumerable.Range(0, 24).Select(cell => byLayer(cell / 6))]));

    private static string[] Words(string verb, ScratchFolder scratch) =>
        [verb, scratch.PathOf("column.toml"), "--output", scratch.PathOf("out")];

    private static void Solve(ScratchFolder scratch, int ranks, params string[] options) => ThreadRanks.Run(
        ranks,
        world => new Session(world, TextWriter.Null, TextWriter.Null)
            .Run(VerbParser.Parse([.. Words("solve", scratch), .. options])));

    private static JsonElement Summary(ScratchFolder scratch) =>
        JsonElement.Parse(File.ReadAllText(scratch.PathOf("out/summary.json")));
}
