using MathNet.Numerics.LinearAlgebra;
using Msmfe.Geometry;
using Msmfe.Parallel;
using Msmfe.Problems;
using Msmfe.Results;
using Msmfe.Runtime;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Theory;

/// <summary>The solver's reduced system and its solution are those of the unreduced mixed method.</summary>
internal sealed class SaddlePointTests
{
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
                Solid(Elasticity.YoungPoisson(Parse("2 + x + y*z"), 0.3)),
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
            Materials = [Solid(new Elasticity(ElasticityForm.BulkShear, [Parse("3 + x*y"), Parse("exp(2*x - y + z)")]))],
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
            Materials = [Solid(Elasticity.LambdaMu(3, 2))],
            Boundaries = [.. Sides.All.Select(side => Held(side, Vector("y^2 + z", "x*z", "sin(x + y)")))],
            Load = EveryLoad,
        },
        ["orthotropic and periodic"] = new Problem
        {
            Grid = Graded(3, 2, 2) with { X = GridAxis.Graded(3, 1, 2).WithPeriodicity(true) },
            Materials = [Solid(Orthotropic), Solid(Elasticity.LambdaMu(1, 4)) with { Where = Parse("x + z > 1") }],
            Boundaries = [Held(Side.YPlus, Vector("z^2", "0", "z")), Held(Side.ZMinus, Vector("y", "0", "y^2"))],
            Load = EveryLoad,
        },
    };

    private static IEnumerable<TestCaseData> Cases =>
        from problem in Problems.Keys
        from method in Enum.GetValues<Method>()
        from coupling in method == Method.Msmfe0 ? Enum.GetValues<RotationCoupling>() : [RotationCoupling.Stabilized]
        select new TestCaseData(problem, method, coupling);

    [TestCaseSource(nameof(Cases))]
    public void TheSolverAgreesWithTheUnreducedSystem(string name, Method method, RotationCoupling coupling)
    {
        Problem problem = Problems[name] with { Method = method, Coupling = coupling, Solver = new SolverSettings(1e-13) };
        if (coupling == RotationCoupling.Vertex)
        {
            // This coupling is refused at the free edges of a void.
            problem = problem with { Materials = [.. problem.Materials.Where(material => material.Elasticity is not null)] };
        }

        var plain = new SaddlePointSystem(problem);
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance));
        Solution solution = simulation.Solve(new SolveOptions { KeepInterior = true });
        Vector<double> unknowns = plain.Solve();
        void Compare(string what, Func<Index3, double[]> computed, int count, Func<PlainCell, int, int> unknown) => AssertClose(
            what,
            plain.Cells.SelectMany(cell => computed(cell.Index)),
            plain.Cells.SelectMany(cell => Enumerable.Range(0, count).Select(n => unknowns[unknown(cell, n)])));

        Assert.Multiple(() =>
        {
            Compare("displacement", cell => solution.Read(ResultField.Displacement, cell), 3, plain.Displacement);
            Compare("rotation", cell => solution.CornerRotations(cell), 24, (cell, n) => plain.Rotation(cell, n / 3, n % 3));
            Compare("stress", cell => solution.CornerStresses(cell), 72, plain.Stress);
            CompareReduced(simulation.Assemble(), plain, method);
        });
    }

    private static void CompareReduced(IReducedSystem reduced, SaddlePointSystem plain, Method method)
    {
        (Matrix<double> expected, Vector<double> expectedLoad) = plain.Reduce();
        Assert.That(reduced.Unknowns, Is.EqualTo(expected.RowCount));
        double Length(int n) => method == Method.Msmfe0 && n % 6 >= 3 ? reduced.RotationLength : 1;
        (Matrix<double> matrix, Vector<double> load) = DirectSolve.Dense(reduced);
        AssertClose(
            "matrix", matrix.MapIndexed((m, n, value) => Length(m) * value * Length(n)).Enumerate(), expected.Enumerate());
        AssertClose("right-hand side", load.MapIndexed((n, value) => Length(n) * value), expectedLoad);
    }

    /// <summary>Relative to the largest value. An expected NaN stands for any value.</summary>
    private static void AssertClose(string what, IEnumerable<double> actual, IEnumerable<double> expected)
    {
        (double Actual, double Expected)[] pairs = [.. actual.Zip(expected).Where(pair => !double.IsNaN(pair.Second))];
        double largest = pairs.Max(pair => Math.Abs(pair.Expected));
        Assert.That(
            pairs.Select(pair => Math.Abs(pair.Actual - pair.Expected) / largest).Aggregate(Math.Max), Is.LessThan(1e-10), what);
    }

    private static Material Solid(Elasticity elasticity) =>
        new(elasticity) { Density = Parse("1 + z"), Expansion = Parse("0.1 + 0.2*x"), Biot = 0.8 };
}
