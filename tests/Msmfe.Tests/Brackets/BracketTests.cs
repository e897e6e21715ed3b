using System.Text.Json;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ProblemFiles;
using Msmfe.Library;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Brackets;

internal sealed class BracketTests
{
    private const string Solid = "[[material]]\nyoung = 100\npoisson = 0.3\n";
    private const string Porous = "[grid]\ncells = [6, 5, 7]\nsize = [6.0, 6.0, 7.0]\n" + Solid
        + "[[material]]\nvoid = true\nwhere = 'x > 1 and x < 4 and z > 2 and z < 5'\n";

    private const string Clamp = "[[boundary]]\nside = 'z-'\ndisplacement = [0, 0, 0]\n[[boundary]]\nname = 'top'\nside = 'z+'\n";
    private const string Moved = Porous + Clamp + "displacement = [0, 0, -0.1]\n";
    private const string Pushed = Porous + Clamp + "force = [0, 0, -2]\n";

    private static Problem Read(string text)
    {
        using var folder = new ScratchFolder();
        return ProblemFile.Load(folder.Write("a.toml", text), [], "--set");
    }

    private static SolveSummary Solve(Problem problem, BracketChoice choice = BracketChoice.Always, RunContext? context = null)
    {
        using var simulation = Simulation.Create(problem, context ?? new RunContext(SingleRank.Instance));
        return simulation.Solve(new SolveOptions { Bracket = choice }).Summary;
    }

    private static JsonElement Run(string verb, string text, params string[] flags)
    {
        using var folder = new ScratchFolder();
        CommandResult result =
            MsmfeCommand.RunInProcess([verb, folder.Write("a.toml", text), "--output", folder.PathOf("out"), .. flags]);
        Assert.That(result.ExitCode, Is.Zero, result.Error);
        return JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(folder.PathOf("out/summary.json")));
    }

    [TestCase(Moved, "Force")]
    [TestCase(Pushed, "Displacement")]
    public void ItsEndIsTheTrilinearSolutionOnAnyRanks(string text, string quantity)
    {
        Problem problem = Read(text);
        SolveSummary full = Solve(problem with { Method = Method.Trilinear }, BracketChoice.Never);
        double expected = -(text == Moved ? full.Boundaries[1].Force.Z : full.Boundaries[1].MeanDisplacement.Z);
        Bracket[] brackets =
        [
            Solve(problem, BracketChoice.WhereRough).Bracket!,
            .. ThreadRanks.Run(3, world => Solve(problem, BracketChoice.WhereRough, new RunContext(world)).Bracket!),
        ];
        Assert.That(brackets.Select(one => $"{one.Quantity}"), Is.All.EqualTo(quantity));
        Assert.That(brackets.Select(one => one.Trilinear!.Value), Is.All.EqualTo(expected).Within(0.01).Percent);

        // A finer grid lies between the two, and nearer the estimate than either.
        Bracket bracket = brackets[0];
        double finer = Solve(problem.Refine(3)).Bracket!.Estimate!.Value;
        Assert.That(finer, Is.InRange(Math.Min(bracket.Mixed, expected), Math.Max(bracket.Mixed, expected)));
        Assert.That(bracket.Estimate!.Value, Is.EqualTo(finer).Within(3).Percent);
    }

    [Test]
    public void ForcesWithDisplacementsBracketOnlyThePotentialEnergy()
    {
        Problem problem = Read(Moved + "[load]\nbody_force = [0.3, 0, 0]\n");
        Bracket bracket = Solve(problem).Bracket!;
        Assert.That((bracket.Quantity, bracket.Estimate), Is.EqualTo((BracketedQuantity.PotentialEnergy, (BracketTotals?)null)));
        Assert.That(Solve(problem.Refine(2)).Bracket!.Mixed, Is.InRange(bracket.Mixed, bracket.Trilinear!.Value));
    }

    [Test]
    public void AColumnOnSpringsAgreesWithItsClosedForm()
    {
        Bracket bracket = Solve(Read("[grid]\ncells = [2, 2, 3]\nsize = [1.0, 2.0, 5.0]\n[[material]]\nyoung = 100\npoisson = 0\n"
            + "[[boundary]]\nside = 'z-'\nspring = [4, 4, 4]\n[[boundary]]\nside = 'z+'\nforce = [0, 0, -2]\n")).Bracket!;
        Assert.That(bracket.Agrees);
        Assert.That(bracket.Trilinear!.Value, Is.EqualTo(5.0 / 100 + 1.0 / 4).Within(0.01).Percent);
    }

    [Test]
    public void AThinBeamGetsNoEstimate()
    {
        const string Beam = "[grid]\ncells = [1, 1, 12]\nsize = [1.0, 1.0, 12.0]\n";
        Bracket bracket = Solve(Read(Beam + Solid + Clamp + "force = [1, 0, 0]")).Bracket!;
        Assert.That((bracket.Reason?.Obstacle, bracket.Estimate), Is.EqualTo((BracketObstacle.Bending, (BracketTotals?)null)));
    }

    [Test]
    public void RubberAndLongCellsGetNoEstimate()
    {
        const string Block = "[grid]\ncells = [4, 4, 4]\nsize = [1.0, 1.0, 1.0]\n[[material]]\nyoung = 1\npoisson = 0.499\n";
        Problem rubber = Read(Block + Clamp + "displacement = [0, 0, -0.1]\n");
        Bracket locked = Solve(rubber).Bracket!;
        const string Bar = "[grid]\ncells = [4, 4, 4]\nsize = [1.0, 1.0, 10.0]\n";
        Bracket bent = Solve(Read(Bar + Solid + Clamp + "force = [1, 0, 0]")).Bracket!;
        Assert.That((locked.Reason?.Obstacle, locked.Estimate), Is.EqualTo((BracketObstacle.Volume, (BracketTotals?)null)));
        Assert.That((bent.Reason?.Obstacle, bent.Estimate), Is.EqualTo((BracketObstacle.FlatCells, (BracketTotals?)null)));
    }

    [Test]
    public void WithoutRoomOrConvergenceTheResultStands()
    {
        int admitted = 0;
        void AdmitOnlyTheFirst(long bytes)
        {
            if (admitted++ > 0)
            {
                throw new MsmfeException(FailureKind.Environment, new TextFinding("full"));
            }
        }

        SolveSummary cramped = Solve(Read(Moved), context: new RunContext(SingleRank.Instance) { Admit = AdmitOnlyTheFirst });
        Assert.That(cramped.Bracket!.Reason!.Obstacle, Is.EqualTo(BracketObstacle.NoMemory));
        Assert.That(cramped.StrainEnergy, Is.EqualTo(Solve(Read(Moved), BracketChoice.Never).StrainEnergy));

        const string Block = "[grid]\ncells = [8, 8, 8]\nsize = [1.0, 1.0, 1.0]\n[[material]]\nshear = 1\nbulk = 1e7\n";
        SolveSummary stuck = Solve(Read(Block + Clamp + "force = [1, 0, 0]"));
        Assert.That(stuck.Convergence.Converged);
        Assert.That(stuck.Bracket!.Reason?.Obstacle, Is.EqualTo(BracketObstacle.NotSettled));
    }

    [Test]
    public void UnderAMeanStressTheEnergyOfAFinerGridLiesWithin()
    {
        Problem problem = Read(Porous.Replace("[grid]", "[grid]\nperiodic = ['x', 'y', 'z']", StringComparison.Ordinal)
            + "[load]\nmean_stress = { xx = 0, yy = 0, zz = 1 }\n");
        Bracket bracket = Solve(problem).Bracket!;
        double finer = Solve(problem.Refine(3), BracketChoice.Never).StrainEnergy;
        Assert.That(bracket.Drive, Is.EqualTo(Drive.Forces));
        Assert.That(finer, Is.InRange(bracket.Trilinear!.Value, bracket.Mixed));
    }

    [Test]
    public void AStepBetweenSupportsHasNoBracket() => Assert.That(
        Solve(Read(Moved + "[[boundary]]\nside = 'x+'\ndisplacement = [0, 0, 0]\n")).Bracket!.Reason!.Obstacle,
        Is.EqualTo(BracketObstacle.SupportsJump));

    [Test]
    public void AFormulaThatFailsAtACornerLeavesTheResult()
    {
        JsonElement summary = Run("solve", Porous + Clamp + "displacement = [0, 0, '0.01 * log(x)']\n", "--no-fields");
        Assert.That(summary.GetProperty("bracket").GetProperty("trilinear").ValueKind, Is.EqualTo(JsonValueKind.Null));
        Assert.That(summary.GetProperty("notes").ToString(), Does.Contain("no finite value"));
    }

    [Test]
    public void WithoutItTheResultsAreTheSame()
    {
        JsonElement with = Run("solve", Moved);
        JsonElement without = Run("solve", Moved, "--no-bracket");
        Assert.That(without.TryGetProperty("bracket", out _), Is.False);
        Assert.That(with.GetProperty("bracket").GetProperty("text").GetString(), Does.StartWith("Force between"));
        Assert.That(with.GetProperty("sides").ToString(), Is.EqualTo(without.GetProperty("sides").ToString()));
    }

    [Test]
    public void HomogenizationGivesTheTrilinearModuliAndAnEstimateBetween()
    {
        static double Modulus(JsonElement at) => at.GetProperty("engineering_constants").GetProperty("young_x").GetDouble();
        JsonElement summary = Run("homogenize", Porous);
        double upper = Modulus(summary.GetProperty("bracket").GetProperty("trilinear"));
        Assert.That(upper, Is.EqualTo(Modulus(Run("homogenize", Porous, "--method", "trilinear"))).Within(0.1).Percent);
        Assert.That(
            Modulus(summary.GetProperty("bracket").GetProperty("estimate")),
            Is.EqualTo(2 / (1 / upper + 1 / Modulus(summary))).Within(1e-6).Percent);
    }

    [Test]
    public void TheLibraryMakesOneOnlyOnRequest()
    {
        using var folder = new ScratchFolder();
        var problem = ElasticProblem.Load(folder.Write("a.toml", Moved));
        using ElasticSolver solver = problem.SetUp();
        Assert.That(solver.Solve(problem).Bracket, Is.Null);
        ErrorBracket bracket = solver.SolveWithBracket(problem).Bracket!;
        Assert.That(-bracket.Estimate!.BoundaryForce("top").Z, Is.EqualTo(bracket.Estimate.Value).Within(1e-4).Percent);
        Assert.That(bracket.ReadErrorEnergy().Max(), Is.Positive);
    }
}
