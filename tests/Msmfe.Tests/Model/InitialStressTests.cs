using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Advice;
using Msmfe.Tests.Formulas;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Model;

/// <summary>An initial stress in equilibrium moves nothing, and one that is not relaxes as it should.</summary>
internal sealed class InitialStressTests
{
    // Two layers of density 2 over 3 under a gravity of 10, with a horizontal stress that jumps between them.
    private const string Vertical = "if(z > -1, 20*z, 10 + 30*z)";
    private const string Horizontal = "if(z > -1, 0.5, 0.8) * " + Vertical;

    private static readonly Grid Ground = new(
        GridAxis.Graded(4, 9, 3), GridAxis.Graded(3, 2, 0.4), GridAxis.FromNodes([-3, -1.7, -1, -0.8, -0.3, 0]));

    [Test]
    public void ALithostaticStressMovesNothing(
        [Values] Method method, [Values("rollers", "tractions")] string sides, [Values(0.25, 0.4999)] double poisson)
    {
        Formula[] stress = [Parse(Horizontal), 0.9 * Parse(Horizontal), Parse(Vertical), 0, 0, 0];
        var problem = new Problem
        {
            Method = method,
            Grid = Ground,
            Materials =
            [
                new Material(Triclinic) { Density = 3 },
                new Material(ElasticLaw.YoungPoisson(0.7, poisson)) { Density = 2, Where = Parse("z > -1") },
            ],
            Boundaries =
            [
                .. Sides.All.Where(side => side != Side.ZPlus).Select(
                    side => sides == "rollers" || !side.IsUpper() ? BoundaryRule.Roller(side) : Matching(stress, side)),
            ],
            Load = new Load { Gravity = [0, 0, -10], InitialStress = stress },
            Probes = [new Probe("inside", new Vec3(4, 0.3, -2.9))],
            Solver = new SolverSettings(1e-13),
        };

        // Without the initial stress the surface would sink by over ten.
        foreach (Solution part in ThreadRanks.Run(3, world => Solve(problem, world)).Append(Solve(problem)))
        {
            AssertAtRest(problem, part);
            Assert.That(part.Summary.Sides[(int)Side.ZMinus].Force.Z, Is.EqualTo(80 * 18).Within(1e-8));
            Assert.That(part.Summary.MeanStress.Skip(3), Is.All.EqualTo(0).Within(1e-9));
            Assert.That(part.Summary.Probes[0].Stress, Is.EqualTo(new[] { -61.6, -55.44, -77, 0, 0, 0 }).Within(1e-9));
            Assert.That(part.Summary.Probes[0].Displacement.Length, Is.LessThan(1e-9));
        }
    }

    // Every component has a slope along every axis, so every face has bending and twisting moments.
    [Test]
    public void AnyLinearStressInEquilibriumMovesNothing([Values] Method method)
    {
        Formula[] stress =
        [
            .. Vector("1 + x - 2*y + z", "3*x + 2*y - z", "2 - x + y + 4*z"),
            .. Vector("x - y + 2*z", "1 + 2*x + 3*y - z", "y - 3*z - 2*x"),
        ];
        var problem = new Problem
        {
            Method = method,
            Grid = Graded(4, 3, 3),
            Materials = [new Material(Triclinic), new Material(ElasticLaw.YoungPoisson(40, 0.3)) { Where = Parse("x > y") }],
            Boundaries = [.. Sides.All.Select(side => Matching(stress, side)), Held(Side.YMinus, [0, 0, 0])],
            Load = new Load { BodyForce = [-1, -2, -5], InitialStress = stress },
        };
        AssertAtRest(problem, Solve(problem));
    }

    // The moment about the origin is ∫ σ_xx z dA = 3 h³/12, which no cell's mean shows.
    [Test]
    public void ASupportReportsTheMomentOfTheStressThatItHolds()
    {
        SolveSummary summary = Said.Solve(ProblemText.Parse(
            "[grid]\nx = [0, 1, 3]\ny = [0, 1]\nz = [-1, 1]\n" + ProblemText.Steel
            + "[[boundary]]\nside = ['x-', 'x+']\ndisplacement = [0, 0, 0]\n[load]\ninitial_stress = ['3*z', 0, 0, 0, 0, 0]"));
        Assert.That(summary.Sides[(int)Side.XPlus].Moment.Y, Is.EqualTo(2).Within(1e-10));
    }

    [Test]
    public void AUniformStressRelaxesWhereItIsFree([Values] Method method)
    {
        // Held along x alone: σ_xx = 3 − ν (5 + 7), and E ε_zz = −7 + ν (5 + 3 − σ_xx).
        SolveSummary summary = Said.Solve(ProblemText.Parse(
            "[grid]\ncells = [3, 2, 4]\nsize = [2, 1, 3]\ngrading = [2, 1, 0.5]\n[[material]]\nyoung = 100\npoisson = 0.2\n"
            + "[[boundary]]\nside = ['x-', 'x+', 'y-', 'z-']\nroller = true\n[load]\ninitial_stress = [3, 5, 7, 0, 0, 0]\n"
            + "[solver]\ntolerance = 1e-13") with
        { Method = method });
        Assert.That(summary.MeanStress, Is.EqualTo(new[] { 0.6, 0, 0, 0, 0, 0 }).Within(1e-11));
        Assert.That(summary.Sides[(int)Side.ZPlus].MeanDisplacement.Z, Is.EqualTo(3 * (-7 + 0.2 * 7.4) / 100).Within(1e-12));
        Assert.That(summary.StrainEnergy, Is.EqualTo(6 * 0.6 * 0.6 / 200).Within(1e-12));
    }

    // σ₀ = 3z up to a point of a bar one cell thick. It relaxes by a curvature of 3/E over that length.
    [TestCase(10, "displacement = [0, 0, 0]")]
    [TestCase(4, "displacement = [0, 0, 0]")]
    [TestCase(4, "spring = [70, 500, 500]")]
    public void ABendingStressBowsAFreeBar(int length, string support)
    {
        SolveSummary summary = Said.Solve(ProblemText.Parse(
            "[grid]\nx = [0, 1, 2.5, 4, 4.5, 7, 10]\ny = [0, 1]\nz = [-0.25, 0.25]\n[[material]]\nyoung = 100\npoisson = 0\n"
            + $"[[material]]\nwhere = 'x > 4'\nyoung = 300\npoisson = 0\n[[boundary]]\nside = 'x-'\n{support}\n"
            + $"[load]\ninitial_stress = ['if(x < {length}, 3*z, 0)', 0, 0, 0, 0, 0]\n[solver]\ntolerance = 1e-12\n"
            + "[[probe]]\nname = 'top'\npoint = [3, 0.5, 0.25]"));
        double tip = 0.03 * 4 * 8 + (length == 10 ? 0.01 * 6 * 3 : 0);
        Assert.That(summary.Sides[(int)Side.XPlus].MeanDisplacement.Z, Is.EqualTo(tip).Within(1e-8));
        Assert.That(summary.Probes[0].Stress[0], Is.EqualTo(0).Within(1e-8));
    }

    // σ₀ bends and twists the body, and has no divergence.
    [Test]
    public void AStressThatIsLetGoActsAsItsOppositeTractions()
    {
        Formula[] stress = [.. Vector("z", "0", "0"), .. Vector("0", "2*y", "-2*z")];
        var released = new Problem
        {
            Grid = Graded(4, 2, 3),
            Materials = [new Material(Triclinic)],
            Boundaries = [Held(Side.XMinus, [0, 0, 0])],
            Load = new Load { InitialStress = stress },
            Solver = new SolverSettings(1e-13),
        };
        Formula[] opposite = Array.ConvertAll(stress, component => -component);
        Solution expected = Solve(released with
        {
            Boundaries = [.. Sides.All.Select(side => Matching(opposite, side)), .. released.Boundaries],
            Load = new Load(),
        });
        Solution found = Solve(released);
        foreach (Index3 cell in released.Grid.Box.Cells())
        {
            double[] displacement = expected.Read(ResultField.Displacement, cell);
            Assert.That(found.Read(ResultField.Displacement, cell), Is.EqualTo(displacement).Within(1e-10));
        }
    }

    [Test]
    public void ItNeedsSixComponents() => Assert.That(
        ProblemText.Refusal(() => ProblemText.Parse(ProblemText.Cuboid + "[load]\ninitial_stress = [1, 2, 3]")),
        Does.StartWith("p.toml:8").And.Contain("six values, in the order xx, yy, zz, yz, xz, xy"));

    private static Formula Component(IReadOnlyList<Formula> voigt, int i, int d) => voigt[i == d ? i : 6 - i - d];

    private static BoundaryRule Matching(Formula[] stress, Side side) =>
        Loaded(side, [.. Enumerable.Range(0, 3).Select(i => side.Sign() * Component(stress, i, side.Axis()))]);

    private static void AssertAtRest(Problem problem, Solution part)
    {
        foreach (Index3 cell in part.Cells.Block.Cells())
        {
            Vec3 centre = problem.Grid.Centre(cell);
            double[] stress = [.. Enumerable.Range(0, 6).Select(
                n => Component(problem.Load.InitialStress!, n % 3, (n + n / 3) % 3).At(centre))];
            Assert.That(part.Read(ResultField.Displacement, cell), Is.All.EqualTo(0).Within(1e-10), $"u in {cell}");
            Assert.That(part.Read(ResultField.Rotation, cell), Is.All.EqualTo(0).Within(1e-10), $"rotation in {cell}");
            Assert.That(part.Read(ResultField.Stress, cell), Is.EqualTo(stress).Within(1e-9), $"stress in {cell}");
        }
    }
}
