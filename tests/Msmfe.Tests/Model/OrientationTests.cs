using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Advice;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using Msmfe.Tests.Verification;

namespace Msmfe.Tests.Model;

/// <summary>Orthotropic constants, orientations and anisotropic expansion, against closed forms.</summary>
internal sealed class OrientationTests
{
    private const string Block = "[grid]\ncells = [4, 3, 2]\nsize = [2, 0.9, 0.5]\ngrading = [2, 0.5, 1.5]\n";
    private const string Ply = "[[material]]\nyoung = [140, 9, 12]\npoisson = [0.4, 0.25, 0.3]\nshear = [3, 4, 5]\n";
    private const string Clamp = "[[boundary]]\nside = 'x-'\ndisplacement = [0, 0, 0]\n";
    private const string Copper = "[[material]]\nstiffness = [[168, 121, 121, 0, 0, 0], [121, 168, 121, 0, 0, 0], "
        + "[121, 121, 168, 0, 0, 0], [0, 0, 0, 75, 0, 0], [0, 0, 0, 0, 75, 0], [0, 0, 0, 0, 0, 75]]\n";

    [Test]
    public void OrthotropicConstantsGiveTheirCompliance()
    {
        double[] expected =
        [
            1 / 140.0, -0.3 / 140, -0.25 / 140, 0, 0, 0, -0.3 / 140, 1 / 9.0, -0.4 / 9, 0, 0, 0,
            -0.25 / 140, -0.4 / 9, 1 / 12.0, 0, 0, 0, 0, 0, 0, 1 / 3.0, 0, 0, 0, 0, 0, 0, 1 / 4.0, 0, 0, 0, 0, 0, 0, 1 / 5.0,
        ];
        Assert.That(Compliance(Ply), Is.EqualTo(expected).Within(1e-16));
    }

    // The off-axis lamina, whose fibres are turned by 30° from x towards y. The sign of S16 tells the sense of the turn.
    [TestCase("euler = ['pi/6', 0, 0]")]
    [TestCase("euler = [0.2, 0, 'pi/6 - 0.2']")]
    [TestCase("quaternion = ['3*cos(pi/12)', 0, 0, '3*sin(pi/12)']")]
    [TestCase("axis = ['sqrt(3)', 1, 0]")]
    [TestCase("axis = ['-sqrt(3)', -1, 0]")]
    public void APlyTurnedInItsPlaneMeetsLaminateTheory(string turn)
    {
        (double s, double c) = Math.SinCos(Math.PI / 6);
        (double s11, double s22, double s12, double s66) = (1 / 140.0, 1 / 9.0, -0.3 / 140, 1 / 5.0);
        double[] turned = Compliance(Ply + $"orientation = {{ {turn} }}");
        double normal = s11 * Math.Pow(c, 4) + (2 * s12 + s66) * s * s * c * c + s22 * Math.Pow(s, 4);
        double coupling = (2 * s11 - 2 * s12 - s66) * s * Math.Pow(c, 3) - (2 * s22 - 2 * s12 - s66) * Math.Pow(s, 3) * c;
        Assert.That(new[] { turned[0], turned[5], turned[14] }, Is.EqualTo(new[] { normal, coupling, 1 / 12.0 }).Within(1e-15));
    }

    // The first column of Bunge's matrix g is the grid's x along the crystal's axes.
    [Test]
    public void ATurnedCubicCrystalHasItsDirectionsModulus()
    {
        (double sin1, double cos1) = Math.SinCos(0.7);
        (double sin, double cos) = Math.SinCos(1.1);
        (double sin2, double cos2) = Math.SinCos(2.3);
        (double l, double m, double n) = (cos1 * cos2 - sin1 * sin2 * cos, -cos1 * sin2 - sin1 * cos2 * cos, sin1 * sin);
        const double Product = (168 - 121) * (168 + 2 * 121);
        (double s11, double s12, double s44) = ((168 + 121) / Product, -121 / Product, 1 / 75.0);
        double expected = s11 - 2 * (s11 - s12 - s44 / 2) * (l * l * m * m + m * m * n * n + n * n * l * l);
        Assert.That(Compliance(Copper + "orientation = { euler = [0.7, 1.1, 2.3] }")[0], Is.EqualTo(expected).Within(1e-15));
    }

    // A third of a turn about (1, 1, 1) takes the material's x to y, its y to z and its z to x.
    [TestCase("quaternion = [1, 1, 1, 1]", 12, 140, 9)]
    [TestCase("euler = ['pi/2', 'pi/2', 0]", 12, 140, 9)]
    [TestCase("axis = [0, 0, 1e-200]", 12, 9, 140)]
    [TestCase("axis = [-2, 0, 0]", 140, 9, 12)]
    public void QuarterTurnsExchangeTheModuli(string turn, double x, double y, double z)
    {
        double[] turned = Compliance(Ply + $"orientation = {{ {turn} }}");
        Assert.That(new[] { 1 / turned[0], 1 / turned[7], 1 / turned[14] }, Is.EqualTo(new[] { x, y, z }).Within(1e-11));
    }

    [Test]
    public void FreeAnisotropicExpansionGivesNoStress([Values(Ply, ProblemText.Steel)] string material, [Values] Method method)
    {
        // With the fibres along a, the strain is T (3 I − 2 a ⊗ a).
        var a = new Vec3(2 / 7.0, -3 / 7.0, 6 / 7.0);
        Problem problem = ProblemText.Parse(Block + material + "expansion = [1, 3, 3]\norientation = { axis = [2, -3, 6] }\n"
            + "[load]\ntemperature = 0.01\n[solver]\ntolerance = 1e-13") with
        { Method = method };
        foreach (Solution part in ThreadRanks.Run(3, world => Models.Solve(problem, world)).Append(Models.Solve(problem)))
        {
            Index3 first = part.Cells.Block.Start;
            foreach (Index3 cell in part.Cells.Block.Cells())
            {
                // A rigid rotation does not change the distance between two cells.
                Vec3 arm = problem.Grid.Centre(cell) - problem.Grid.Centre(first);
                double[] from = part.Read(ResultField.Displacement, first);
                double[] to = part.Read(ResultField.Displacement, cell);
                double stretch = Enumerable.Range(0, 3).Sum(i => (to[i] - from[i]) * arm[i]);
                Assert.That(stretch, Is.EqualTo(0.01 * (3 * arm.Dot(arm) - 2 * arm.Dot(a) * arm.Dot(a))).Within(1e-11));
                Assert.That(part.CornerStresses(cell), Is.All.EqualTo(0).Within(1e-9));
            }
        }
    }

    // The material's y lies along the bar, so the curvature is 5e-3.
    [Test]
    public void ABarBowsByTheExpansionAlongIt()
    {
        SolveSummary summary = Said.Solve(ProblemText.Parse(
            "[grid]\ncells = [8, 1, 1]\nsize = [10, 1, 0.5]\norigin = [0, 0, -0.25]\n" + Ply
            + "expansion = [0, 5e-3, 0]\norientation = { axis = [0, 1, 0] }\n" + Clamp + "[load]\ntemperature = 'z'"));
        Assert.That(summary.Sides[(int)Side.XPlus].MeanDisplacement.Z, Is.EqualTo(-5e-3 * 100 / 2).Within(1e-7));
    }

    [TestCase(Ply + "orientation = { euler = ['grain/1000', 1, 2] }")]
    [TestCase("[[material]]\nyoung = '1 + grain'\npoisson = 0.3")]
    public void EachOfThousandsOfGrainsIsOneKind(string material)
    {
        ICellField[] fields = [new CellField("grain", cell => cell.X / 3 + 15 * (cell.Y / 3 + 15 * (cell.Z / 3)))];
        Table top = TomlTree.ReadFile(material, "p.toml");
        var problem = new Problem
        {
            Grid = Models.Box(new Index3(45, 45, 45), new Vec3(1, 1, 1)),
            Fields = fields,
            Materials = MaterialSection.Read(top, FormulaScope.Empty with { Fields = ["grain"] }, []),
        };
        Assert.That(Build(problem).Materials.Kinds.Length, Is.EqualTo(1 + 15 * 15 * 15));
    }

    [TestCase(Method.Msmfe0, "quaternion = [1, '0.4*x', '0.5*y*z', 0.3]")]
    [TestCase(Method.Msmfe1Scaled, "euler = [0.7, 1.1, 2.3]")]
    public void AManufacturedSolutionConverges(Method method, string turn)
    {
        Problem problem = ProblemText.Parse(
            "[grid]\ncells = [4, 4, 4]\nsize = [1, 0.8, 1.1]\n[[material]]\nyoung = [20, 9, 12]\npoisson = [0.4, 0.25, 0.3]\n"
            + $"shear = [3, 4, 5]\nexpansion = [0.1, 0.5, -0.2]\norientation = {{ {turn} }}\n[load]\ntemperature = '1 + x*y'\n"
            + "initial_stress = ['3*y*z', 2, 'sin(2*z)', 'x*y', 0, '2*y']\n"
            + "[exact]\ndisplacement = ['sin(x + y)*z', 'x*cos(z)', 'x*y + z*z']") with
        { Method = method };
        SolutionErrors orders = Studies.Orders(Studies.Errors(problem), Studies.Errors(problem.Refine(2)));
        Assert.That(orders.Stress, Is.GreaterThan(0.9));
        Assert.That(orders.CentreDisplacement, Is.GreaterThan(1.6));
    }

    [TestCase("material.0.poisson=[1.0, 0.25, 0.3]", "poisson for yz is 1, but its size must be below sqrt(E_y / E_z) = 0.866")]
    [TestCase("material.0.poisson=[0.6, 2, 2]", "not positive definite: with poisson = (0.6, 2, 2)")]
    [TestCase("material.0.young=[1, 0, 1]", "young is 0, but must be positive")]
    [TestCase("material.0.shear=[1, 1, -1]", "the shear modulus is -1")]
    [TestCase("material.0.shear=[1, 1]", "shear must be one value, or three in the order yz, xz, xy")]
    [TestCase("material.0.bulk=3", "bulk cannot stand beside a list for young")]
    [TestCase("material.0.expansion=[1, 2]", "expansion must be one value, or three")]
    [TestCase("material.0.orientation={ quaternion = [0, 0, 0, 0] }", "quaternion is zero")]
    [TestCase("material.0.orientation={ axis = ['x < 1', 0, 0] }", "in the cell (2, 0, 0)")]
    [TestCase("material.0.orientation={ axis = [1, 0, 0], euler = [0, 0, 0] }", "orientation takes just one key")]
    [TestCase("material.0.orientation=[1, 0, 0]", "orientation must be { euler")]
    [TestCase("material.0.orientation={ quaternion = [1, 0, 0] }", "four values")]
    public void ImpossibleMaterialsAreRefused(string setting, string message) =>
        Assert.That(ProblemText.Refusal(() => Build(ProblemText.Parse(Block + Ply, setting))), Does.Contain(message));

    [Test]
    public void AnExactSolutionRefusesAnglesThatVary() => Assert.That(
        ProblemText.Refusal(() => ManufacturedSolution.Apply(
            ProblemText.Parse(Block + Ply + "orientation = { euler = ['x', 0, 0] }\n[exact]\ndisplacement = ['x', 0, 0]"))),
        Does.StartWith("p.toml:5").And.Contain("quaternion"));

    [TestCase(Ply, "[30, 0, 0]", "multiply each by pi/180")]
    [TestCase(ProblemText.Steel, "[1, 0, 0]", "orientation has no effect")]
    public void DoubtfulOrientationsAreWarnedOf(string material, string angles, string warning) =>
        Assert.That(Said.Of(Block + material + $"orientation = {{ euler = {angles} }}\n" + Clamp), Has.One.Contains(warning));

    private static Body Build(Problem problem) => BodyBuilder.Build(problem, new RunContext(SingleRank.Instance));

    private static double[] Compliance(string material) => Build(ProblemText.Parse(Block + material)).MaterialOf(default).Voigt!;
}
