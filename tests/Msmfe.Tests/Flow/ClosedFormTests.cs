using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Tests.Flow;

/// <summary>Coupled problems with a known answer, beside Terzaghi's and Mandel's.</summary>
internal sealed class ClosedFormTests
{
    private const string Ground = """
        [grid]
        cells = [3, 2, 6]
        size = [900, 40, 600]
        origin = [0, 0, -600]
        grading = [2, 1, 0.2]
        [[material]]
        young = "if(z < -300, 9e9, 2e8)"
        poisson = 0.3
        density = 2200
        biot = "if(x < 400, 0.7, 1)"
        storage = 1e-10
        mobility = [3e-9, 1e-9, 2e-11]
        [[boundary]]
        side = ["x-", "x+", "y-", "y+", "z-"]
        roller = true
        [[boundary]]
        side = "z+"
        pore_pressure = 0
        [load]
        gravity = [0, 0, -10]
        [flow]
        steps = [0, 1e5, 1e20]
        fluid_density = 1000
        [[probe]]
        name = "deep"
        point = [500, 7, -590]

        """;

    // An eighth of a drained sphere under pressure, with 32 cells along its radius.
    [Test]
    public void CryersPeakIsWithinThreePercent()
    {
        var rock = new Poroelastic(Bulk: 40e9, Shear: 30e9, Biot: 0.6, Storage: 6.25e-12, Mobility: 1e-12);
        SolvedStep[] steps = FlowRun.Of(FormattableString.Invariant($"""
            [grid]
            cells = 33
            spacing = 0.03125
            {rock.Toml}
            [[material]]
            where = "x^2 + y^2 + z^2 > 1"
            void = true
            [[boundary]]
            side = ["x-", "y-", "z-"]
            roller = true
            [[boundary]]
            side = "surface"
            pressure = 1
            pore_pressure = 0
            [solver]
            tolerance = 1e-5
            [flow]
            end = {0.055 / rock.Consolidation}
            count = 11
            [[probe]]
            name = "centre"
            point = [0, 0, 0]
            """));
        SolvedStep peak = steps.MaxBy(step => step.ProbedPressure)!;

        TestContext.Out.WriteLine($"Peak {peak.ProbedPressure:F4} at {peak.Time * rock.Consolidation:F3}");
        Assert.That(peak.ProbedPressure, Is.EqualTo(1.160).Within(3).Percent);
        Assert.That(peak.Time * rock.Consolidation, Is.EqualTo(0.043).Within(0.005));
    }

    // A checkerboard would turn at every cell. The true pressure turns at most twice along any line.
    [TestCase("msmfe0")]
    [TestCase("msmfe1")]
    public void TheUndrainedBracketHasNoCheckerboard(string method)
    {
        const int Cells = 20;
        double[] p = FlowRun.Of($"""
            method = "{method}"
            [grid]
            cells = [{Cells}, 1, {Cells}]
            size = [1, 0.05, 1]
            periodic = "y"
            [[material]]
            young = 1e5
            poisson = 0.4
            biot = 0.93
            mobility = 1e-7
            [[boundary]]
            side = "x-"
            displacement = [0, 0, 0]
            [[boundary]]
            side = "z+"
            pressure = 1
            [flow]
            steps = [1e-3]
            """)[0].Pressure;
        int Turns(int first, int stride) => Enumerable.Range(1, Cells - 2).Select(n => first + n * stride)
            .Count(at => (p[at] - p[at - stride]) * (p[at + stride] - p[at]) < 0);
        int[] turns = [.. Enumerable.Range(0, Cells).SelectMany(line => (int[])[Turns(line, Cells), Turns(line * Cells, 1)])];

        Assert.That(turns, Is.All.AtMost(2));
        Assert.That(p.Min(), Is.LessThan(-1));
        Assert.That(p.Max(), Is.GreaterThan(1));
    }

    [TestCase("msmfe0")]
    [TestCase("msmfe1")]
    public void GroundAtRestStaysAtRest(string method)
    {
        SolvedStep[] steps = FlowRun.Of(
            Ground, $"method={method}", "load.initial_stress=['15000*z','15000*z','22000*z',0,0,0]",
            "flow.initial_pressure=-1e4*z");

        foreach (SolvedStep step in steps)
        {
            Assert.That(step.Fields[ResultField.Displacement].Max(Math.Abs), Is.LessThan(1e-12));
            Assert.That(step.Fields[ResultField.DarcyFlux].Max(Math.Abs), Is.LessThan(1e-18));
            Assert.That(step.ProbedPressure, Is.EqualTo(5.9e6).Within(1e-8).Percent);
        }

        double[] total = steps[^1].Fields[ResultField.Stress];
        double[] effective = steps[^1].Fields[ResultField.EffectiveStress];
        Assert.That(effective[2] - total[2], Is.EqualTo(0.7 * steps[^1].Pressure[0]).Within(1e-8).Percent);
    }

    [Test]
    public void UnderGravityThePressureBecomesHydrostatic() =>
        Assert.That(FlowRun.Of(Ground)[^1].ProbedPressure, Is.EqualTo(5.9e6).Within(1e-5).Percent);

    [Test]
    public void AFluxCrossesLayersInSeries()
    {
        SolvedStep last = FlowRun.Of(
            Ground + "[[boundary]]\nname = 'aquifer'\nside = 'z-'\nflux = '-1e-8*min(t, 2)'",
            "grid.grading=[2,1,1]", "material.0.mobility=if(z < -200, 1e-10, 1e-12)")[^1];

        Assert.That(last.ProbedPressure, Is.EqualTo(5.9e6 + 2e-8 * (390 / 1e-10 + 200 / 1e-12)).Within(1e-5).Percent);
        Assert.That(last.Fields[ResultField.DarcyFlux].Where((_, n) => n % 3 == 2), Is.All.EqualTo(2e-8).Within(1e-4).Percent);
        Assert.That(last.Fluid.Boundaries.Select(boundary => boundary.Name), Is.EqualTo((string[])["z+", "aquifer"]));
        Assert.That(
            last.Fluid.Boundaries.Select(boundary => boundary.Rate),
            Is.EqualTo((double[])[7.2e-4, -7.2e-4]).Within(1e-4).Percent);
    }

    // Free of stress, a sealed body has c₀ p + α (α p I:A I + 3·expansion·T) = q t, whatever its anisotropy.
    [TestCase("msmfe0", 0.2)]
    [TestCase("msmfe1", 0.2)]
    [TestCase("msmfe0", 0.49999)]
    public void AFreeCrystalSwellsUnderASourceAndHeat(string method, double poisson)
    {
        SolvedStep[] steps = FlowRun.Of(FormattableString.Invariant($$"""
            method = "{{method}}"
            [grid]
            cells = [3, 4, 2]
            size = [1, 5, 0.2]
            grading = [3, 1, 1]
            [[material]]
            young = [4, 4, 3]
            poisson = [{{poisson}}, {{poisson}}, {{poisson}}]
            shear = [1, 2, 1.5]
            orientation = { euler = [0.3, 0.9, 1.4] }
            expansion = 0.01
            biot = 0.6
            storage = 0.05
            mobility = 1e-3
            [load]
            temperature = "t^2"
            [flow]
            steps = [0.5, 2]
            source = 0.1
            """));
        double compliance = (2 - 6 * poisson) / 4 + 1.0 / 3;

        foreach (SolvedStep step in steps)
        {
            double pressure = (0.1 * step.Time - 0.6 * 0.03 * step.Time * step.Time) / (0.05 + 0.36 * compliance);
            Assert.That(step.Pressure, Is.All.EqualTo(pressure).Within(1e-4).Percent);
            Assert.That(step.Fluid.Stored, Is.EqualTo(0.1 * step.Time).Within(1e-5).Percent);
            Assert.That(step.Fluid.Supplied, Is.EqualTo(0.1 * step.Time).Within(1e-10).Percent);
        }
    }

    // However little the pores store, they alone must take up the volume.
    [TestCase(1e-1)]
    [TestCase(1e-7)]
    public void ASqueezedPeriodicCellHasThePressureThatItsStorageGives(double storage)
    {
        SolvedStep step = FlowRun.Of(FormattableString.Invariant($$"""
            [grid]
            cells = [6, 5, 4]
            size = [1, 2, 3]
            periodic = ["x", "y", "z"]
            [[material]]
            young = "2 + sin(6*x)*cos(3*y)"
            poisson = 0.3
            biot = 0.5
            storage = {{storage}}
            mobility = 1
            [load]
            mean_strain = { xx = -1e-3, yz = 1e-3 }
            [flow]
            steps = [0.01]
            """))[0];

        Assert.That(step.Fluid.MeanPressure, Is.EqualTo(0.5e-3 / storage).Within(1e-4).Percent);
        Assert.That(step.Summary.Convergence.Iterations, Is.AtMost(40));
    }

    // The pressure's forces cancel in every cell, so there is no load to compare the residual with.
    [TestCase(0.3)]
    [TestCase(0.49999)]
    public void ARigidTankFillsUniformly(double poisson)
    {
        SolvedStep last = FlowRun.Of(FormattableString.Invariant($"""
            [grid]
            cells = [5, 4, 6]
            size = [5, 2, 3]
            [[material]]
            young = 1e4
            poisson = {poisson}
            mobility = 1e-3
            storage = 1e-5
            [[boundary]]
            side = "all"
            roller = true
            [flow]
            steps = [1, 3]
            source = 2e-4
            """))[^1];

        Assert.That(last.Pressure, Is.All.EqualTo(60).Within(1e-5).Percent);
        Assert.That(last.Fields[ResultField.Displacement].Max(Math.Abs), Is.LessThan(1e-10));
    }

    [Test]
    public void AfterAPulseAllComesToRest()
    {
        SolvedStep[] steps = FlowRun.Of("""
            [grid]
            cells = [2, 2, 4]
            size = 1
            [[material]]
            young = 1
            poisson = 0.3
            mobility = 1e8
            [[boundary]]
            side = "z-"
            displacement = [0, 0, 0]
            [[boundary]]
            side = "z+"
            pressure = "exp(-2*t^2)"
            pore_pressure = 0
            [flow]
            end = 25
            count = 25
            """);

        Assert.That(steps[0].Summary.StrainEnergy, Is.Positive);
        Assert.That(steps.Select(step => step.Fluid.Error), Is.All.LessThan(1e-3));
        Assert.That(steps[^1].Pressure.Concat(steps[^1].Fields[ResultField.Displacement]), Is.All.Zero);
    }

    // No volume changes, so there is nothing to compare the fluid's balance with.
    [Test]
    public void SimpleShearMakesNoPressure()
    {
        SolvedStep step = FlowRun.Of("""
            [grid]
            cells = [4, 3, 5]
            size = [1, 2, 3]
            periodic = ["x", "y"]
            [[material]]
            bulk = 5
            shear = 2
            mobility = 1
            [[boundary]]
            side = "z-"
            displacement = [0, 0, 0]
            [[boundary]]
            side = "z+"
            traction = [1, 0, 0]
            [flow]
            steps = [0]
            """)[0];

        Assert.That(step.Pressure.Max(Math.Abs), Is.LessThan(1e-8));
        Assert.That(step.Summary.Sides[(int)Side.ZPlus].MeanDisplacement.X, Is.EqualTo(1.5).Within(1e-7));
        Assert.That(step.Summary.Convergence.AtRoundingLevel, Is.False);
    }
}
