using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Theory;

/// <summary>The solver's reduced system and its solution are those of the unreduced mixed method.</summary>
internal sealed class SaddlePointTests
{
    private const double Tolerance = 1e-10;

    private static readonly Formula[] Bent = Vector("y^2 - x*z + z", "y*z + x - 2*z", "sin(z + x) + y");
    private static readonly Formula[] Sloped = Vector("x*y - z", "exp(x) - 2*y*z - 1", "y^3 + z - x");

    private static readonly Load EveryLoad = new()
    {
        BodyForce = Vector("1 + x*y", "sin(3*z)", "x^2 - y"),
        Gravity = [0.3, 0, -1],
        Temperature = Parse("2 + x*z + y^2"),
        PorePressure = Parse("cos(2*x) - y*z"),
    };

    // Each leads the solver down another path: general, isotropic or orthotropic vertices, and equal or unequal ones.
    private static readonly Dictionary<string, Problem> Problems = new()
    {
        ["anisotropic with a void"] = new Problem
        {
            Grid = Graded(3, 3, 2),
            Materials =
            [
                Solid(ElasticLaw.YoungPoisson(Parse("2 + x + y*z"), 0.3)),
                Solid(Triclinic) with { Where = Parse("x + y > 1"), Expansion = 0.3, Biot = 0.5 },
                new Material(null) { Where = Parse("x < 0.1 and y > 0.7 and z < 0.5") },
            ],
            Boundaries =
            [
                Held(Side.XMinus, Vector("y^2", "y*z", "sin(z)")),
                BoundaryRule.Roller(Side.XPlus),
                BoundaryRule.Pressure(Side.YMinus, Parse("1 + x^2*z")),
                Held(Side.YPlus, Vector("x*z", "1 - x^2", "z")),
                Loaded(Side.ZMinus, Vector("x*y", "exp(x)", "y^3")),
                new BoundaryRule(Side.ZMinus, [Condition.Displacement(Parse("x*y^2")), null, null]) { Where = Parse("x > 0.1") },
                Held(Side.ZPlus, Vector("x", "cos(y)", "x*y")),
            ],
            Load = EveryLoad,
        },
        ["isotropic in each cell"] = new Problem
        {
            Grid = Graded(2, 2, 3),
            Materials = [Solid(new ElasticLaw(ElasticityForm.BulkShear, [Parse("3 + x*y"), Parse("exp(2*x - y + z)")]))],
            Boundaries =
            [
                Held(Side.XPlus, Vector("y^2", "y*z", "sin(z)")),
                Held(Side.YMinus, Vector("x*z", "1 - x^2", "z")),
                Held(Side.ZMinus, Vector("x", "cos(y)", "x*y")),
                Loaded(Side.ZPlus, Vector("x*y", "exp(x)", "y^3")),
            ],
            Load = EveryLoad,
        },
        ["one material, equal cells"] = new Problem
        {
            Grid = Box(new Index3(3, 2, 2), new Vec3(1, 2, 0.5)),
            Materials = [Solid(ElasticLaw.LambdaMu(3, 2))],
            Boundaries = [.. Sides.All.Select(side => Held(side, Vector("y^2 + z", "x*z", "sin(x + y)")))],
            Load = EveryLoad,
        },
        ["orthotropic and periodic"] = new Problem
        {
            Grid = Graded(3, 2, 2) with { X = GridAxis.Graded(3, 1, 2).WithPeriodicity(true) },
            Materials = [Solid(Orthotropic), Solid(ElasticLaw.LambdaMu(1, 4)) with { Where = Parse("x + z > 1") }],
            Boundaries = [Held(Side.YPlus, Vector("z^2", "0", "z")), Held(Side.ZMinus, Vector("y", "0", "y^2"))],
            Load = EveryLoad,
        },
    };

    // Each of these calls on another of the springs' rules.
    private static readonly Dictionary<string, Problem> SpringProblems = new()
    {
        ["one cell"] = Cantilever(Graded(1, 1, 1)),
        ["a bar one cell thick"] = Cantilever(Graded(4, 1, 1)),
        ["a plate one cell thick"] = Cantilever(Graded(3, 3, 1)),
        ["a fin on a block"] = Cantilever(Graded(3, 2, 2), "x > 0.1 and y > 0.6"),
        ["steps with free edges"] = Cantilever(Graded(3, 3, 2), "x + y + z > 1.7"),
        ["a hole"] = Cantilever(Graded(3, 3, 2), "abs(x - 0.25) < 0.2 and abs(y - 0.5) < 0.15"),
        ["cells that meet at an edge"] = Cantilever(Graded(2, 2, 2), "x > 0.2 and (y - 0.5) * (z - 0.5) > 0"),
        ["a support one face wide"] = Cantilever(Graded(2, 2, 2)) with
        {
            Boundaries = [Held(Side.ZMinus, Bent) with { Where = Parse("x < 0.2 and y < 0.5") }, Loaded(Side.XPlus, Sloped)],
        },
        ["supports in some components"] = Cantilever(Graded(3, 2, 2)) with
        {
            Boundaries =
            [
                .. Sides.All.Select(side => Loaded(side, Sloped)),
                .. Sides.All.Select(side =>
                    HeldIn(side, 1 + (int)side, Bent) with { Where = Parse("sin(5*x + 7*y + 9*z) < 0.5") }),
            ],
        },
        ["a period of one cell"] = Cantilever(Periodic(Graded(3, 1, 2), y: true)),
        ["periods of one and two cells"] = Cantilever(Periodic(Graded(3, 2, 1), y: true, z: true), "x > 0.5 and y > 0.5"),
        ["a period of four cells"] = Cantilever(Periodic(Graded(2, 2, 4), z: true), "x > 0.2 and y > 0.5 and z < 0.5"),
        ["a mean strain"] = Cantilever(Periodic(Graded(2, 2, 3), y: true, z: true)) with
        {
            Load = EveryLoad with { MeanStrain = [0, 0.3, -0.2, 0.5, 0, 0] },
        },

        // The ratios of thickness to width lie between 1/16 and 1/4 in the first, and on both sides of 1/16 in the second.
        ["flat cells"] = Cantilever(Graded(3, 2, 2) with { Z = GridAxis.Graded(2, 0.12, 1.5) }),
        ["very flat cells"] = Cantilever(Graded(3, 2, 3) with { Z = GridAxis.Graded(3, 0.06, 3) }, "x > 0.5 and z > 0.03") with
        {
            Boundaries =
                [Held(Side.ZMinus, Bent), Held(Side.YPlus, Bent), Loaded(Side.XMinus, Sloped), Loaded(Side.ZPlus, Sloped)],
        },
    };

    private static IEnumerable<TestCaseData> Cases =>
        from problem in Problems.Keys
        from method in Models.MixedMethods
        from coupling in method == Method.Msmfe0 ? Enum.GetValues<RotationCoupling>() : [RotationCoupling.Stabilized]
        select new TestCaseData(problem, method, coupling);

    private static IEnumerable<string> SpringCases => SpringProblems.Keys;

    [TestCaseSource(nameof(Cases))]
    public void TheSolverAgreesWithTheUnreducedSystem(string name, Method method, RotationCoupling coupling)
    {
        Problem problem = Problems[name] with { Method = method, Coupling = coupling, Solver = new SolverSettings(1e-13) };
        if (coupling == RotationCoupling.Vertex)
        {
            // This coupling is refused at the free edges of a void.
            problem = problem with { Materials = [.. problem.Materials.Where(material => material.Elasticity is not null)] };
        }

        Compare(problem);
    }

    // One anisotropic cell sends a whole rank from the kernel for edges to that for vertices.
    [Test]
    public void TheSpringsAgreeWithTheirPlainAssembly([ValueSource(nameof(SpringCases))] string name, [Values] bool anisotropic)
    {
        Problem problem = SpringProblems[name];
        Material crystal = Solid(Triclinic) with { Where = Parse("sin(4*x + 3*y - 5*z) > -0.3") };
        Compare(anisotropic ? problem with { Materials = [problem.Materials[0], crystal, problem.Materials[1]] } : problem);
    }

    // Voids, periods, flat cells and supports in every combination. A clamp holds the one piece.
    [Test]
    public void RandomModelsAgreeWithTheirPlainAssembly([Range(1, 16)] int seed)
    {
        var random = new Random(seed);
        int clamped = random.Next(3);
        GridAxis Axis(int d) => GridAxis.Graded(random.Next(1, 4), random.Next(4) == 0 ? 0.1 : 1, 0.5 + 2 * random.NextDouble())
            .WithPeriodicity(d != clamped && random.Next(3) == 0);
        var grid = new Grid(Axis(0), Axis(1), Axis(2));
        var solid = new HashSet<Index3>();
        foreach (Index3 cell in grid.Box.Cells())
        {
            if (cell == default || (Enumerable.Range(0, 3).Any(d => solid.Contains(cell.Step(d, -1))) && random.Next(4) > 0))
            {
                solid.Add(cell);
            }
        }

        Formula Patches() => Parse($"sin({random.Next(99)}*x + {random.Next(99)}*y + {random.Next(99)}*z) > 0");
        Material crystal = Solid(Triclinic) with { Where = seed % 2 == 0 ? Patches() : 0 };
        Side[] sides = [.. Sides.All.Where(side => !grid[side.Axis()].IsPeriodic)];
        IEnumerable<string> voids = grid.Box.Cells().Except(solid).Select(grid.Centre)
            .Select(at => FormattableString.Invariant($"hypot(x - ({at.X}), y - ({at.Y}), z - ({at.Z})) < 1e-6"));
        Problem problem = Cantilever(grid, string.Join(" or ", voids.Append("0")));
        Compare(problem with
        {
            Materials = [problem.Materials[0], crystal, problem.Materials[1]],
            Boundaries =
            [
                .. sides.Select(side => Loaded(side, Sloped)),
                .. sides.Select(side => HeldIn(side, random.Next(8), Bent) with { Where = Patches() }),
                Held(Sides.Of(clamped, false), Bent),
            ],
        });
    }

    private static void Compare(Problem problem)
    {
        var plain = new SaddlePointSystem(problem);
        PlainSolution expected = plain.Solve();
        (Matrix<double> matrix, Vector<double> load) = plain.Reduce();
        Assert.Multiple(() =>
        {
            foreach (int ranks in new[] { 1, 2, 6 })
            {
                expected.AssertMatches(ThreadRanks.Run(ranks, world => Solve(problem, world)), Tolerance);
                var exported = ThreadRanks.Run(ranks, world => Export(problem, world))
                    .Aggregate((a, b) => (a.Matrix + b.Matrix, a.Load + b.Load));
                double matrixError = PlainSolution.Error(exported.Matrix.Enumerate(), matrix.Enumerate());
                Assert.That(exported.Load, Has.Count.EqualTo(load.Count));
                Assert.That(matrixError, Is.LessThan(Tolerance), $"matrix on {ranks} ranks");
                Assert.That(PlainSolution.Error(exported.Load, load), Is.LessThan(Tolerance), $"load on {ranks} ranks");
            }
        });
    }

    /// <summary>One rank's rows of the reduced system, with the rotations no longer scaled by a length.</summary>
    private static (Matrix<double> Matrix, Vector<double> Load) Export(Problem problem, ICommunicator world)
    {
        using var simulation = Simulation.Create(problem, new RunContext(world));
        IReducedSystem reduced = simulation.Assemble();
        double Length(int n) => problem.Method == Method.Msmfe0 && n % 6 >= 3 ? reduced.RotationLength : 1;
        (Matrix<double> matrix, Vector<double> load) = DirectSolve.Dense(reduced);
        return (
            matrix.MapIndexed((m, n, value) => Length(m) * value * Length(n)), load.MapIndexed((n, value) => Length(n) * value));
    }

    /// <summary>Held at its lower end along x, and loaded on all of its other sides.</summary>
    private static Problem Cantilever(Grid grid, string voids = "0") => new()
    {
        Grid = grid,
        Materials =
            [Solid(ElasticLaw.YoungPoisson(Parse("exp(2*x - y + z)"), 0.3)), new Material(null) { Where = Parse(voids) }],
        Boundaries =
        [
            .. Sides.All.Where(side => !grid[side.Axis()].IsPeriodic)
                .Select(side => side == Side.XMinus ? Held(side, Bent) : Loaded(side, Sloped)),
        ],
        Load = EveryLoad,
        Solver = new SolverSettings(1e-15),
    };

    private static Grid Periodic(Grid grid, bool y = false, bool z = false) =>
        grid with { Y = grid.Y.WithPeriodicity(y), Z = grid.Z.WithPeriodicity(z) };

    private static Material Solid(ElasticLaw elasticity) =>
        new(elasticity) { Density = Parse("1 + z"), Expansion = Parse("0.1 + 0.2*x"), Biot = 0.8 };
}
