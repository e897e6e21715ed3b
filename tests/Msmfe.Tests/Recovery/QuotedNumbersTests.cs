using System.Text.Json.Nodes;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Library;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Recovery;

/// <summary>Extremes, totals, the apparent modulus and the failure load, against closed forms.</summary>
internal sealed class QuotedNumbersTests
{
    // Two columns side by side, with sections of 2 and 4 in a box of 8, shortened by 1%.
    private const string Columns = """
        [grid]
        cells = [4, 3, 6]
        size = [4, 2, 3]
        [[material]]
        name = "core"
        young = 100
        poisson = 0
        [[material]]
        name = "shell"
        where = "x > 1"
        young = 400
        poisson = 0
        [[material]]
        where = "x > 3"
        void = true
        [[boundary]]
        side = "z-"
        displacement = [0, 0, 0]
        [[boundary]]
        name = "top"
        side = "z+"
        displacement = [0, 0, -0.03]
        [solver]
        tolerance = 1e-11
        [failure]

        """;

    [Test]
    public void TheSummaryAndTheTerminalGiveACompressionTest()
    {
        using var scratch = new ScratchFolder();
        string printed = MsmfeCommand.RunInProcess("solve", scratch.Write("p.toml", Columns), "--output", scratch.PathOf("out"))
            .Succeeded().Out;
        JsonNode summary = FolderState.Summary(scratch.PathOf("out"));
        JsonNode top = summary["boundaries"]!["top"]!;
        JsonNode shell = summary["materials"]![1]!;

        Assert.That(summary["boundaries"]!.AsObject(), Has.Count.EqualTo(1));
        AssertClose(top["force_by_material"]!.AsArray().SelectMany(force => force.Reals()), 0, 0, -2, 0, 0, -16, 0, 0, 0);
        AssertClose([(double)top["stiffness"]!, (double)summary["apparent_modulus"]!], 600, 225);
        AssertClose(summary["mean_strain"].Reals(), 0, 0, -0.01, 0, 0, 0);
        AssertClose(summary["materials"]!.AsArray().Select(material => (double)material!["volume"]!), 6, 12, 6);
        AssertClose([(double)shell["strain_energy"]!, shell["mean_stress"].Reals()[2]], 0.24, -4);
        AssertClose([(double)summary["failure"]!["factor"]!, .. summary["failure"]!["force"].Reals()], 0.7, 0, 0, -12.6);
        AssertClose([(double)summary["extremes"]!["min_principal"]!["value"]!], -4);
        Assert.That(printed, Does.Contain("Apparent modulus 225:").And.Contain("Failure load 12.6:"));
        Assert.That(printed, Does.Match(@"shell .* 88\.9%"));
    }

    [Test]
    public void TiesGoToTheFirstCellOnAnyRanks([Values(1, 3)] int ranks) => ThreadRanks.Run(ranks, world =>
    {
        ElasticSolution solution = ElasticProblem.Parse(Columns).WithTolerance(1e-8).Solve(new Ranks(world));
        static double[] Of(FieldExtreme extreme) => [extreme.Value, extreme.Point.X, extreme.Point.Y, extreme.Point.Z];
        AssertClose(Of(solution.MaxVonMises), 4, 1.5, 1.0 / 3, 0.25);
        AssertClose(Of(solution.MinPrincipalStress), -4, 1.5, 1.0 / 3, 0.25);
        AssertClose(Of(solution.MaxPrincipalStress), 0, 0.5, 1.0 / 3, 0.25);
        AssertClose(Of(solution.MaxDisplacement), 0.0275, 0.5, 1.0 / 3, 2.75);
        AssertClose([solution.ApparentModulus!.Value, solution.Failure!.Load!.Value], 225, 12.6);
        AssertClose([solution.Boundary("top").Area, solution.Boundary("top").ForceByMaterial[1].Z], 6, -16);
        AssertClose(solution.Materials[0].MeanStrain, 0, 0, -0.01, 0, 0, 0);
        return 0;
    });

    // The layers' strains are 0.04, 0.02 and 0.01, and they have 5%, 15% and 80% of the volume but equally many cells.
    [TestCase("critical_volume = 0.04", 0.04, 1)]
    [TestCase("critical_volume = 0.06", 0.02, 3)]
    [TestCase("critical_volume = 0.25", 0.01, 3)]
    [TestCase("critical_volume = 0.04\nwhere = \"z > 0.5\"", 0.02, 3)]
    public void TheCriticalShareIsOfTheVolume(string keys, double strain, int ranks)
    {
        Problem problem = ProblemText.Parse(ProblemText.SmallGrid + $"""
            [[material]]
            young = "100 + 100 * (z > 0.5) + 200 * (z > 2)"
            poisson = 0
            [failure]
            critical_strain = 0.005
            {keys}
            """) with
        {
            Grid = new Grid(GridAxis.Uniform(3, 1), GridAxis.Uniform(2, 1), GridAxis.FromNodes([0, 0.5, 2, 10])),
            Boundaries = [BoundaryRule.Displacement(Side.ZMinus, 0, 0, 0), BoundaryRule.Pressure(Side.ZPlus, 4)],
        };
        SolveSummary summary = Cubes.Solve(problem, ranks);
        AssertClose([summary.Failure!.Factor], 0.005 / strain);
        Assert.That(summary.Failure.Force, Is.Null);
        Assert.That(summary.Compression, Is.Null);
    }

    [Test]
    public void TheQuantileIsThatOfASort([Values(1, 50, 100, 1237)] int count)
    {
        var random = new Random(count);
        double[] values = [.. Enumerable.Range(0, count).Select(_ => Math.Exp(20 * random.NextDouble() - 10))];
        double[] found = ThreadRanks.Run(3, world =>
        {
            double[] own = [.. values.Where((_, n) => n % 2 == world.Rank)];
            return Quantile.FromAbove(own, Array.ConvertAll(own, _ => 7L), 0.02, world);
        });
        Assert.That(found, Is.All.EqualTo(values.Order().ElementAt(98 * count / 100)));
    }

    [Test]
    public void ACubicCrystalIsStiffestAlongItsDiagonal()
    {
        double[] stiffness = new double[36];
        for (int n = 0; n < 36; n++)
        {
            stiffness[n] = n / 6 < 3 && n % 6 < 3 ? (n % 7 == 0 ? 168 : 121) : n % 7 == 0 ? 75 : 0;
        }

        CellMaterial copper = CellMaterial.From(0, ElasticityForm.Stiffness, stiffness, out _);
        Assert.That(StiffestDirection.Compliance(copper), Is.EqualTo(1 / (3.0 * (168 + 242)) + 1 / (3.0 * 75)).Within(1e-12));
    }

    [Test]
    public void AUniformStrainIsTheMeanWhereverTheSolidMeetsTheSides([Values(1, 3)] int ranks)
    {
        Problem problem = ProblemText.Parse("""
            [grid]
            cells = [6, 4, 3]
            size = [3, 4, 1]
            [[material]]
            young = 5
            poisson = 0.3
            expansion = 0.01
            [[material]]
            where = "x > 1 and y > 1"
            void = true
            [[boundary]]
            side = "x-"
            displacement = ["0.05 * y", "0.02 * y", "0.02 * z"]
            [load]
            temperature = 2
            [failure]
            """);
        SolveSummary summary = Cubes.Solve(problem with { Solver = new SolverSettings(1e-12) }, ranks);
        AssertClose(summary.MeanStrain, 0.02, 0.02, 0.02, 0, 0, 0);
        Assert.That(summary.Failure!.Factor, Is.EqualTo(double.PositiveInfinity), "Free expansion breaks nothing.");
        Assert.That(summary.Compression, Is.Null);
    }

    [Test]
    public void APorousCellHasTheMeanStrainThatIsImposed()
    {
        Problem problem = ProblemText.Parse(ProblemText.Cuboid + "[[material]]\nwhere = \"x + y + z < 0.9\"\nvoid = true");
        var cell = new Elasticity.Homogenization.UnitCell(problem, Elasticity.Homogenization.CellConditions.Periodic);
        SolveSummary summary = Cubes.Solve(cell.Problem with { Load = new Load { MeanStrain = [1, 2, 3, 4, 5, 6] } });
        AssertClose(summary.MeanStrain, 1, 2, 3, 3, 2, 2.5);
    }

    [TestCase("critical_volume = 2", "p.toml:8: critical_volume must be between 0 and 1, such as 0.02 for 2%")]
    [TestCase("critical_strain = 0", "p.toml:8: critical_strain must be between 0 and 1")]
    [TestCase("strain = 0.01", "p.toml:8: unknown key")]
    public void ABadCriterionIsRefused(string line, string message) => Assert.That(
        ProblemText.Refusal(() => ProblemText.Parse($"{ProblemText.Cuboid}[failure]\n{line}")), Does.StartWith(message));

    [Test]
    public void ACriterionThatCountsNoCellIsRefusedBeforeTheSolve() => Assert.That(
        Worded.FailureOf(() => ThreadRanks.Run(3, world => Elasticity.Simulation.Check(
            ProblemText.Parse(Columns + "where = \"x > 3\""), new Core.Runs.RunContext(world)))),
        Does.StartWith("p.toml:26: where").And.Contain("no solid cell"));

    private static void AssertClose(IEnumerable<double> actual, params double[] expected) =>
        Assert.That(actual.ToArray(), Is.EqualTo(expected).Within(1e-6 * expected.Max(Math.Abs)));
}
