using Msmfe.Cli.Display;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.Flow;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Studies;

/// <summary>What a study keeps of the solve on one grid.</summary>
/// <param name="CellSize">The longest edge of any cell.</param>
/// <param name="Errors">Null without an exact displacement.</param>
internal sealed record Level(ModelSummary Model, double CellSize, SolveSummary Summary, SolutionErrors? Errors)
{
    /// <summary>Collective. Derives what an exact displacement implies, solves, and throws unless that converges.</summary>
    public static (Level Level, ICellResults Fields) Solve(
        Problem written, RunContext context, NormRules? norms = null, BracketChoice bracket = BracketChoice.Never)
    {
        Problem problem = ManufacturedSolution.Apply(written);
        bool hasExact = problem.ExactDisplacement is not null;
        (ModelSummary model, Solution solution, string step) = problem.Flow is { } flow
            ? SolveSteps(problem, flow, context)
            : SolveOnce(problem, context, new SolveOptions { KeepInterior = hasExact, Bracket = bracket });
        if (solution.Summary.Convergence is { Converged: false } failed)
        {
            string explanation = CommandLineWording.Default.Say(StoppingAdvice.OnFailure(failed, problem, model));
            throw new MsmfeException(
                FailureKind.NotConverged, $"on {Numbers.Shape(model.Cells)} cells, {step}{explanation}").Everywhere();
        }

        SolutionErrors? errors = null;
        if (hasExact)
        {
            context.Observer?.Stage("measuring the errors");
            errors = ErrorNorms.Measure(problem, solution, context.World, norms);
        }

        Grid grid = problem.Grid;
        double cellSize = Enumerable.Range(0, 3).Max(axis => grid[axis].Widest);
        return (new Level(model, cellSize, solution.Summary, errors), solution.Cells);
    }

    private static (ModelSummary, Solution, string) SolveOnce(Problem problem, RunContext context, SolveOptions options)
    {
        using var simulation = Simulation.Create(problem, context);
        return (simulation.Model, simulation.Solve(options), "");
    }

    // The last step, or the first that does not converge, with its name for a message.
    private static (ModelSummary, Solution, string) SolveSteps(Problem problem, FlowSettings flow, RunContext context)
    {
        using var simulation = CoupledSimulation.Create(problem, context);
        var observer = context.Observer as RunObserver;
        string grid = observer?.Heading ?? "";
        while (true)
        {
            string name = flow.Describe(simulation.StepsDone);
            observer?.BeginStep($"{grid}, {name}");
            Solution solution = simulation.Advance().Solution;
            if (!solution.Summary.Convergence.Converged || simulation.StepsDone == flow.Times.Count)
            {
                observer?.EndSteps();
                return (simulation.Model, solution, $"in {name}: ");
            }

            ((IDisposable)solution.Cells).Dispose();
        }
    }
}
