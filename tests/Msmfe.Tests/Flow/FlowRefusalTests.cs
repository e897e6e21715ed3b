using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow;
using Msmfe.Flow.Steps;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;

namespace Msmfe.Tests.Flow;

/// <summary>Coupled models that have no answer, and their nearest neighbours that have one.</summary>
internal sealed class FlowRefusalTests
{
    private const string Box = """
        [grid]
        cells = [4, 3, 5]
        size = [4, 3, 5]
        [[material]]
        young = 10
        poisson = 0.3
        mobility = 1
        [[boundary]]
        side = "all"
        roller = true
        [flow]
        steps = [1, 2]
        source = 1

        """;

    private const string Drain = "[[boundary]]\nside = 'z+'\npore_pressure = 0\n";
    private const string Steel = "[[material]]\nwhere = 'z < 2'\nyoung = 1000\npoisson = 0.3\nbiot = 0\nmobility = 0\n";
    private const string Gap = "[[material]]\nwhere = '2 < z < 3'\nvoid = true\n";

    [TestCase("", "", "has no storage, and it is sealed")]
    [TestCase(Drain, "flow.steps=[0,1]", "no fluid can leave in a step to t = 0")]
    [TestCase(Drain + Gap + "[[boundary]]\nside = 'surface'\nroller = true", "", "the cell (0, 0, 0)")]
    [TestCase("", "material.0.storage=x-1", "p.toml:4: storage is -0.5 in the cell (0, 0, 0)")]
    [TestCase("", "material.0.mobility=-2", "mobility")]
    [TestCase("", "material.0.biot=0", "neither a storage nor a Biot coefficient, and they are sealed")]
    [TestCase(Drain, "material.0.biot=0 flow.steps=[0,1]", "nothing flows in a step to t = 0")]
    [TestCase(Steel, "", "can neither store fluid nor pass it on")]
    [TestCase(Drain + "where = 'x > 9'", "", "p.toml:14: this [[boundary]] gives the fluid's pressure or flux on no face")]
    [TestCase(Drain + Drain, "", "p.toml:14: this [[boundary]] gives the fluid's pressure or flux on no face")]
    [TestCase(Drain, "method=trilinear", "trilinear elements cannot be coupled")]
    [TestCase("[[material]]\nwhere = '2 < z < 3'\nbulk = 2\nshear = 0\n", "", "no trapped fluid")]
    [TestCase(Drain + Gap, "boundary.0={side='z-',displacement=[0,0,0]} load.body_force=[0,0,'t<1.5']", "is loaded at t = 1,")]
    [TestCase(Drain, "boundary.0={side='z-',pressure='t<1.5'}", "p.toml: at t = 1: ")]
    public void IsRefusedAlikeOnAllRanks(string more, string overrides, string words)
    {
        Problem problem = ProblemText.Parse(Box + more, overrides.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string[] messages = ThreadRanks.Run(
            3, world => Assert.Throws<MsmfeException>(() => CoupledSimulation.Check(problem, new RunContext(world)))!.InWords());

        Assert.That(messages.Distinct().Single(), Does.Contain(words));
    }

    [TestCase(Drain, "flow.source=1")]
    [TestCase("", "material.0.storage=if(x<1,1e-6,0)")]
    [TestCase("", "material.0.biot=if(x<1,0.5,1)")]
    [TestCase("[[boundary]]\nside = 'z+'\nspring = [0, 0, 1e3]", "flow.source=1")]
    public void WhatDeterminesThePressureIsEnough(string more, string change)
    {
        FluidBalance fluid = FlowRun.Of(Box + more, change)[^1].Fluid;
        Assert.That(fluid.Stored + fluid.Drained, Is.EqualTo(fluid.Supplied).Within(1e-4).Percent);
    }

    // The soil can swell only as far as the base yields, which the fixed-stress preconditioner does not foresee.
    [TestCase(1e3)]
    [TestCase(1e8)]
    public void SealedSoilOnAStiffDryBaseHasThePressureThatSqueezesTheBase(double young)
    {
        SolvedStep last = FlowRun.Of(
            Box + Steel + "[[probe]]\nname = 'between'\npoint = [1, 1, 2]",
            "flow.source=z>2", FormattableString.Invariant($"material.1.young={young}"))[^1];
        double confinedPerYoung = 0.7 / (1.3 * 0.4);

        Assert.That(last.Fluid.GreatestPressure, Is.EqualTo(2 * confinedPerYoung * (1.5 * young + 10)).Within(1e-2).Percent);
        Assert.That(last.ProbedPressure, Is.EqualTo(last.Fluid.GreatestPressure).Within(1e-2).Percent);
        Assert.That(last.Fluid.LeastPressure, Is.EqualTo(last.Fluid.GreatestPressure).Within(1e-2).Percent);
        Assert.That(last.Pressure[0], Is.Zero);
    }

    [Test]
    public void ADrainOnTightCellsIsWarnedOf() => Assert.That(
        Warnings(Box + Drain, "material.0.mobility=z<4", "material.0.storage=1").Single(), Does.Contain("has no effect"));

    // Rounding decides whether the solve ends with a warning or breaks down.
    [TestCase("1e14")]
    [TestCase("1e16")]
    public void FlowsThatRoundingSwampsAreToldOfOnce(string mobility)
    {
        string said;
        try
        {
            said = Warnings(Box + Drain, $"material.0.mobility=if(1 < z < 3, {mobility}, 1)").Single();
        }
        catch (MsmfeException failure)
        {
            said = failure.InWords();
        }

        Assert.That(said, Does.Contain("lower the greatest mobility"));
    }

    // It is nearly free of stress, so the springs hold much of what energy there is.
    [Test]
    public void AThickBlockThatSwellsIsNoThinPlate() => Assert.That(
        Warnings(Box + Drain, "boundary.0={side='z-',traction=[0,0,0]}", "grid.cells=[3,3,3]"), Is.Empty);

    [Test]
    public void APressureOnAllOfASphereIsNotOnItsTip() => Assert.That(
        Warnings(
            Box + "[[material]]\nwhere = 'x^2 + y^2 + z^2 > 0.93'\nvoid = true\n"
                + "[[boundary]]\nside = ['surface', 'x+', 'y+', 'z+']\npressure = 1\npore_pressure = 0",
            "grid.cells=12", "grid.size=1", "flow.steps=[1]"),
        Is.Empty);

    [Test]
    public void AStepThatDoesNotConvergeLeavesTheStateAlone()
    {
        Problem problem = ProblemText.Parse(Box + Drain, "solver.max_iterations=3");
        using var simulation = CoupledSimulation.Create(problem, new RunContext(new SingleRank()));
        double[] row = new double[4];

        Assert.That(simulation.Advance().Solution.Summary.Convergence.Converged, Is.False);
        simulation.State.ReadRow(1, 1, row);
        Assert.That(row.Concat(simulation.Totals).Append(simulation.StepsDone), Is.All.Zero);
    }

    private static List<string> Warnings(string text, params string[] overrides)
    {
        var verdict = new Verdict();
        Problem problem = ProblemText.Parse(text, overrides);
        using var simulation = CoupledSimulation.Create(problem, new RunContext(new SingleRank()) { Observer = verdict });
        StepResult[] steps = [.. problem.Flow!.Times.Select(_ => simulation.Advance())];
        Assert.That(steps.Select(step => step.Solution.Summary.Convergence.Converged), Is.All.True);
        return verdict.Warnings;
    }
}
