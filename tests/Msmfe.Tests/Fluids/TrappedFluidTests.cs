using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ProblemFiles;
using Msmfe.Library;
using Msmfe.Tests.Homogenization;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fluids;

internal sealed class TrappedFluidTests
{
    // Scatters pores over a quarter of the cells. Many meet at edges and corners.
    private const string Scattered = "sin(917*x*x + 433*y*y*z + 1291*z + 57*x*y) > 0.7";
    private const string Box = "grid = { cells = [12, 5, 4], size = [6, 3, 1.6], periodic = ['x', 'y', 'z'] }\n";
    private const string Tight = "solver = { tolerance = 1e-11 }\n";

    // Three layers of solid, 4 thick in all, round two of fluid, each 1 thick.
    private const string Laminate = """
        grid = { cells = [3, 2, 12], size = [2, 5, 6] }
        material = [
            { lambda = 3, mu = 2 },
            { where = '1 < z < 2', lambda = 0.5, mu = 0 },
            { where = '4 < z < 5', bulk = 0.25, shear = 0 }]

        """;

    private const string Walls = "{ side = ['x-', 'x+', 'y-', 'y+', 'z-'], roller = true }";

    [Test]
    public void FluidLayersCarryALaminate([Values("msmfe0", "msmfe1")] string method, [Values(1, 3)] int ranks)
    {
        SolveSummary summary =
            Solve($"method = '{method}'\n{Laminate}{Tight}boundary = [{Walls}, {{ side = 'z+', pressure = 0.1 }}]", ranks);
        double shortening = 0.1 * (4 / 7.0 + 1 / 0.5 + 1 / 0.25);
        Assert.That(summary.Sides[5].MeanDisplacement.Z, Is.EqualTo(-shortening).Within(1e-9));
        Assert.That(summary.StrainEnergy, Is.EqualTo(0.1 * 10 * shortening / 2).Within(1e-9));
        Assert.That(summary.Fluid!.Largest.Select(pore => pore.Pressure), Is.EqualTo(new[] { 0.1, 0.1 }).Within(1e-10));
        Assert.That(summary.Sides[1].Force.X, Is.EqualTo(-0.1 * 5 * (2 + 4 * 3 / 7.0)).Within(1e-9));
        Assert.That(summary.MeanStress[2], Is.EqualTo(-0.1).Within(1e-10));
        Assert.That(summary.Materials[2].MeanStrain.ToArray()[..3].Sum(), Is.EqualTo(-0.4).Within(1e-9));
    }

    [Test]
    public void AMovedSidePressesOnTheFluidBehindIt()
    {
        SolveSummary summary = Solve($$"""
            grid = { cells = [2, 2, 6], size = [2, 5, 3] }
            material = [{ lambda = 3, mu = 2 }, { where = 'z > 2', bulk = 0.5, shear = 0 }]
            boundary = [{{Walls}}, { name = 'top', side = 'z+', displacement = [0, 0, -0.01] }]
            """, ranks: 3);
        BoundaryResult top = summary.Boundaries.Single(entry => entry.Name == "top");
        Assert.That(top.Stiffness, Is.EqualTo(10 / (2 / 7.0 + 2)).Within(1e-6));
        Assert.That(summary.Compression!.ApparentModulus, Is.EqualTo(3 / (2 / 7.0 + 2)).Within(1e-6));
    }

    [Test]
    public void AFluidAsStiffAsTheSolidLeavesAPressureUniform([Values(1, 3, 4)] int ranks, [Values(0.5, 0.01)] double shear)
    {
        SolveSummary summary = Solve($$"""
            {{Box}}{{Tight}}
            material = [{ bulk = 5, shear = 'if({{Scattered}}, 0, {{shear}})', expansion = 1e-3 }]
            [load]
            mean_strain = { xx = -0.01, yy = -0.01, zz = -0.01 }
            temperature = 2
            initial_stress = [-1, -1, -1, 0, 0, 0]
            """, ranks);
        const double Pressure = 1 + 15 * 0.012;
        Assert.That(summary.Fluid!.Count, Is.GreaterThan(10));
        Assert.That(summary.Fluid.LeastPressure, Is.EqualTo(Pressure).Within(1e-8));
        Assert.That(summary.Fluid.GreatestPressure, Is.EqualTo(Pressure).Within(1e-8));
        Assert.That(summary.MeanStress, Is.EqualTo(new[] { -Pressure, -Pressure, -Pressure, 0, 0, 0 }).Within(1e-8));
        Assert.That(summary.Sides[3].Force.Y, Is.EqualTo(-Pressure * 6 * 1.6).Within(1e-7));
    }

    [TestCase(CellConditions.Periodic, 2.25)]
    [TestCase(CellConditions.Periodic, 4e7)]
    [TestCase(CellConditions.Displacement, 2.25)]
    public void OnePoreMeetsGassmann(CellConditions conditions, double fluid)
    {
        // An oblique channel, with a share of the cells that the bound on the stiffness reveals.
        string rock = Box + "material = [{ bulk = 37, shear = 44 }, { where = 'abs(y - 0.8 - x / 6) < 0.6 and z < 0.8', ";
        EffectiveMaterial dry = Cells.Homogenize(Parse(rock + "void = true }]"), conditions);
        EffectiveMaterial wet =
            Cells.Homogenize(Parse(FormattableString.Invariant($"{rock}bulk = {fluid}, shear = 0 }}]")), conditions);
        double porosity = 1 - dry.Bounds.Voigt[3, 3] / 44;
        Vector<double> identity = Vector<double>.Build.Dense([1, 1, 1, 0, 0, 0]);
        Vector<double> biot = identity - dry.Stiffness * identity / (3 * 37);
        double storage = porosity / fluid + (biot.DotProduct(identity) / 3 - porosity) / 37;
        Assert.That((wet.Stiffness - dry.Stiffness - biot.OuterProduct(biot) / storage).FrobeniusNorm(), Is.LessThan(1e-6));
        Assert.That(wet.Bounds.Reuss[0, 1], Is.EqualTo(1 / (porosity / fluid + (1 - porosity) / 37)).Within(1e-9));
    }

    [Test]
    public void ManyPoresInAnAnisotropicSolidGiveOneSymmetricStiffnessOnAnyRanks()
    {
        Problem problem = Parse($$"""
            {{Box}}
            material = [
                { young = [9, 5, 3], poisson = [0.2, 0.25, 0.3], shear = [1, 2, 3], orientation = { euler = [1, 2, 3] } },
                { where = '{{Scattered}}', bulk = 1e6, shear = 0 }]
            """);
        EffectiveMaterial one = Cells.Homogenize(problem);
        EffectiveMaterial three = ThreadRanks.Run(3, world => Cells.Homogenize(problem, world: world))[0];
        Assert.That((one.Stiffness - one.Stiffness.Transpose()).FrobeniusNorm(), Is.LessThan(1e-7));
        Assert.That((one.Stiffness - three.Stiffness).FrobeniusNorm(), Is.LessThan(1e-7));
    }

    [Test]
    public void ARigidFluidInPoresAcrossAllRanksDoesNotStallTheSolver()
    {
        string text = $$"""
            grid = { cells = [24, 6, 6], size = [12, 3, 3] }
            material = [
                { bulk = 2, shear = 1 },
                { where = '{{Scattered}} or hypot(y - 1.5, z - 1.5) < 0.6', bulk = 2e6, shear = 0 }]
            boundary = [{{Walls}}, { side = 'z+', displacement = [0, 0, '0.01 * (x - 6)'] }]
            """;
        SolveSummary one = Solve(text, 1);
        SolveSummary three = Solve(text, 3);
        Assert.That(one.Convergence.Iterations, Is.LessThan(60));
        Assert.That(three.StrainEnergy, Is.EqualTo(one.StrainEnergy).Within(1e-4).Percent);
        Assert.That(three.Fluid!.Largest.Select(pore => pore.Point), Is.EqualTo(one.Fluid!.Largest.Select(pore => pore.Point)));
    }

    [Test]
    public void AHeatedFluidPressurizesATube()
    {
        static double Pressure(int cells) => Solve($$"""
            grid = { cells = [{{cells}}, {{cells}}, 1], size = [4, 4, 0.1], origin = [-2, -2, 0], periodic = ['z'] }
            material = [
                { young = 2.5, poisson = 0.25 },
                { where = 'hypot(x, y) > 2', void = true },
                { where = 'hypot(x, y) < 1', bulk = 2, shear = 0, expansion = 1e-3 }]
            load = { temperature = 10 }
            """, ranks: 1).Fluid!.MeanPressure;

        // Lamé: a unit pressure widens the bore's area by ((1 − 2ν) a² + b²) / (μ (b² − a²)). A staircase errs to first order.
        Assert.That(2 * Pressure(48) - Pressure(24), Is.EqualTo(0.03 / (1 / 2.0 + 4.5 / 3)).Within(1).Percent);
    }

    [TestCase("abs(x - 3) < 1 and y < 1.8 and z < 0.8", 24)]
    [TestCase("abs(x - 3) < 0.5 and y < 0.6 and z < 0.4 or abs(x - 1) < 0.5 and y < 1.8 and z < 0.8", 14)]
    public void GrainsThatFloatGiveWoodsModulus(string grains, int cells)
    {
        EffectiveMaterial mud = Cells.Homogenize(
            Parse($"{Box}material = [{{ bulk = 2, shear = 0 }}, {{ where = '{grains}', bulk = 9, shear = 4 }}]"));
        double share = cells / 240.0;
        Assert.That(mud.Stiffness[0, 2], Is.EqualTo(1 / (share / 9 + (1 - share) / 2)).Within(1e-8));
        Assert.That(mud.Stiffness[4, 4], Is.Zero.Within(1e-8));
    }

    [TestCase($"boundary = [{Walls}, {{ side = 'x+', pressure = 1 }}]", "loads the fluid in the cell (2, 0, 2)")]
    [TestCase($"boundary = [{Walls}, {{ side = 'x+', spring = [1, 1, 1] }}]", "loads the fluid")]
    [TestCase($"method = 'trilinear'\nboundary = [{Walls}]", "trilinear elements take no trapped fluid")]
    [TestCase("boundary = [{ side = ['x-', 'x+', 'y-', 'y+'], roller = true }, { side = 'z+', pressure = 1 }]", "3 pieces")]
    public void WhatAFluidCannotTakeIsRefusedOnEveryRank(string rest, string words) => Assert.That(
        ThreadRanks.Run(3, world => Worded.FailureOf(() => Simulation.Check(Parse(Laminate + rest), new RunContext(world)))),
        Has.All.Contain(words));

    [Test]
    public void TheProgramSolvesCasesAndSaysWhatItLeavesOut()
    {
        using var scratch = new ScratchFolder();
        string file = scratch.Write("p.toml", $$"""
            grid = { cells = [4, 4, 4], size = [4, 4, 4] }
            material = [
                { bulk = 2, shear = 1, density = 1 },
                { where = 'abs(x - 2) < 1 and abs(y - 2) < 1 and abs(z - 2) < 1', bulk = 2, shear = 0, density = 1 }]
            boundary = [{ side = 'all', pressure = 1 }]
            case = [{ name = 'one' }, { name = 'two', set = { 'boundary.0.pressure' = 2 } }]
            """);
        CommandResult Run(params string[] more) => MsmfeCommand.RunInProcess(["solve", file, "--output", scratch.Root, .. more]);
        Assert.That(Run().Succeeded().Error, Does.Contain("no bracket"));
        JsonNode pores = FolderState.Summary(scratch.Root)["cases"]!["two"]!["pores"]!;
        Assert.That((double)pores["mean_pressure"]!, Is.EqualTo(2).Within(1e-6));
        Assert.That(Run("--set", "load.gravity=[0,0,-1]").FailedWith(FailureKind.BadInput), Does.Contain("cannot have weight"));
        Assert.That(Run("--no-bracket", "--set", "material.1.shear=1e-6").Error, Does.Contain("shear = 0"));
    }

    [Test]
    public void TheProgramHomogenizesALaminate([Values("periodic", "rollers")] string conditions)
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess(
            "homogenize", scratch.Write("p.toml", Laminate), "--conditions", conditions, "--output", scratch.Root).Succeeded();
        JsonNode stiffness = FolderState.Summary(scratch.Root)["effective_stiffness"]!;
        Assert.That(stiffness[2].Reals()[2], Is.EqualTo(6 / (4 / 7.0 + 1 / 0.5 + 1 / 0.25)).Within(1e-6));
        Assert.That(stiffness[3].Reals()[3], Is.Zero.Within(1e-6));
        Assert.That(stiffness[5].Reals()[5], Is.EqualTo(2 * 4 / 6.0).Within(1e-6));
    }

    [Test]
    public void TheLibraryShowsTheFluidsStressAndWarnsOfAPoreThatDrains()
    {
        ElasticSolution solution = ElasticProblem.Parse($$"""
            grid = { cells = [3, 3, 5], size = [3, 3, 5] }
            material = [{ bulk = 2, shear = 1 }]
            boundary = [{{Walls}}, { side = 'z+', pressure = 1, where = 'x < 2' }]
            """).WithFluid(3, "abs(x - 1.5) + abs(y - 1.5) + abs(z - 1.5) < 0.5 or x > 2 and z > 4").Solve();
        double pressure = solution.Pores!.MeanPressure;
        Assert.That((solution.Pores.Count, pressure > 0), Is.EqualTo((1L, true)));
        double[] stress = solution.Read(CellField.Stress)[(6 * 13)..(6 * 14)];
        Assert.That(stress, Is.EqualTo(new[] { -pressure, -pressure, -pressure, 0, 0, 0 }));
        Assert.That(solution.Read(CellField.FluidPressure).Sum(), Is.EqualTo(pressure));
        Assert.That(solution.Warnings, Has.One.Contain("drains from one pore, starting with that of the cell (2, 0, 4)"));
    }

    private static Problem Parse(string text) => ProblemFile.Parse(text, "p.toml", ".");

    private static SolveSummary Solve(string text, int ranks) => ThreadRanks.Run(ranks, world =>
    {
        using var simulation = Simulation.Create(Parse(text), new RunContext(world));
        SolveSummary summary = simulation.Solve().Summary;
        Assert.That(summary.Convergence.Converged);
        return summary;
    })[^1];
}
