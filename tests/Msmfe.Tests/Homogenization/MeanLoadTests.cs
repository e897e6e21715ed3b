using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Homogenization;

/// <summary>Mean strains and mean stresses on periodic axes, against closed forms.</summary>
internal sealed class MeanLoadTests
{
    // A graded box of 2 × 1 × 4 that does not start at the origin.
    private const string Box = """
        [grid]
        x = [1, 1.3, 1.9, 3]
        y = [-0.5, -0.2, 0.5]
        z = [0, 0.4, 1, 2, 2.5, 3.2, 4]
        periodic = ["x", "y", "z"]
        [solver]
        tolerance = 1e-11

        """;

    private const string Uniform = Box + "[[material]]\nyoung = 10\npoisson = 0.25\n";
    private const string Rods = Uniform + "[[material]]\nwhere = 'x > 1.9 or y > -0.2'\nvoid = true\n";
    private const string Porous = Uniform + "[[material]]\nwhere = 'x > 1.9 and y > -0.2 and z < 1'\nvoid = true\n";

    // A quarter of the height is the second material.
    private const string Laminate = Uniform + """
        expansion = 2e-3
        biot = 0.5
        [[material]]
        where = "z < 1"
        young = 70
        poisson = 0.4
        expansion = 5e-4
        biot = 0.9

        """;

    private static readonly string Plate = Uniform.Replace(", \"z\"]", "]", StringComparison.Ordinal);

    [Test]
    public void ATurnedCubicCrystalHasItsYoungsModulus([Values(1, 3)] int ranks)
    {
        // Copper. The rows of the rotation are the grid's axes in the crystal's.
        const double C11 = 168.4, C12 = 121.4, C44 = 75.4;
        Vec3[] axes = [1 / 7.0 * new Vec3(2, 3, 6), 1 / 7.0 * new Vec3(3, -6, 2), 1 / 7.0 * new Vec3(6, 2, -3)];
        (int, int)[] pairs = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)];
        Matrix<double> stiffness = Matrix<double>.Build.Dense(6, 6, (m, n) =>
        {
            ((int i, int j), (int k, int l)) = (pairs[m], pairs[n]);
            return (i == j && k == l ? C12 : 0) + (m == n ? i == j ? 2 * C44 : C44 : 0)
                + (C11 - C12 - 2 * C44) * Enumerable.Range(0, 3).Sum(a => axes[i][a] * axes[j][a] * axes[k][a] * axes[l][a]);
        });
        Problem problem = ProblemText.Parse(
            Uniform + "[load]\nmean_strain = { xx = 0.01 }\nmean_stress = { yy = 0, zz = 0, yz = 0, xz = 0, xy = 0 }") with
        {
            Materials = [new Material(new ElasticLaw(ElasticityForm.Stiffness, [.. stiffness.ToRowMajorArray()]))],
        };
        SolveSummary summary = ThreadRanks.Run(ranks, world => Models.Solve(problem, world))[^1].Summary;

        double s11 = (C11 + C12) / ((C11 - C12) * (C11 + 2 * C12));
        double young = 1 / (s11 - 2 * (1 / (C11 - C12) - 0.5 / C44) * (4 * 9 + 9 * 36 + 36 * 4) / 2401);
        Assert.That(summary.MeanStress, Is.EqualTo(new[] { 0.01 * young, 0, 0, 0, 0, 0 }).Within(1e-10));
        Assert.That(StrainOf(summary), Is.EqualTo((0.01 * young * stiffness.Inverse().Column(0)).ToArray()).Within(1e-12));
    }

    [Test]
    public void AHeatedLaminateWithPorePressureMeetsItsMeanStresses([Values(1, 3)] int ranks)
    {
        Problem problem = ProblemText.Parse(Laminate + """
            [load]
            temperature = 3
            pore_pressure = 0.2
            mean_strain = { xy = 0.004 }
            mean_stress = { xx = 0.3, yy = 0.3, zz = -0.5, xz = 0.1 }
            """);
        SolveSummary summary = ThreadRanks.Run(ranks, world => Models.Solve(problem, world))[^1].Summary;

        // The layers share the strain e in their plane and the stress across it. Each has σ_xx = E/(1 − ν) (e − ε_free).
        static double Mean(Func<double, double, double, double> of) =>
            0.75 * of(10, 0.25, 3 * 2e-3 + 0.5 * 0.2 * 0.5 / 10) + 0.25 * of(70, 0.4, 3 * 5e-4 + 0.9 * 0.2 * 0.2 / 70);
        static double Free(double young, double nu, double swelling) => swelling + 0.5 * nu / young;
        double e = (0.3 + Mean((young, nu, s) => young / (1 - nu) * Free(young, nu, s)))
            / Mean((young, nu, _) => young / (1 - nu));
        double across = Mean((young, nu, s) => s - 0.5 / young - 2 * nu / (1 - nu) * (e - Free(young, nu, s)));
        double slip = 0.1 * Mean((young, nu, _) => 2 * (1 + nu) / young);
        double shear = 0.004 * Mean((young, nu, _) => young / (1 + nu));
        Assert.That(summary.MeanStress, Is.EqualTo(new[] { 0.3, 0.3, -0.5, shear, 0, 0.1 }).Within(1e-9));
        Assert.That(StrainOf(summary), Is.EqualTo(new[] { e, e, across, 0, slip, 0.008 }).Within(1e-9));
    }

    [Test]
    public void FieldsProbesAndSidesHoldTheWholeDisplacement([Values(1, 3)] int ranks)
    {
        Problem problem = ProblemText.Parse(
            Uniform + "[load]\nmean_strain = { xx = 0.01, yz = 0.02 }\n[[probe]]\nname = 'p'\npoint = [3, 0.1, 0.7]");
        static double[] Exact(Vec3 at) => [0.01 * at.X, 0.02 * at.Z, 0.02 * at.Y];
        static double[] Three(Vec3 vector) => [vector.X, vector.Y, vector.Z];
        foreach (Solution part in ThreadRanks.Run(ranks, world => Models.Solve(problem, world)))
        {
            foreach (Index3 cell in part.Cells.Block.Cells())
            {
                double[] displacement = part.Read(ResultField.Displacement, cell);
                Assert.That(displacement, Is.EqualTo(Exact(problem.Grid.Centre(cell))).Within(1e-12));
            }

            Assert.That(Three(part.Summary.Probes[0].Displacement), Is.EqualTo(Exact(new(3, 0.1, 0.7))).Within(1e-12));
            Vec3 side = part.Summary.Sides[(int)Side.YPlus].MeanDisplacement;
            Assert.That(Three(side), Is.EqualTo(Exact(new(2, 0.5, 2))).Within(1e-12));
        }
    }

    [Test]
    public void APressedPlateOnASupportIsStretchedInItsPlane()
    {
        var said = new Verdict();
        SolveSummary summary = Solve(Plate + """
            [load]
            mean_strain = { xx = 0.01 }
            mean_stress = { yy = 0 }
            [[boundary]]
            side = "z-"
            displacement = [0, 0, 0.7]
            [[boundary]]
            side = "z+"
            pressure = 0.2
            """, said);
        Assert.That(summary.MeanStress, Is.EqualTo(new[] { 0.05, 0, -0.2, 0, 0, 0 }).Within(1e-9));
        Assert.That(StrainOf(summary)[..3], Is.EqualTo(new[] { 0.01, 0.00375, -0.02125 }).Within(1e-9));
        Assert.That(said.Notes, Has.One.Contains("along x and y it acts").And.One.Contains("yy = 0.00375"));
        Assert.That(said.Warnings, Is.Empty);
    }

    [Test]
    public void NearlyIncompressibleLayersKeepTheirSmallModulus()
    {
        var said = new Verdict();
        SolveSummary summary = Solve(Box.Replace("1e-11", "1e-8", StringComparison.Ordinal) + """
            [[material]]
            bulk = "if(z < 1, 1e6, 3e6)"
            shear = "if(z < 1, 5, 1)"
            [load]
            mean_strain = { xx = 0.01 }
            mean_stress = { yy = 0, zz = 0 }
            """, said);
        Assert.That(summary.MeanStress, Is.EqualTo(new[] { 0.06, 0, 0, 0, 0, 0 }).Within(1e-6));
        Assert.That(said.Warnings, Is.Empty);
    }

    [Test]
    public void LoadCasesShareTheUnitResponsesAndAGuessChangesNothing()
    {
        Problem problem = ProblemText.Parse(Porous + "[load]\nmean_stress = { xx = 1, yy = 0, zz = 0 }");
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance));
        int guesses = 0;
        void Guess(IUnknowns unknowns)
        {
            guesses++;
            unknowns.WriteRow(0, 2, [.. Enumerable.Range(0, 3 * unknowns.ValuesPerCell).Select(n => Math.Sin(n))]);
        }

        SolveSummary first = simulation.Solve(new SolveOptions { Start = Guess }).Summary;
        LoadCase doubled = problem.LoadCase with { Load = problem.Load with { MeanStress = [2, 0, 0, null, null, null] } };
        SolveSummary second = simulation.Solve(new SolveOptions { LoadCase = doubled }).Summary;
        Assert.That(guesses, Is.EqualTo(1));
        Assert.That(first.MeanStress.Take(3), Is.EqualTo(new[] { 1, 0, 0 }).Within(1e-9));
        Assert.That(second.StrainEnergy / first.StrainEnergy, Is.EqualTo(4).Within(1e-8));
        Assert.That(second.Convergence.Iterations, Is.InRange(1, first.Convergence.Iterations / 2));
    }

    [Test]
    public void RodsCarryNoStressAcrossThemselves([Values(1, 3)] int ranks)
    {
        Problem problem = ProblemText.Parse(Rods + "[load]\nmean_stress = { xx = 0.1, yy = 0, zz = 1 }");
        Assert.That(
            ThreadRanks.Run(ranks, world => Worded.FailureOf(() => Models.Solve(problem, world))),
            Is.All.Contains("cannot carry the mean_stress in xx:"));
    }

    [Test]
    public void RodsMayBeLeftFreeAcrossThemselves()
    {
        var said = new Verdict();
        SolveSummary summary = Solve(Rods + "[load]\nmean_stress = { xx = 0, yy = 0, zz = 1 }", said);
        Assert.That(StrainOf(summary)[2], Is.EqualTo(1 / (10 * 0.45 * 0.3)).Within(1e-9));
        Assert.That(said.Warnings, Has.One.Contains("does not determine the mean strain in xx and yy"));
    }

    [Test]
    public void AUnitResponseThatFailsIsNotPassedOffAsTheAnswer()
    {
        var said = new Verdict();
        string text = Porous.Replace("tolerance = 1e-11", "max_iterations = 1", StringComparison.Ordinal);
        Assert.That(Solve(text + "[load]\nmean_stress = { yy = 1 }", said).Convergence.Converged, Is.False);
        Assert.That(said.Warnings, Has.One.Contains("unit mean strain yy"));
    }

    [TestCase("mean_strain = { xx = 1 }\nmean_stress = { xx = 0 }", 13, "also in mean_strain (p.toml:12)")]
    [TestCase("mean_strain = { xz = 1 }", 12, "not periodic along z")]
    [TestCase("mean_stress = { yx = 1 }", 12, "write xy")]
    [TestCase("mean_stress = { x = 1 }", 12, "xx, yy, zz, yz, xz and xy")]
    [TestCase("mean_strain = [1, 0, 0, 0, 0, 0]", 12, "must name one or more components")]
    [TestCase("mean_strain = { xx = 'x' }", 12, "constants alone")]
    public void BadInputIsRefusedWithItsLine(string load, int line, string cause) => Assert.That(
        ProblemText.Refusal(() => ProblemText.Parse(Plate + $"[load]\n{load}")),
        Does.StartWith(string.Create(CultureInfo.InvariantCulture, $"p.toml:{line}")).And.Contain(cause));

    [TestCase("[[material]]\nwhere = 'x > 1.9 or y > -0.2 or z > 2'\nvoid = true\n", "load nothing here")]
    [TestCase("[exact]\ndisplacement = [0, 0, 0]\n", "[exact] takes no mean_strain")]
    public void AModelThatAMeanStrainCannotLoadIsRefused(string more, string cause) => Assert.That(
        Worded.FailureOf(() => Solve(Uniform + more + "[load]\nmean_strain = { xx = 1 }", new())), Does.Contain(cause));

    private static SolveSummary Solve(string text, Verdict said)
    {
        var context = new RunContext(SingleRank.Instance) { Observer = said };
        using var simulation = Simulation.Create(ProblemText.Parse(text), context);
        return simulation.Solve().Summary;
    }

    // From the displacements of opposite sides, in Voigt order with engineering shear.
    private static double[] StrainOf(SolveSummary summary)
    {
        double[] lengths = [2, 1, 4];
        double Slope(int i, int d) =>
            (summary.Sides[2 * d + 1].MeanDisplacement[i] - summary.Sides[2 * d].MeanDisplacement[i]) / lengths[d];
        double Shear(int i, int j) => Slope(i, j) + Slope(j, i);
        return [Slope(0, 0), Slope(1, 1), Slope(2, 2), Shear(1, 2), Shear(0, 2), Shear(0, 1)];
    }
}
