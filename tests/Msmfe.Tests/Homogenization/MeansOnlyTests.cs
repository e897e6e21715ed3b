using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Homogenization;

/// <summary>A load case that leaves out its fields gives all that homogenization keeps of it.</summary>
internal sealed class MeansOnlyTests
{
    [TestCase(1, "young = 5, poisson = 0.2")]
    [TestCase(3, "young = 1e3, poisson = 0.2")]
    [TestCase(3, "void = true")]
    public void TheResponseAndTheBracketAreThoseOfTheWholeRecovery(int ranks, string inclusion)
    {
        using var scratch = new ScratchFolder();
        string path = scratch.Write("p.toml", $$"""
            grid = { cells = [9, 7, 6], size = [3, 2, 2.5] }
            material = [{ young = 1, poisson = 0.3 }, { where = "x + y < 3 and z < 1.7 and x > 0.4", {{inclusion}} }]
            """);
        double[][] Solve(ICommunicator world)
        {
            Problem problem = ProblemFile.Load(path, [], "--set");
            return [Record(problem, new RunContext(world)), Record(problem, new RunContext(world) { WantsMeansOnly = true })];
        }

        double[][] records = ThreadRanks.Run(ranks, Solve)[0];
        Assert.That(records[0], Has.Length.EqualTo(16));
        Assert.That(records[1], Is.EqualTo(records[0]).Within(1e-6));
    }

    private static double[] Record(Problem problem, RunContext context)
    {
        const int Shear = 5;
        var cell = new UnitCell(problem, CellConditions.Periodic);
        using var simulation = Simulation.Create(cell.Problem, context);
        var options = new SolveOptions { LoadCase = cell.LoadCase(Shear), Bracket = BracketChoice.Always, ShowsCells = false };
        SolveSummary summary = simulation.Solve(options).Summary;
        return [.. UnitCell.Response(summary), .. StiffnessBracket.Record(summary.Bracket!, Shear, problem.Grid.Volume)];
    }
}
