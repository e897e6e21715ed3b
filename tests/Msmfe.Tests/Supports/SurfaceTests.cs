using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Advice;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Supports;

/// <summary>Supports and loads on the real surface, against closed forms.</summary>
internal sealed class SurfaceTests
{
    // A column of 3 × 2 graded cells, 1.5 × 0.8 in section and 6 high, in a box with voids above, below and beside it.
    private const string Column = """
        [grid]
        x = [-1, 0, 0.3, 0.8, 1.5, 2]
        y = [0, 0.3, 0.8]
        z = [-2, -1, 0, 0.5, 1.5, 2.5, 4, 5, 6, 6.5, 7, 9]
        [solver]
        tolerance = 1e-12
        [[material]]
        void = true
        [[material]]
        where = "x > 0 and x < 1.5 and z > 0 and z < 6"

        """;

    private const string Steel = "young = 200\npoisson = 0.3\n";
    private const string Wood =
        "stiffness = [[90,20,0,0,0,0], [20,70,0,0,0,0], [0,0,200,0,0,0], [0,0,0,30,0,0], [0,0,0,0,9,0], [0,0,0,0,0,8]]\n";

    private const string Pushed = "[[boundary]]\nname = 'top'\nside = 'z+'\ndepth = inf\nforce = [0, 0, -6]\n";
    private const string OnSprings = "[[boundary]]\nname = 'ground'\nside = 'z-'\ndepth = 2\nspring = [0, 0, 40]\n";

    // The top moves by σ/k + σ L/E.
    [TestCase(Steel, "msmfe0", 1)]
    [TestCase(Steel, "msmfe0", 3)]
    [TestCase(Steel, "msmfe0", 8)]
    [TestCase(Steel, "msmfe1", 2)]
    [TestCase(Steel, "msmfe1-scaled", 1)]
    [TestCase("young = 200\npoisson = 0.49999\n", "msmfe0", 2)]
    [TestCase("young = 200\npoisson = 0.49999\n", "msmfe1", 1)]
    [TestCase(Wood, "msmfe0", 2)]
    public void AColumnOnSpringsIsExact(string material, string method, int ranks)
    {
        SolveSummary summary = Solve($"method = '{method}'\n{Column}{material}{Pushed}{OnSprings}", ranks);
        (BoundaryResult top, BoundaryResult ground) = (summary.Boundaries[0], summary.Boundaries[1]);
        const double Stress = -6 / 1.2, Sinking = Stress / 40, Shortening = Stress * 6 / 200;
        Assert.That(top.MeanDisplacement.Z, Is.EqualTo(Sinking + Shortening).Within(1e-9));
        Assert.That(ground.MeanDisplacement.Z, Is.EqualTo(Sinking).Within(1e-9));
        Assert.That((ground.Force - new Vec3(0, 0, 6)).Length + ground.Moment.Length, Is.LessThan(1e-8));
        Assert.That((top.Centre - new Vec3(0.75, 0.4, 6)).Length + Math.Abs(top.Area - 1.2), Is.LessThan(1e-12));
        Assert.That(top.Stiffness, Is.EqualTo(-6 / (Sinking + Shortening)).Within(1e-7));
        Assert.That(ground.Stiffness, Is.Null);
        Assert.That(summary.StrainEnergy, Is.EqualTo(-3 * Shortening).Within(1e-9), "the ground's energy is not the body's");
    }

    // A stiff block that is pushed sideways slides by F/(kA), and turns by M/(kI).
    [TestCase(1e-2)]
    [TestCase(1e-1)]
    public void AStiffBlockRocksOnItsSprings(double k)
    {
        SolveSummary summary = Solve(FormattableString.Invariant($"""
            {Column}young = 2e6
            poisson = 0.3
            [[boundary]]
            side = 'z+'
            depth = 3
            force = [1e-3, 0, 0]
            [[boundary]]
            side = 'surface'
            where = 'normal_z < 0'
            spring = [{3 * k}, {k}, {k}]
            """), 2);
        double slide = 1e-3 / (3 * k * 1.2), turn = 6e-3 / (k * 0.8 * Math.Pow(1.5, 3) / 12);
        Assert.That(summary.Boundaries[1].MeanDisplacement.X, Is.EqualTo(slide).Within(1e-4).Percent);
        Assert.That(summary.Boundaries[0].MeanDisplacement.X, Is.EqualTo(slide + 6 * turn).Within(0.01).Percent);
        Assert.That(summary.Boundaries[1].Moment.Y, Is.EqualTo(-6e-3).Within(1e-4).Percent);
    }

    // Hetényi: a long beam under a force at its free end sinks there by 2Pβ/k, with β⁴ = k/(4EI).
    [TestCase(1, 0.0)]
    [TestCase(3, 0.0)]
    [TestCase(3, 1e-9)]
    public void ABeamOnAFoundationMeetsHetenyi(int layers, double tangential)
    {
        SolveSummary summary = Solve(FormattableString.Invariant($$"""
            grid = { cells = [240, 1, {{layers}}], size = [120, 1, 1] }
            material = [{ young = 1e4, poisson = 0 }]
            [[boundary]]
            side = 'x-'
            force = [0, 0, -1]
            [[boundary]]
            side = 'z-'
            spring = [{{tangential}}, 0, 0.1]
            [[boundary]]
            side = 'x+'
            displacement = [0, 0, 0]
            """), 1);
        double beta = Math.Pow(0.1 / (4 * 1e4 / 12), 0.25);
        Assert.That(summary.Boundaries[0].MeanDisplacement.Z, Is.EqualTo(-2 * beta / 0.1).Within(1).Percent);
    }

    // A quarter of a pipe in plane strain, with radii 40 and 80 cells.
    [TestCase(1)]
    [TestCase(3)]
    public void APipeUnderInnerPressureMeetsLame(int ranks)
    {
        SolveSummary summary = Solve("""
            grid = { cells = [82, 82, 1], size = [2.05, 2.05, 0.025] }
            material = [{ young = 100, poisson = 0.3 }, { where = 'hypot(x, y) < 1 or hypot(x, y) > 2', void = true }]
            boundary = [
              { side = ['x-', 'y-', 'z-', 'z+'], roller = true },
              { name = 'bore', side = 'surface', outside = 'hypot(x, y) < 1', pressure = 1 }]
            probe = [{ name = 'in', point = [1, 0, 0] }, { name = 'wall', point = [1.06066, 1.06066, 0] }]
            """, ranks);
        static double Radial(double r) => 1.3 / (100 * 3) * (0.4 * r + 4 / r);
        Assert.That(summary.Probes[0].Displacement.X, Is.EqualTo(Radial(1)).Within(3).Percent);
        Assert.That(summary.Probes[1].Displacement.Length, Is.EqualTo(Radial(1.5)).Within(3).Percent);
        double hoop = summary.Probes[1].Stress[0] - summary.Probes[1].Stress[3];
        Assert.That(hoop, Is.EqualTo((1 + 4 / 2.25) / 3).Within(3).Percent);
        Assert.That((summary.Boundaries[1].Force - new Vec3(0.025, 0.025, 0)).Length, Is.LessThan(1e-12));
    }

    // Two posts of different heights and moduli under one platen.
    [Test]
    public void EachMaterialGetsItsShareOfAPlaten([Values(1, 2, 6)] int ranks)
    {
        SolveSummary summary = Solve("""
            grid = { cells = [3, 1, 20], size = [3, 1, 10] }
            solver = { tolerance = 1e-12 }
            material = [
              { void = true }, { where = 'x < 1 and z < 8', young = 4, poisson = 0 },
              { where = 'x > 2 and z < 3', young = 9, poisson = 0 }]
            boundary = [
              { side = 'z-', displacement = [0, 0, 0] }, { name = 'platen', side = 'z+', depth = 7, displacement_z = -0.1 }]
            """, ranks);
        BoundaryResult platen = summary.Boundaries[1];
        Assert.That(platen.ForceByMaterial.Select(force => force.Z), Is.EqualTo(new[] { 0, -0.05, -0.3 }).Within(1e-10));
        Assert.That(platen.Stiffness, Is.EqualTo(3.5).Within(1e-9));
        Assert.That((platen.Moment - new Vec3(0, 0.25, 0)).Length, Is.LessThan(1e-10));
    }

    [Test]
    public void OnlyTheFirstFaceOfAColumnIsSeen([Values(1, 4)] int ranks)
    {
        SolveSummary summary = Solve("""
            grid = { cells = [2, 1, 24], size = [2, 1, 24] }
            material = [{ young = 1, poisson = 0 }, { where = 'z > 20 or (x > 1 and z > 3 and z < 17)', void = true }]
            boundary = [{ side = 'z-', displacement = [0, 0, 0] }, { side = 'z+', depth = inf, pressure = 1e-3 }]
            """, ranks);
        Assert.That((summary.Boundaries[1].Area, summary.Boundaries[1].Centre), Is.EqualTo((2.0, new Vec3(1, 0.5, 20))));
    }

    // With the same pressure outside and in the pore, the solid shrinks evenly. The pore is an eighth of the box.
    [Test]
    public void APressedPoreIsLeftOutOfTheMeanStress()
    {
        const string Cell = """
            grid = { cells = [4, 6, 4], size = [1.2, 2, 0.4], periodic = ['x', 'y', 'z'] }
            material = [{ bulk = 10, shear = 4 }, { void = true, where = 'x < 0.6 and y > 1 and abs(z - 0.2) < 0.1' }]
            boundary = [{ side = 'surface', pressure = 3 }]
            load = { mean_stress = { xx = '-3 + 3 / 8', yy = '-3 + 3 / 8', zz = '-3 + 3 / 8' } }
            """;
        Assert.That(Solve(Cell, 2).MeanStrain.Take(3), Is.All.EqualTo(-0.1).Within(1e-7));
        Assert.That(Said.Of(Cell).Single(), Does.Contain("counts the voids as free of stress"));
    }

    [TestCase("side = 'z-'\ndepth = 1\nroller = true", "ends at z = 0, short of z-")]
    [TestCase("side = 'surface'\nwhere = 'x > 9'\npressure = 1", "selects no face")]
    [TestCase("side = 'z+'\ndepth = inf\ndisplacement_z = 0", "along z, so its force could not act")]
    [TestCase("side = 'z-'\ndepth = 2\nspring = [1, 1, -4]", "cannot be negative")]
    [TestCase("side = 'z-'\ndepth = 2\nspring = [5, 5, 0]", "free to move along z")]
    [TestCase("side = 'z-'\nforce = [0, 0, 'x']", "cannot vary")]
    [TestCase("side = 'surface'\nforce = [0, 0, 'normal_z']", "cannot vary")]
    [TestCase("side = 'surface'\ndepth = 1\nroller = true", "measured from a side")]
    [TestCase("side = 'z-'\noutside = 'x > 1'\nroller = true", "needs side = \"surface\"")]
    [TestCase("side = 'z-'\ndepth = -1\nroller = true", "from 0 up")]
    [TestCase("side = 'y-'\nname = 'top'\nroller = true", "another boundary has this name")]
    public void ABadEntryIsRefused(string entry, string cause) =>
        Assert.That(Worded.FailureOf(() => Solve($"{Column}{Steel}{Pushed}[[boundary]]\n{entry}", 2)), Does.Contain(cause));

    // The stencils and the coarse levels must see springs too.
    [TestCase("1e-4", 14)]
    [TestCase("20", 14)]
    [TestCase("'1 + 30 * x * y'", 14)]
    public void ABlockOnSpringsConvergesAsFastAsAClampedOne(string k, int most)
    {
        SolveSummary summary = Solve($$"""
            grid = { cells = 24, size = 1 }
            material = [{ young = 1, poisson = 0.3 }]
            boundary = [{ side = 'z-', spring = [{{k}}, {{k}}, {{k}}] }]
            load = { body_force = [0.3, 0, -1] }
            """, 1);
        Assert.That((summary.Boundaries[0].Force - new Vec3(-0.3, 0, 1)).Length, Is.LessThan(1e-6));
        Assert.That(summary.Convergence.Iterations, Is.AtMost(most));
    }

    private static SolveSummary Solve(string toml, int ranks)
    {
        SolveSummary summary = Cubes.Solve(ProblemFile.Parse(toml, "test", "."), ranks);
        Assert.That(summary.Convergence.Converged);
        return summary;
    }
}
