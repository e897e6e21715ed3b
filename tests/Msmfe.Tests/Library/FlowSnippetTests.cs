using Msmfe.Core.Parallel;
using Msmfe.Library;
using Msmfe.Tests.Shipping;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Library;

/// <summary>The manual's snippet on flow is compiled here, which spares the tests a build of its own.</summary>
internal sealed class FlowSnippetTests
{
    [Test]
    public void TheManualHasThisCode() => Assert.That(
        Unindented(File.ReadAllText(Checkout.PathOf("tests/Msmfe.Tests/Library/FlowSnippetTests.cs"))),
        Does.Contain(Unindented(ManualPage.Snippets(PackageTests.Page).Last(snippet => snippet.Language == "csharp").Text)));

    // With no lateral contraction, the drained column sinks by 1e5 / 1e7 of its height, and loses that volume.
    [Test]
    public void TheColumnDrainsOnce()
    {
        using var scratch = new ScratchFolder();
        Run(new Ranks(SingleRank.Instance), scratch.Root);
        Run(new Ranks(SingleRank.Instance), scratch.Root);

        Assert.That(Console.Lines, Has.Count.EqualTo(5));
        Assert.That(Console.Lines[^1], Is.EqualTo($"t = 1000000: sunk by {0.1:F3}, drained {0.1:F3}"));
    }

    private static string Unindented(string code) => string.Join('\n', code.Trim().Split('\n').Select(line => line.Trim()));

    private static void Run(Ranks ranks, string folder)
    {
        double[] mobility = [1e-9, 1e-9, 4e-9, 2e-9];
        ElasticProblem column = ElasticProblem.Box(cells: (1, 1, 20), size: (1, 1, 10))
            .WithSteps([500, 1e3, 1e4, 1e5, 1e6])
            .WithField("m", (i, j, k) => mobility[k / 5])
            .WithPorousMaterial(young: 1e7, poisson: 0, mobility: ("m", "m", "m"), storage: 1e-10)
            .WithDisplacement(BoxSide.ZMinus, 0, 0, 0)
            .WithRoller(BoxSide.XMinus).WithRoller(BoxSide.XPlus).WithRoller(BoxSide.YMinus).WithRoller(BoxSide.YPlus)
            .WithTraction(BoxSide.ZPlus, 0, 0, "-1e5 * min(t / 1000, 1)")
            .WithDrainage(BoxSide.ZPlus, pressure: 0);

        using FlowSolver solver = column.SetUpFlow(ranks);
        solver.Resume(folder);    // does nothing in the first run
        while (solver.StepsDone < solver.Times.Count)
        {
            FlowStep step = solver.Step();
            double sunk = -step.Solution.MeanDisplacement(BoxSide.ZPlus).Z;
            Console.WriteLine($"t = {step.Time}: sunk by {sunk:F3}, drained {step.Outflows["z+"].Volume:F3}");
            solver.Save(folder);
        }
    }

    // Stands in for the real one, which other tests share.
    private static class Console
    {
        public static List<string> Lines { get; } = [];

        public static void WriteLine(string line) => Lines.Add(line);
    }
}
