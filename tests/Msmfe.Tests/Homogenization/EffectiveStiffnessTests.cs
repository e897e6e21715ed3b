using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Homogenization.Cells;

namespace Msmfe.Tests.Homogenization;

/// <summary>Effective stiffnesses that are known in closed form.</summary>
internal sealed class EffectiveStiffnessTests
{
    private static readonly Vec3 UnitBox = new(1, 1, 1);

    [Test]
    public void AUniformTriclinicBlockReturnsItsConstants(
        [Values] Method method, [Values(CellConditions.Periodic, CellConditions.Displacement)] CellConditions conditions)
    {
        var problem =
            new Problem { Method = method, Grid = Models.Graded(3, 4, 2), Materials = [new Material(Models.Triclinic)] };
        EffectiveMaterial material = Homogenize(problem, conditions);
        double[] constants = [.. Models.Triclinic.Constants.Select(constant => constant.ConstantValue!.Value)];
        Assert.That(material.Stiffness.ToRowMajorArray(), Is.EqualTo(constants).Within(1e-10));
        Assert.That(material.Bounds.Voigt.ToRowMajorArray(), Is.EqualTo(constants).Within(1e-10));
        Assert.That(material.Bounds.Reuss.ToRowMajorArray(), Is.EqualTo(constants).Within(1e-10));
    }

    [Test]
    public void ALaminateGivesBackussAverages([Values(Method.Msmfe0, Method.Msmfe1)] Method method, [Range(0, 2)] int normal)
    {
        // A quarter has λ = 12 and μ = 10, and the rest λ = 2 and μ = 1.
        static double Mean(Func<double, double, double> of) => 0.25 * of(12, 10) + 0.75 * of(2, 1);
        double across = 1 / Mean((l, m) => 1 / (l + 2 * m)), ratio = Mean((l, m) => l / (l + 2 * m)), shear = Mean((_, m) => m);
        double along = Mean((l, m) => 4 * m * (l + m) / (l + 2 * m)) + across * ratio * ratio;
        double transverse = 1 / Mean((_, m) => 1 / m);
        Matrix<double> backus = Matrix<double>.Build.Dense(6, 6, (i, j) =>
            i >= 3 || j >= 3 ? (i != j ? 0 : i == 3 + normal ? shear : transverse)
            : i == normal || j == normal ? (i == j ? across : across * ratio)
            : i == j ? along : along - 2 * shear);

        double TransverseError(int layers)
        {
            Matrix<double> error = Homogenize(new Problem
            {
                Method = method,
                Grid = Models.Box(new Index3(2, 2, 2).With(normal, layers), UnitBox),
                Materials = [new(ElasticLaw.LambdaMu(2, 1)),
                    new(ElasticLaw.LambdaMu(12, 10)) { Where = Models.Parse($"{"xyz"[normal]} < 0.25") }],
            }).Stiffness - backus;
            int[] shears = [3 + (normal + 1) % 3, 3 + (normal + 2) % 3];
            double largest = shears.Max(n => Math.Abs(error[n, n]));
            Array.ForEach(shears, n => error[n, n] = 0);
            Assert.That(error.FrobeniusNorm(), Is.LessThan(1e-8));
            return largest / transverse;
        }

        (double coarse, double fine) = (TransverseError(32), TransverseError(128));
        if (method == Method.Msmfe0)
        {
            // The rotation jumps between the layers, but their faces' tilts do not, and so no spring is stretched.
            Assert.That(new[] { coarse, fine }, Is.All.LessThan(1e-10));
        }
        else
        {
            Assert.That(fine, Is.LessThan(0.01).And.LessThan(coarse / 3.5));
        }
    }

    [Test]
    public void PhasesWithOneShearModulusConvergeToHillsBulkModulus([Values] Method method)
    {
        double Error(int refinement)
        {
            // A cube, so that every grid has the same shares. Hill's formula holds for any shape.
            const double Shear = 1, Soft = 1, Stiff = 20, Share = 1.0 / 8;
            var problem = new Problem
            {
                Method = method,
                Grid = Models.Box(new Index3(2, 2, 2), UnitBox).Refine(refinement),
                Materials =
                [
                    new(new ElasticLaw(ElasticityForm.BulkShear, [Soft, Shear])),
                    new(new ElasticLaw(ElasticityForm.BulkShear, [Stiff, Shear])) { Where = Models.Parse("max(x, y, z) < 0.5") },
                ],
            };
            double hill = 1 / (Share / (Stiff + 4 * Shear / 3) + (1 - Share) / (Soft + 4 * Shear / 3)) - 4 * Shear / 3;
            return Math.Abs(Homogenize(problem).Constants.Bulk / hill - 1);
        }

        (double coarse, double fine) = (Error(4), Error(12));
        Assert.That(fine, Is.LessThan(0.01).And.LessThan(coarse / 3));
    }

    [Test]
    public void OneCellThickAndPeriodicIsPlaneStrain([Values(Method.Msmfe0, Method.Msmfe1)] Method method)
    {
        Matrix<double> Stiffness(int layers) =>
            Homogenize(Voxels.Scan(new(8, 8, layers), cell => cell.X > 3 || cell.Y > 2) with { Method = method }).Stiffness;
        Assert.That((Stiffness(1) - Stiffness(3)).FrobeniusNorm(), Is.LessThan(1e-9));
    }

    [Test]
    public void SeparateRodsAreStiffOnlyAlongThemselves()
    {
        var said = new Verdict();
        EffectiveMaterial rods =
            Homogenize(Voxels.Scan(new(6, 6, 3), cell => cell is ( < 3, < 3, _) or (4, 4, 1)), observer: said);
        Assert.That(
            Enumerable.Range(0, 6).Select(rods.Constants.Modulus), Is.EqualTo(new[] { 0, 0, 0.25, 0, 0, 0 }).Within(1e-9));
        Assert.That(rods.Constants.Poisson(2, 0), Is.NaN);
        Assert.That(said.Warnings, Has.Count.EqualTo(2).And.Some.Contains("left out 1 piece").And.Some.Contains("5 of the 6"));
    }

    [Test]
    public void AnIslandHasNoStiffnessAndIsRefused([Values] CellConditions conditions) => Assert.That(
        Worded.FailureOf(() => Homogenize(Voxels.Scan(new(3, 3, 3), cell => cell is (1, 1, 1)), conditions)),
        Does.Contain("stiffness is zero"));

    [Test]
    public void TheConditionsAndTheBoundsAreInOrder()
    {
        Problem problem = TwoPhases(ElasticLaw.YoungPoisson(20, 0.2));
        EffectiveMaterial periodic = Homogenize(problem), held = Homogenize(problem, CellConditions.Displacement);
        Matrix<double>[] rising = [periodic.Bounds.Reuss, periodic.Stiffness, held.Stiffness, held.Bounds.Voigt];
        Assert.That(
            rising.Zip(rising[1..], (lower, upper) => (upper - lower).Evd(Symmetricity.Symmetric).EigenValues[0].Real),
                Is.All.GreaterThan(1e-3));
        Assert.That(new[] { periodic.Asymmetry, held.Asymmetry }, Is.All.LessThan(1e-9));
    }

    [Test]
    public void APorousCellIsTheSameOnAnyRanks([Values] CellConditions conditions, [Values(2, 5)] int ranks)
    {
        Problem problem = TwoPhases(null);
        double[] alone = Homogenize(problem, conditions).Stiffness.ToRowMajorArray();
        Assert.That(
            ThreadRanks.Run(ranks, world => Homogenize(problem, conditions, world).Stiffness.ToRowMajorArray())[^1],
                Is.EqualTo(alone).Within(1e-9));
    }

    [Test]
    public void EngineeringConstantsInvertAnOrthotropicCompliance()
    {
        Matrix<double> compliance =
            Matrix<double>.Build.DenseOfDiagonalArray([1 / 10.0, 1 / 20.0, 1 / 40.0, 1 / 3.0, 1 / 4.0, 1 / 5.0]);
        compliance[0, 1] = compliance[1, 0] = -0.2 / 10;
        var constants = new EngineeringConstants(compliance.Inverse());
        Assert.That(Enumerable.Range(0, 6).Select(constants.Modulus), Is.EqualTo(new[] { 10, 20, 40, 3, 4, 5 }).Within(1e-12));
        Assert.That(new[] { constants.Poisson(0, 1), constants.Poisson(1, 0), 1 / constants.Bulk },
            Is.EqualTo(new[] { 0.2, 0.4, 0.135 }).Within(1e-12));
    }

    [Test]
    public void TheCastIronMatchesItsPublishedColumn()
    {
        var cell = new UnitCell(ProblemText.Parse($$"""
            grid = { cells = [100, 100, 100], size = [1, 1, 1] }
            fields.scan = { file = '{{Checkout.SharedData("cast-iron/ggg40_100.raw")}}', type = "uint8" }
            material = [{ young = 210, poisson = 0.3 }, { where = "scan == 87", young = 39.7, poisson = 0.2225 }]
            solver.tolerance = 1e-4
            """), CellConditions.Periodic);
        using var simulation = Simulation.Create(cell.Problem, new RunContext(SingleRank.Instance));
        double[] column = UnitCell.Response(simulation.Solve(new SolveOptions { LoadCase = cell.LoadCase(1) }).Summary);
        Assert.That(column[..3], Is.EqualTo(new[] { 94.196, 233.161, 92.879 }).Within(2).Percent);
    }

    private static Problem TwoPhases(ElasticLaw? inclusion) => new()
    {
        Grid = Models.Graded(7, 6, 10),
        Materials =
            [Voxels.Solid, new Material(inclusion) { Where = Models.Parse("hypot(x - 0.2 - z / 3, y - 0.4, z - 0.5) < 0.36") }],
    };
}
