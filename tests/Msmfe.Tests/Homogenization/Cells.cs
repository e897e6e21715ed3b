using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Tests.Homogenization;

/// <summary>Homogenizes a problem without the command line.</summary>
internal static class Cells
{
    public static EffectiveMaterial Homogenize(
        Problem problem, CellConditions conditions = CellConditions.Periodic,
        ICommunicator? world = null, IRunObserver? observer = null)
    {
        var cell = new UnitCell(problem with { Solver = new SolverSettings(1e-11) }, conditions);
        var context = new RunContext(world ?? SingleRank.Instance) { Observer = observer };
        double[][] responses = new double[cell.Cases][];
        Body? body = null;
        foreach (IGrouping<int, int> setUp in Enumerable.Range(0, cell.Cases).GroupBy(cell.SetUpOf))
        {
            using var simulation = Simulation.Create(cell.ProblemOf(setUp.Key), context);
            body = simulation.Body;
            foreach (int loadCase in setUp)
            {
                SolveSummary summary = simulation.Solve(new SolveOptions { LoadCase = cell.LoadCase(loadCase) }).Summary;
                Assert.That(summary.Convergence.Converged);
                responses[loadCase] = UnitCell.Response(summary);
            }
        }

        return new EffectiveMaterial(body!, conditions, responses, observer);
    }
}
