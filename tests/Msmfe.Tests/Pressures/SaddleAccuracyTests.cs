using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Pressures.RubberModels;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Pressures;

/// <summary>Keeping the pressures changes the solver, and not the answer.</summary>
internal sealed class SaddleAccuracyTests
{
    private static readonly BoundaryRule[] MixedSides =
    [
        Held(Side.XMinus, Vector("y^2", "y*z", "sin(z)")),
        BoundaryRule.Roller(Side.XPlus),
        BoundaryRule.Pressure(Side.YMinus, Parse("1 + x^2*z")),
        Held(Side.YPlus, Vector("x*z", "1 - x^2", "z")),
        Held(Side.ZPlus, Vector("x", "cos(y)", "x*y")),
    ];

    private static readonly Formula Checkered = Parse("sin(3*pi*x) * (y - 0.5) * (z - 0.5) > 0");

    private static readonly ElasticLaw TriclinicRubber = Triclinic with
    {
        Constants = [.. Triclinic.Constants.Select((entry, n) => n / 6 < 3 && n % 6 < 3 ? entry + 1e5 : entry)],
    };

    // The dense reference loses the digits that ν shares with ½, so closed forms test the limit itself.
    private static readonly Dictionary<string, Material[]> Mixtures = new()
    {
        ["rubber"] = [Rubber(0.499999)],

        // Rubber cells meet at edges alone, so that the inner vertices have four pressures.
        ["checkerboard"] = [Rubber(0.499999), Steel(Checkered, young: 50)],
        ["soft and stiff rubber"] = [Rubber(0.499999), new Material(ElasticLaw.YoungPoisson(80, 0.4999)) { Where = Scattered }],
        ["anisotropic neighbour and a void"] =
        [
            Rubber(0.499999),
            new Material(Triclinic) { Where = Parse("x + y > 1.1") },
            new Material(null) { Where = Parse("x < 0.3 and y < 0.5 and z < 0.5") },
        ],

        // The same four pressures, at vertices whose springs feel them through the shear of the other cells.
        ["anisotropic checkerboard"] = [Rubber(0.499999), new Material(Triclinic) { Where = Checkered }],
        ["checkerboard of anisotropic rubber"] = [new Material(TriclinicRubber), new Material(Triclinic) { Where = Checkered }],

        // Rubbers of unlike stiffness share one pressure at such vertices.
        ["soft and stiff rubber beside an anisotropic cell"] =
        [
            Rubber(0.499999),
            new Material(ElasticLaw.YoungPoisson(80, 0.4999)) { Where = Parse("x > 0.3 and x < 0.6") },
            new Material(Triclinic) { Where = Parse("y > 0.5 and z > 0.5") },
        ],
        ["anisotropic rubber"] = [new Material(TriclinicRubber)],
    };

    private static IEnumerable<TestCaseData> Cases =>
        from mixture in Mixtures.Keys
        from method in Models.MixedMethods
        from coupling in method == Method.Msmfe0 ? Enum.GetValues<RotationCoupling>() : [RotationCoupling.Stabilized]
        where coupling != RotationCoupling.Vertex || Mixtures[mixture].All(material => material.Elasticity is not null)
        select new TestCaseData(mixture, method, coupling);

    [TestCaseSource(nameof(Cases))]
    public void TheSolutionIsThatOfTheUnreducedSystem(string mixture, Method method, RotationCoupling coupling)
    {
        var problem = new Problem
        {
            Method = method,
            Coupling = coupling,
            Grid = new Grid(GridAxis.Graded(3, 1, 1.2), GridAxis.Graded(2, 1, 0.8), GridAxis.Uniform(2, 1)),
            Materials = [.. Mixtures[mixture].Select(material => material with { Expansion = 0.1, Biot = 0.8 })],
            Boundaries = MixedSides,
            Load = new Load
            {
                BodyForce = Vector("1 + x*y", "sin(3*z)", "x^2 - y"),
                Temperature = Parse("2 + x*z"),
                PorePressure = Parse("y*z"),
            },
            Solver = new SolverSettings(1e-12),
        };
        PlainSolution plain = new SaddlePointSystem(problem).Solve();
        foreach (int ranks in new[] { 1, 3 })
        {
            Solution[] parts = ThreadRanks.Run(ranks, world => Solve(problem, world));
            Assert.That(parts[0].Summary.Convergence.Solver, Is.EqualTo("gmres"));
            plain.AssertMatches(parts, 1e-9);
        }
    }

    [Test]
    public void TheExportedSystemIsTheTrueOne()
    {
        Problem problem = Hanging(UnitCube(3), Rubber(0.4999));
        Assert.That(DirectSolve.Difference(problem, problem.Grid.Box), Is.LessThan(1e-7));
    }

    // The pressure gradient carries all of the weight but a part in 1e9, which alone moves the column.
    [TestCase(Method.Msmfe0)]
    [TestCase(Method.Msmfe1)]
    public void AConfinedColumnSettlesByItsBulkModulus(Method method)
    {
        const double Lambda = 1e9, Cells = 8;
        Problem problem = Hanging(UnitCube((int)Cells), new Material(ElasticLaw.LambdaMu(Lambda, 1))) with
        {
            Method = method,
            Boundaries = [.. Sides.All.Where(side => side != Side.ZPlus).Select(BoundaryRule.Roller)],
        };
        double[] settlement = Solve(problem).Read(ResultField.Displacement, problem.Grid.Box);

        // The discrete solution is the exact parabola at the centres, less h²/8.
        IEnumerable<double> expected = problem.Grid.Box.Cells().Select(cell => problem.Grid.Centre(cell).Z)
            .SelectMany(z => new[] { 0, 0, (z * z / 2 - z - 1 / (8 * Cells * Cells)) / (Lambda + 2) });
        Assert.That(Difference(settlement, expected), Is.LessThan(1e-5));
    }

    [Test]
    public void AnEnclosedBodyKeepsTheDigitsOfItsPressureAndOfItsShear()
    {
        const double Lambda = 1e9;
        Formula[] u = Vector("x + y/2", "2*y", "-z");
        var problem = new Problem
        {
            Grid = Graded(7, 6, 5),
            Materials = [new Material(ElasticLaw.LambdaMu(Lambda, 1))],
            Boundaries = [.. Sides.All.Select(side => Held(side, u))],
            Solver = new SolverSettings(1e-12),
        };
        double[] stress = Solve(problem).Read(ResultField.Stress, new Index3(3, 2, 2));
        Assert.Multiple(() =>
        {
            Assert.That(stress[0], Is.EqualTo(2 * Lambda + 2).Within(1e-10).Percent);
            Assert.That(stress[1] - stress[2], Is.EqualTo(6).Within(1e-5));
            Assert.That(stress[3], Is.EqualTo(0.5).Within(1e-5));
        });
    }

    [TestCase(Method.Msmfe0, 2)]
    [TestCase(Method.Msmfe0, 5)]
    [TestCase(Method.Msmfe1, 8)]
    public void RubberSteelAndVoidsGiveOneAnswerOnAnyNumberOfRanks(Method method, int ranks)
    {
        Grid grid = Graded(9, 7, 10);
        Problem problem = Hanging(
            grid with { Y = grid.Y.WithPeriodicity(true) },
            Rubber(),
            Steel(Scattered, young: 100),
            Steel(Parse("z > 0.5"), young: 100),
            new Material(null) { Where = Parse("x > 0.5 and z > 0.7") }) with
        { Method = method, Solver = new SolverSettings(1e-10) };
        Solution alone = Solve(problem);
        foreach (Solution part in ThreadRanks.Run(ranks, world => Solve(problem, world)))
        {
            foreach (ResultField field in new[] { ResultField.Displacement, ResultField.Stress })
            {
                double largest = alone.Read(field, grid.Box).Max(Math.Abs);
                CellBox block = part.Cells.Block;
                Assert.That(part.Read(field, block), Is.EqualTo(alone.Read(field, block)).Within(1e-8 * largest));
            }
        }
    }
}
