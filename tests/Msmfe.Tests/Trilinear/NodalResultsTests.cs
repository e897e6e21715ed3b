using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Trilinear.NodalRuns;

namespace Msmfe.Tests.Trilinear;

/// <summary>The fields and the summary of trilinear elements, against closed forms.</summary>
[TestFixture(1)]
[TestFixture(3)]
internal sealed class NodalResultsTests(int ranks)
{
    private const string GradedBox = """
        [grid]
        cells = [5, 4, 9]
        size = [2, 3, 5]
        grading = [2, 0.6, 1.5]

        """;

    // λ = μ = 40, so a column that cannot widen has the modulus 120.
    private const string Block = GradedBox + """
        [[material]]
        young = 100
        poisson = 0.25
        expansion = 0.002
        biot = 0.8
        density = 2

        """;

    private const string Confined = Block + """
        [[boundary]]
        side = ["x-", "x+", "y-", "y+", "z-"]
        roller = true
        [load]

        """;

    // Layers of equal thickness with the moduli 100 and 300, and no Poisson's effect.
    private const string Laminate = """
        [grid]
        cells = [3, 2, 8]
        size = [2, 3, 4]
        grading = [2, 1, 1]
        periodic = ["x", "y", "z"]
        [[material]]
        young = "if(z < 2, 100, 300)"
        poisson = 0
        [load]

        """;

    [Test]
    public void AUniformStrainIsExactOnAGradedAnisotropicBodyWithVoids()
    {
        // ε = (0.01, −0.02, 0.03) along the axes, with the engineering shears yz = 0.02, xz = −0.01 and xy = 0.04.
        var stress = new SymmetricTensor(new Vec3(0.14, -0.07, 0.23), new Vec3(0.16, 0.05, -0.05));
        var strain = new SymmetricTensor(new Vec3(0.01, -0.02, 0.03), new Vec3(0.02, 0.01, -0.005));
        var rotation = new Vec3(0.01, 0, -0.02);
        Vec3 Moved(Vec3 x) => strain.Times(x) + rotation.Cross(x) + new Vec3(1, 0, 0);
        Solution[] solved = Solve(GradedBox + """
            [[material]]
            stiffness = [[9, 2, 1, 1, 0, 1], [2, 8, 2, 0, -1, 0], [1, 2, 10, 0, 0, -1], [1, 0, 0, 2, 0, 0],
                         [0, -1, 0, 0, 7, 0], [1, 0, -1, 0, 0, 4.5]]
            [[material]]
            where = "abs(x - 1) < 0.4 and abs(y - 1.5) < 0.6 and abs(z - 2.5) < 1.2"
            void = true
            [[boundary]]
            side = ["x+", "y+", "z+", "surface"]
            traction = ["0.14*normal_x + 0.16*normal_y - 0.05*normal_z", "0.16*normal_x - 0.07*normal_y + 0.05*normal_z",
                        "-0.05*normal_x + 0.05*normal_y + 0.23*normal_z"]
            [[boundary]]
            side = ["x-", "y-", "z-"]
            displacement = ["1 + 0.01*x + 0.04*y - 0.005*z", "-0.02*y", "-0.005*x + 0.02*y + 0.03*z"]
            [[probe]]
            name = "inside"
            point = [0.2, 0.4, 3.3]
            """, ranks);
        SolveSummary summary = solved[0].Summary;

        Assert.That(solved[0].Cells.Fields, Does.Contain(ResultField.Solid));
        AssertField(solved, ResultField.Stress, _ => stress.ToArray());
        AssertField(solved, ResultField.Strain, _ => strain.ToArray());
        AssertField(solved, ResultField.Rotation, _ => Values(rotation));
        AssertField(solved, ResultField.Displacement, x => Values(Moved(x)));
        AssertField(solved, ResultField.PeakVonMises, _ => [stress.VonMises]);
        AssertField(solved, ResultField.StrainEnergyDensity, _ => [stress.Dot(strain) / 2]);
        AssertPoints(solved, Moved);
        AssertClose(summary.Probes[0].Displacement, Moved(new Vec3(0.2, 0.4, 3.3)));
        Assert.That(summary.Probes[0].Stress, Is.EqualTo(stress.ToArray()).Within(1e-8));
        Assert.That(summary.MeanStrain, Is.EqualTo(strain.ToArray()).Within(1e-8));
        Assert.That(summary.EquilibriumError, Is.LessThan(1e-8));
        foreach (Side side in Sides.All)
        {
            var size = new Vec3(2, 3, 5);
            int d = side.Axis();
            Vec3 force = side.Sign() * 30 / size[d] * stress.Column(d);
            Vec3 centre = (0.5 * size).With(d, side.IsUpper() ? size[d] : 0);
            AssertClose(summary.Sides[(int)side].Force, force);
            AssertClose(summary.Sides[(int)side].Moment, centre.Cross(force));
            AssertClose(summary.Sides[(int)side].MeanDisplacement, Moved(centre));
        }
    }

    // Each load gives the stress −3 I at rest, which the free top relieves by the strain 3/120.
    [TestCase("temperature = 7.5")]
    [TestCase("pore_pressure = 3.75")]
    [TestCase("initial_stress = [-3, -3, -3, 0, 0, 0]")]
    public void AConfinedColumnSwellsUpward(string load)
    {
        Solution[] solved = Solve(Confined + load, ranks);

        AssertField(solved, ResultField.Stress, _ => [-2, -2, 0, 0, 0, 0]);
        AssertField(solved, ResultField.Strain, _ => [0, 0, 0.025, 0, 0, 0]);
        AssertClose(solved[0].Summary.Sides[(int)Side.XPlus].Force, new Vec3(-30, 0, 0));
        Assert.That(solved[0].Summary.StrainEnergy, Is.EqualTo(30 * 0.03).Within(1e-8));
        if (load.StartsWith("pore", StringComparison.Ordinal))
        {
            AssertField(solved, ResultField.PorePressure, _ => [3.75]);
            AssertField(solved, ResultField.EffectiveStress, _ => [1, 1, 3, 0, 0, 0]);
        }
    }

    [Test]
    public void AnInitialStressThatCarriesTheWeightMovesNothing()
    {
        Solution[] solved = Solve(Confined + """
            gravity = [0, 0, -1]
            initial_stress = ["z - 5", "z - 5", "2*(z - 5)", 0, 0, 0]
            [[probe]]
            name = "deep"
            point = [1, 1, 0.1]
            """, ranks);
        SolveSummary summary = solved[0].Summary;

        AssertPoints(solved, _ => default);
        AssertClose(summary.Sides[(int)Side.ZMinus].Force, new Vec3(0, 0, 60));
        AssertClose(summary.Sides[(int)Side.XMinus].Force, new Vec3(37.5, 0, 0));
        Assert.That(summary.Probes[0].Stress, Is.EqualTo([-4.9, -4.9, -9.8, 0, 0, 0]).Within(1e-8));
        Assert.That(summary.Extremes!.PeakVonMises.Value, Is.EqualTo(5).Within(1e-8));
    }

    [Test]
    public void ATotalForceSinksABlockIntoItsSprings()
    {
        Solution[] solved = Solve(Block + """
            [[boundary]]
            side = ["x-", "y-"]
            roller = true
            [[boundary]]
            side = "z-"
            spring = [0, 0, 50]
            [[boundary]]
            side = "z+"
            force = [0, 0, -12]
            """, ranks);
        SolveSummary summary = solved[0].Summary;

        AssertPoints(solved, x => new Vec3(0.005 * x.X, 0.005 * x.Y, -0.04 - 0.02 * x.Z));
        AssertClose(summary.Boundaries[1].Force, new Vec3(0, 0, 12));
        Assert.That(summary.Boundaries[2].Stiffness, Is.EqualTo(12 / 0.14).Within(1e-6));
        Assert.That(summary.StrainEnergy, Is.EqualTo(0.6).Within(1e-8));
    }

    [Test]
    public void TheSupportsBalanceTheForceAndTheMomentOfAllLoads()
    {
        SolveSummary summary = Solve(Block + """
            [[boundary]]
            side = ["z-", "x-"]
            displacement = [0, 0, 0]
            [[boundary]]
            side = "y+"
            spring = [30, "10 + z", 0]
            [[boundary]]
            side = "x+"
            traction = ["y*z", 1, "z*z"]
            [load]
            gravity = [0, 0, -1]
            temperature = "3*x*z"
            """, ranks)[0].Summary;
        var weight = new Vec3(0, 0, -60);
        Vec3 moment = new Vec3(1, 1.5, 2.5).Cross(weight);

        AssertClose(summary.Sides.Aggregate(weight, (sum, side) => sum + side.Force), default, 1e-7);
        AssertClose(summary.Sides.Aggregate(moment, (sum, side) => sum + side.Moment), default, 1e-7);
        AssertClose(summary.Sides[(int)Side.XPlus].Force, new Vec3(56.25, 15, 125));
    }

    [TestCase("mean_strain = { zz = 0.01, xx = 0.02 }")]
    [TestCase("mean_stress = { zz = 1.5, xx = 4 }")]
    public void APeriodicLaminateHasItsTwoMeanModuli(string load)
    {
        Solution[] solved = Solve(Laminate + load, ranks);
        SolveSummary summary = solved[0].Summary;

        Assert.That(summary.MeanStress, Is.EqualTo([4, 0, 1.5, 0, 0, 0]).Within(1e-8));
        Assert.That(summary.MeanStrain, Is.EqualTo([0.02, 0, 0.01, 0, 0, 0]).Within(1e-8));
        AssertField(solved, ResultField.Strain, x => [0.02, 0, x.Z < 2 ? 0.015 : 0.005, 0, 0, 0]);
        AssertClose(summary.Sides[(int)Side.XMinus].Force, new Vec3(-48, 0, 0));
        AssertClose(summary.Sides[(int)Side.ZPlus].Force, new Vec3(0, 0, 9));

        // The fluctuation has no mean.
        AssertPoints(solved, x => new Vec3(0.02 * x.X, 0, 0.01 * x.Z + 0.005 * (1 - Math.Abs(x.Z - 2))));
    }

    [Test]
    public void ThePeriodicSidesOfALoadedSlabHaveOppositeForces()
    {
        SolveSummary summary = Solve(Block + """
            [[boundary]]
            side = "z-"
            displacement = [0, 0, 0]
            [[boundary]]
            side = "z+"
            traction = ["1 + x", 0, "x*y"]
            [load]
            gravity = [1, 0, -1]
            """, ranks, "grid.periodic=[\"x\"]")[0].Summary;

        Assert.That(summary.Sides[(int)Side.XPlus].Force.Length, Is.GreaterThan(1));
        AssertClose(summary.Sides[(int)Side.XPlus].Force + summary.Sides[(int)Side.XMinus].Force, default, 1e-7);
    }

    [Test]
    public void ACaseThatOnlyScalesTheLastIsSolvedAtOnce()
    {
        const string Text = Confined + "temperature = \"7.5*x\"";
        (SolveSummary first, SolveSummary second) = ThreadRanks.Run(ranks, world =>
        {
            using var simulation = Simulation.Create(Parse(Text, "solver.tolerance=1e-8"), new RunContext(world));
            simulation.ChangeLoads(Parse(Text, "solver.tolerance=1e-10"));
            SolveSummary one = simulation.Solve().Summary;
            simulation.ChangeLoads(Parse(Text, "solver.tolerance=1e-8", "load.temperature=\"-15*x\""));
            return (one, simulation.Solve().Summary);
        })[0];

        Assert.That(first.Convergence.Iterations, Is.GreaterThan(5));
        Assert.That(second.Convergence.Iterations, Is.LessThan(3));
        Assert.That(second.StrainEnergy, Is.EqualTo(4 * first.StrainEnergy).Within(1e-5).Percent);
    }

    [Test]
    public void AnUnfinishedSolveShowsItsImbalance()
    {
        double error = ThreadRanks.Run(ranks, world =>
        {
            Problem problem = Parse(Confined + "temperature = \"7.5*x\"", "solver.max_iterations=1");
            using var simulation = Simulation.Create(problem, new RunContext(world));
            return simulation.Solve().Summary.EquilibriumError;
        })[0];

        Assert.That(error, Is.GreaterThan(1e-4));
    }

    [Test]
    public void TheDisplacementConvergesAtSecondOrderAndTheStressAtFirst()
    {
        Problem coarse = Parse("""
            [grid]
            cells = [5, 4, 6]
            size = [1, 0.8, 1.3]
            grading = [1.5, 1, 0.7]
            [[material]]
            young = 3
            poisson = 0.3
            [[boundary]]
            side = "x+"
            traction = "exact"
            [exact]
            displacement = ["sin(x + 2*y)*z", "cos(2*x*z) + y*y", "exp(x - y)*sin(z)"]
            """);
        SolutionErrors Errors(Problem problem) =>
            ThreadRanks.Run(ranks, world => ErrorNorms.Measure(problem, Models.Solve(problem, world), world))[0];
        SolutionErrors before = Errors(ManufacturedSolution.Apply(coarse));
        SolutionErrors after = Errors(ManufacturedSolution.Apply(coarse.Refine(2)));

        Assert.That(Math.Log2(before.Displacement / after.Displacement), Is.EqualTo(2).Within(0.1));
        Assert.That(Math.Log2(before.CentreDisplacement / after.CentreDisplacement), Is.EqualTo(2).Within(0.1));
        Assert.That(Math.Log2(before.Stress / after.Stress), Is.EqualTo(1).Within(0.1));
        Assert.That(Math.Log2(before.Rotation / after.Rotation), Is.EqualTo(1).Within(0.1));
        Assert.That(after.Divergence, Is.NaN);
    }
}
