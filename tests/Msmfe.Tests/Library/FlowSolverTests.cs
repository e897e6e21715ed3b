using Msmfe.IO.Checkpoints;
using Msmfe.Library;
using Msmfe.Tests.Flow;
using Msmfe.Tests.Support;
using CellField = Msmfe.Library.CellField;

namespace Msmfe.Tests.Library;

internal sealed class FlowSolverTests
{
    private const string Toml = """
        [grid]
        cells = [6, 3, 4]
        size = [3, 2, 5]
        [[material]]
        young = 10
        poisson = 0.3
        mobility = ["1 + floor(2 * x)", 2, 0.3]
        storage = 0.01
        biot = 0.8
        [[material]]
        where = "x > 2 and z > 3"
        void = true
        [[boundary]]
        side = "z-"
        displacement = ["0.01 * t", 0, 0]
        [[boundary]]
        side = "z+"
        traction = [0, 0, "-1 - t"]
        pore_pressure = "0.1 * t"
        [[boundary]]
        side = "x-"
        where = "z < 2.5"
        flux = "-0.02 * t"
        [load]
        body_force = [0, "0.1 * t", 0]
        [flow]
        steps = [0, 0.5, 2]
        source = "0.01 * t"
        [[probe]]
        name = "first"
        point = [0.25, "1/3", 0.625]
        """;

    private static ElasticProblem Rock(Func<int, double>? mobility = null) => ElasticProblem.Box((6, 3, 4), (3, 2, 5))
        .WithSteps([0, 0.5, 2]).WithField("k", (i, _, _) => mobility?.Invoke(i) ?? 1 + i)
        .WithPorousMaterial(10, 0.3, ("k", 2, 0.3), storage: 0.01, biot: 0.8).WithVoid("x > 2 and z > 3")
        .WithDisplacement(BoxSide.ZMinus, "0.01 * t", 0, 0).WithTraction(BoxSide.ZPlus, 0, 0, "-1 - t")
        .WithDrainage(BoxSide.ZPlus, "0.1 * t").WithFlux(BoxSide.XMinus, "-0.02 * t", "z < 2.5")
        .WithBodyForce(0, "0.1 * t", 0).WithSource("0.01 * t");

    [Test]
    public void AProblemInCodeGivesWhatItsFileGives()
    {
        SolvedStep expected = FlowRun.Of(Toml)[^1];
        FlowStep step = Last(Rock());

        Assert.That(FlowRun.Misfit(step.Solution.Read(CellField.PorePressure), expected.Pressure), Is.LessThan(1e-9));
        Assert.That(
            FlowRun.Misfit(step.Solution.Read(CellField.DarcyFlux), expected.Fields[Elasticity.Results.ResultField.DarcyFlux]),
            Is.LessThan(1e-9));
        Assert.That(
            new[] { step.Time, step.MinPressure, step.MeanPressure, step.MaxPressure },
            Is.EqualTo([2, expected.Fluid.LeastPressure, expected.Fluid.MeanPressure, expected.Fluid.GreatestPressure])
                .Within(1e-9));

        // The flux acts on an area of 5, and the source in a volume of 25. Backward Euler sums t over the steps to 3.25.
        Assert.That(step.Outflows.Keys, Is.EquivalentTo(["z+", "x-"]));
        Assert.That(step.Outflows["x-"].Rate, Is.EqualTo(-0.2).Within(1e-12));
        Assert.That(step.Outflows["x-"].Volume, Is.EqualTo(-0.325).Within(1e-12));
        Assert.That(step.Supplied, Is.EqualTo(0.8125).Within(1e-12));
        Assert.That(step.Stored + step.Drained, Is.EqualTo(step.Supplied).Within(1e-6));
        Assert.That(step.BalanceError, Is.LessThan(1e-6));
    }

    [Test]
    public void AProbeHasItsCellsPressureAndOnlyWithFlow()
    {
        ElasticSolution wet = Last(ElasticProblem.Parse(Toml)).Solution;
        Assert.That(wet.ProbePorePressure("first"), Is.EqualTo(wet.Read(CellField.PorePressure)[0]).Within(1e-9));

        ElasticSolution dry = ElasticProblem
            .Parse("grid = { cells = [2, 2, 2], size = [1, 1, 1] }\nmaterial = [{ young = 1, poisson = 0 }]\n"
                + "probe = [{ name = 'a', point = [0, 0, 0] }]")
            .WithDisplacement(BoxSide.ZMinus, 0, 0, 0).WithBodyForce(0, 0, 1).Solve();
        Assert.That(() => dry.ProbePorePressure("a"), Throws.InvalidOperationException);
        Assert.That(dry.Read(CellField.DarcyFlux), Has.Length.EqualTo(24).And.All.Zero);
    }

    [TestCase(3, 1)]
    [TestCase(1, 5)]
    public void AStateIsResumedOnOtherRanksWithFurtherSteps(int saving, int resuming)
    {
        using var scratch = new ScratchFolder();
        string folder = scratch.PathOf("new/run");
        ThreadRanks.Run(saving, world =>
        {
            // The state is that of the array's values at the set-up.
            double shift = 1;
            using FlowSolver solver = Rock(i => shift + i).WithSteps([0, 0.5]).SetUpFlow(new Ranks(world));
            shift = 7;
            Assert.That(solver.Resume(folder), Is.False);
            solver.Save(folder);
            solver.Step();
            solver.Step();
            solver.Save(folder);
            Assert.That(solver.Resume(folder));
            Assert.That(() => solver.Step(), Throws.InvalidOperationException);
            return true;
        });

        FlowStep[] resumed = ThreadRanks.Run(resuming, world =>
        {
            using FlowSolver solver = Rock().WithTolerance(1e-9).SetUpFlow(new Ranks(world));
            Assert.That(solver.Resume(folder));
            Assert.That(solver.StepsDone, Is.EqualTo(2));
            return solver.Step();
        });
        AssertIsTheLastStep(resumed[^1]);
        Assert.That(resumed[^1].Solution.Warnings, Has.One.Contain("steps up to t = 0.5 are not solved again"));
    }

    [Test]
    public void ACancelledStepCanBeTakenAgain() => AssertIsTheLastStep(ThreadRanks.Run(3, world =>
    {
        using FlowSolver solver = Rock().SetUpFlow(new Ranks(world));
        using var source = new CancellationTokenSource();
        void CancelOnOneRank(SolveProgress progress)
        {
            if (world.Rank == 1 && progress.Iteration == 3)
            {
                source.Cancel();
            }
        }

        solver.Step();
        Assert.Throws<OperationCanceledException>(() => solver.Step(CancelOnOneRank, source.Token));
        Assert.Throws<OperationCanceledException>(() => solver.Step(cancellation: source.Token));
        Assert.That(solver.StepsDone, Is.EqualTo(1));
        solver.Step();
        return solver.Step();
    })[0]);

    [Test]
    public void AFailedStepIsNamedAndLeavesAStateToGoOnFrom()
    {
        using var scratch = new ScratchFolder();
        using (FlowSolver hurried = Rock().WithTolerance(1e-8, maxIterations: 2).SetUpFlow())
        {
            SolverException failure = Assert.Throws<SolverException>(() => hurried.Step())!;
            Assert.That(failure.Message, Does.StartWith("in step 0 of 2, t = 0: no convergence").And.Contain("WithTolerance"));
            Assert.That(failure.ExitCode, Is.EqualTo(3));
            hurried.Save(scratch.Root);
        }

        using FlowSolver patient = Rock().SetUpFlow();
        Assert.That(patient.Resume(scratch.Root));
        AssertIsTheLastStep(patient.Times.Select(_ => patient.Step()).ToArray()[^1]);

        using FlowSolver late = Rock().WithSource("sqrt(1 - t)").SetUpFlow();
        late.Step();
        late.Step();
        Assert.That(FailureOf(() => late.Step()), Does.StartWith("in step 2 of 2, t = 2: the source"));
        Assert.That(late.StepsDone, Is.EqualTo(2));
    }

    [Test]
    public void AStateThatDoesNotFitIsRefusedAndChangesNothing()
    {
        using var scratch = new ScratchFolder();
        using FlowSolver solver = Rock().SetUpFlow();
        solver.Step();
        solver.Step();
        solver.Save(scratch.Root);
        string Refusal(ElasticProblem other)
        {
            using FlowSolver resuming = other.SetUpFlow();
            return FailureOf(() => resuming.Resume(scratch.Root));
        }

        Assert.That(Refusal(Rock(i => 2 + i)), Does.Contain("differs in the data").And.EndWith("Delete it to start afresh."));
        Assert.That(Refusal(Rock().WithSource(0)), Does.Contain("differs in the loads"));
        Assert.That(Refusal(Rock().WithSteps([0, 0.6, 2])), Does.Contain("ended at t = 0.5 and now ends at 0.6"));
        Assert.That(Refusal(Rock().WithSteps([0])), Does.Contain("after the problem's last step"));

        string piece = Directory.GetFiles(scratch.PathOf(FlowState.FolderName), "*.values").Single();
        byte[] bytes = File.ReadAllBytes(piece);
        bytes[^9] ^= 1;
        File.WriteAllBytes(piece, bytes);
        using FlowSolver behind = Rock().SetUpFlow();
        Assert.That(FailureOf(() => behind.Resume(scratch.Root)), Does.Contain("is damaged"));
        Assert.That(behind.Step().Stored, Is.Zero.Within(1e-6));

        Assert.That(FailureOf(() => solver.Save(piece)), Does.StartWith("cannot write to"));
    }

    [Test]
    public void TheProgramsCheckpointIsNotTakenForTheLibrarys()
    {
        using var scratch = new ScratchFolder();
        using FlowSolver solver = Rock().SetUpFlow();
        Directory.CreateDirectory(scratch.PathOf(CheckpointFolder.FolderName));
        string index = scratch.Write($"{CheckpointFolder.FolderName}/index", "the program's");

        Assert.That(FailureOf(() => solver.Resume(scratch.Root)), Does.Contain("is the msmfe program's"));
        solver.Save(scratch.Root);
        Assert.That(File.ReadAllText(index), Is.EqualTo("the program's"));
    }

    [Test]
    public void WhatAFileMayNotSayIsRefused()
    {
        const string Cell = "grid = { cells = [2, 2, 2], size = [1, 1, 1], periodic = ['x', 'y', 'z'] }\n"
            + "material = [{ young = 1, poisson = 0, density = 1 }]\n";
        ElasticProblem dry =
            ElasticProblem.Box((2, 2, 2), (1, 1, 1)).WithMaterial(1, 0).WithDisplacement(BoxSide.ZMinus, 0, 0, 0);
        using ElasticSolver elastic = dry.SetUp();
        (Action Call, string Words)[] refusals =
        [
            (() => Rock().Solve(), "Call SetUpFlow"),
            (() => ElasticProblem.Parse(Toml).SetUp(), "problem:26: this problem has a flowing fluid"),
            (() => elastic.Solve(dry.WithSteps([1])), "Call SetUpFlow"),
            (() => elastic.SolveWithBracket(dry.WithSteps([1])), "Call SetUpFlow"),
            (() => dry.SetUpFlow(), "Give them with WithSteps"),
            (() => dry.WithSteps([]), "one or more times"),
            (() => dry.WithSteps([1, 1]), "must increase"),
            (() => dry.WithSteps([-1, 1]), "from 0 up"),
            (() => dry.WithSteps([1, double.NaN]), "finite"),
            (() => dry.WithSource(1), "Call WithSteps first"),
            (() => dry.WithFlux(BoxSide.ZPlus, 1), "Call WithSteps first"),
            (() => dry.WithBodyForce("t", 0, 0), "only after WithSteps"),
            (() => dry.WithPorePressure(1).WithSteps([1]), "solves for its pore pressure"),
            (() => Rock().WithPorePressure(1), "solves for its pore pressure"),
            (() => Rock().WithPorousMaterial(1, 0, (1, 1, "t")), "material 2: mobility: the time t"),
            (() => Rock().WithMaterial("1 + t", 0), "material 2: young: the time t"),
            (() => Rock().WithDrainage(BoxSide.YPlus, 0, "t > 1"), "where: the time t"),
            (() => Rock().WithPorousMaterial(1, 0, (1, 1, 1), storage: -1).SetUpFlow(), "cannot be negative"),
            (() => Rock().WithMethod(MixedMethod.Trilinear).SetUpFlow(), "WithMethod(MixedMethod.Msmfe0)"),
            (() => dry.WithSteps([1]).SetUpFlow(), "Add it with WithPorousMaterial"),
            (() => ElasticProblem.Parse(Cell).WithSteps([1]).WithDrainage(BoxSide.XPlus, 0), "a periodic side"),
            (() => ElasticProblem.Parse(Cell + "load.mean_stress = { xx = 1 }").WithSteps([1]), "mean_stress"),
            (() => ElasticProblem.Parse(Cell + "exact.displacement = [0, 0, 0]").WithSteps([1]), "[exact]"),
            (() => ElasticProblem.Parse(Cell + "case = [{ name = 'a', set = {} }]").WithSteps([1]), "Take one with Case"),
            (() => ElasticProblem.Parse(Cell + "load.gravity = [0, 0, 1]").WithPorousMaterial(1, 0, (1, 1, 1)), "no density"),
        ];

        Assert.Multiple(() => Array.ForEach(refusals, one => Assert.That(FailureOf(one.Call), Does.Contain(one.Words))));
        Assert.That(
            () => ElasticProblem.Parse(Cell + "case = [{ name = 'a', set = {} }]").Case("a").WithSteps([1]), Throws.Nothing);
    }

    private static FlowStep Last(ElasticProblem problem)
    {
        using FlowSolver solver = problem.SetUpFlow();
        return solver.Times.Select(_ => solver.Step()).ToArray()[^1];
    }

    private static void AssertIsTheLastStep(FlowStep step)
    {
        static double[] Totals(FlowStep of) =>
            [of.Time, of.Stored, of.Supplied, of.Outflows["z+"].Volume, of.MaxPressure, of.Solution.StrainEnergy];

        Assert.That(Totals(step), Is.EqualTo(Totals(Last(Rock()))).Within(1e-4).Percent);
    }

    private static string FailureOf(Action call)
    {
        string message = Assert.Throws<SolverException>(() => call())!.Message;
        Assert.That(message, Does.Not.Contain("--"));
        return message;
    }
}
