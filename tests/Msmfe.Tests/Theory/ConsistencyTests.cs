using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Formulas;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Theory;

/// <summary>What the methods get exactly right, or nearly so, against closed forms.</summary>
internal sealed class ConsistencyTests
{
    private static readonly SolverSettings Tight = new(1e-14);

    [Test]
    public void ALinearDisplacementIsReproduced([Values] Method method, [Values] bool anisotropic, [Values(1, 4)] int layers)
    {
        Formula[] u = Vector("0.3 + 0.7*x - 1.1*y + 0.4*z", "-0.2 + 0.5*x + 0.9*y - 0.6*z", "0.8 + 1.3*x + 0.2*y - 0.3*z");
        double[] strain = [0.7, 0.9, -0.3, -0.4, 1.7, -0.6], rotation = [0.4, -0.45, 0.8];
        double[] stress = anisotropic
            ? [.. Triclinic.Constants.Chunk(6).Select(row => row.Zip(strain, (c, e) => c.ConstantValue!.Value * e).Sum())]
            : [.. strain.Select((e, n) => n < 3 ? 3 * 1.3 + 4 * e : 2 * e)];
        Problem problem = HeldAllRound(method, Graded(5, 3, layers), anisotropic ? Triclinic : ElasticLaw.LambdaMu(3, 2), u);
        AssertUniform(problem, u, rotation, stress);
    }

    [Test]
    public void ARigidMotionGivesNoStress([Values] Method method, [Values] bool freeSides)
    {
        Formula[] u = Vector("0.3 - 0.8*y - 0.5*z", "-0.2 + 0.8*x - 0.4*z", "0.6 + 0.5*x + 0.4*y");
        Problem problem = HeldAllRound(method, Graded(4, 3, 3), Triclinic, u);
        AssertUniform(
            freeSides ? problem with { Boundaries = [Held(Side.YMinus, u)] } : problem, u, [0.4, -0.5, 0.8], new double[6]);
    }

    [TestCase(6, 1, 1)]
    [TestCase(4, 3, 1)]
    [TestCase(1, 1, 1)]
    public void AMemberOneCellThickFollowsItsClampRigidly(int x, int y, int z)
    {
        Formula[] u = Vector("0.3 - 0.8*y - 0.5*z", "-0.2 + 0.8*x - 0.4*z", "0.6 + 0.5*x + 0.4*y");
        Problem problem = HeldAllRound(Method.Msmfe0, Graded(x, y, z), ElasticLaw.LambdaMu(3, 2), u);
        AssertUniform(problem with { Boundaries = [Held(Side.XMinus, u)] }, u, [0.4, -0.5, 0.8], new double[6]);
    }

    [Test]
    public void EveryCellBalancesItsForces([ValueSource(typeof(Models), nameof(Models.MixedMethods))] Method method)
    {
        Formula[] force = Vector("1 + x*y", "z", "x - y*z");
        var problem = new Problem
        {
            Method = method,
            Grid = Graded(5, 4, 3),
            Materials = [new(ElasticLaw.YoungPoisson(Parse("exp(3*x*y)"), 0.3)), new(Triclinic) { Where = Parse("x + z > 1.2") }],
            Boundaries =
                [Held(Side.ZMinus, [0, 0, 0]), BoundaryRule.Roller(Side.XMinus), Loaded(Side.ZPlus, Vector("y", "1", "x^2"))],
            Load = new Load { BodyForce = force },
            Solver = Tight,
        };
        Solution solution = Solve(problem);
        Assert.That(solution.Summary.EquilibriumError, Is.LessThan(1e-10));
        foreach (Index3 cell in problem.Grid.Box.Cells())
        {
            // The mean of a trilinear force is its value at the centre.
            double[] stress = solution.CornerStresses(cell);
            double Divergence(int i) => Enumerable.Range(0, 24)
                .Sum(n => stress[n / 3 * 9 + 3 * i + n % 3] * Ert0.Divergence(n, problem.Grid.Widths(cell)));
            Assert.That(force.Select((b, i) => Divergence(i) + b.At(problem.Grid.Centre(cell))), Is.All.EqualTo(0).Within(1e-9));
        }
    }

    [Test]
    public void ACantileverOneCellThickBendsAsBeamTheorySays(
        [Values(10, 40)] int cells, [Values] bool endCouple, [Values(0, 1, 2)] int along, [Values(1, 2)] int turn)
    {
        // A unit force along t, or the couple of an axial traction that is linear in t, on a unit square section.
        const double Length = 10, Young = 1, Inertia = 1 / 12.0, Shear = Young / 2.6;
        int t = (along + turn) % 3;
        Formula[] traction = [0, 0, 0];
        traction[endCouple ? along : t] = endCouple ? (0.5 - Formula.Coordinate(t)) / Inertia : 1;
        var problem = new Problem
        {
            Grid = Box(new Index3(1, 1, 1).With(along, cells), new Vec3(1, 1, 1).With(along, Length)),
            Materials = [new(ElasticLaw.YoungPoisson(Young, 0.3))],
            Boundaries = [Held(Sides.Of(along, false), [0, 0, 0]), Loaded(Sides.Of(along, true), traction)],
        };
        Index3 last = default(Index3).With(along, cells - 1);
        double x = problem.Grid.Centre(last)[along];
        double timoshenko =
            endCouple ? x * x / (2 * Young * Inertia) : x * x * (3 * Length - x) / (6 * Young * Inertia) + 1.2 * x / Shear;
        double deflection = Solve(problem).Read(ResultField.Displacement, last)[t];
        TestContext.Out.WriteLine($"{deflection:F1} against {timoshenko:F1}");
        Assert.That(deflection, Is.EqualTo(timoshenko).Within(2).Percent);
    }

    private static Problem HeldAllRound(Method method, Grid grid, ElasticLaw elasticity, Formula[] u) => new()
    {
        Method = method,
        Grid = grid,
        Materials = [new(elasticity)],
        Boundaries = [.. Sides.All.Select(side => Held(side, u))],
        Solver = Tight,
    };

    private static void AssertUniform(Problem problem, Formula[] u, double[] rotation, double[] voigtStress)
    {
        Solution solution = Solve(problem);
        double[] corners = [.. Enumerable.Range(0, 72)
            .Select(n => (I: n / 3 % 3, D: n % 3)).Select(e => voigtStress[e.I == e.D ? e.I : 6 - e.I - e.D])];
        foreach (Index3 cell in problem.Grid.Box.Cells())
        {
            double[] displacement = [.. u.Select(component => component.At(problem.Grid.Centre(cell)))];
            Assert.That(
                solution.Read(ResultField.Displacement, cell), Is.EqualTo(displacement).Within(1e-10), $"displacement in {cell}");
            Assert.That(solution.Read(ResultField.Rotation, cell), Is.EqualTo(rotation).Within(1e-10), $"rotation in {cell}");
            Assert.That(solution.CornerStresses(cell), Is.EqualTo(corners).Within(1e-10), $"stress in {cell}");
        }
    }
}
