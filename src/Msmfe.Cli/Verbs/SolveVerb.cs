using CommandLine;
using Msmfe.Cli.Display;
using Msmfe.Cli.Runs;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Verbs;

[Verb("solve", HelpText = "Solve a problem, and write the results.")]
internal sealed class SolveVerb : ResumableOptions, IVerb
{
    private static readonly string[] MatrixFiles =
        [MatrixMarketWriter.Matrix, MatrixMarketWriter.RightHandSide, MatrixMarketWriter.Positions];

    [Option("export-matrix", MetaValue = "DIR", HelpText = "Also write the reduced system, as matrix.mtx and rhs.mtx.")]
    public string? MatrixPath { get; set; }

    public bool WritesFiles => true;

    public int Run(Session session)
    {
        Problem written = Load(session);
        Problem problem = session.World.Together(() => ManufacturedSolution.Apply(written));
        if (problem.Flow is not null)
        {
            SolveSteps(session, problem, problem.Flow);
            return 0;
        }

        bool hasCases = problem.Cases.Count > 0;
        string[] moreResults = [.. MatrixPath is null ? [] : MatrixFiles, .. hasCases ? CaseRun.FileNames(problem) : []];
        using var run = SolverRun.Start(session, this, problem, hasCases ? "solve cases" : "solve", moreResults);
        using OutputFolder? matrixFolder = MatrixPath is null ? null : run.Output.OpenAnother(MatrixPath, MatrixFiles);
        if (!NoFields)
        {
            run.Output.RequireSpace(VtkWriter.LeastBytes(problem.Grid, problem.LeastSolidCells));
        }

        if (hasCases)
        {
            using var simulation = Simulation.CreateForCases(problem, run.Context);
            Export(run, simulation, matrixFolder ?? run.Output);
            new CaseRun(session, run, problem, !NoFields, (own, model, solution) => Describe(run, own, model, solution))
                .Solve(simulation);
        }
        else
        {
            SolveAlone(session, run, problem, matrixFolder ?? run.Output);
        }

        return 0;
    }

    private static NamedValue[] MeasureErrors(SolverRun run, Problem problem, Solution solution)
    {
        run.Observer.Stage("measuring the errors");
        SolutionErrors errors = ErrorNorms.Measure(problem, solution, run.Context.World);
        return [.. SolutionErrors.Names.Zip(errors.Values, (name, value) => new NamedValue(name, value))];
    }

    private RunRecord Describe(SolverRun run, Problem problem, ModelSummary model, Solution solution) =>
        new(problem, model, solution.Summary.Convergence)
        {
            Summary = solution.Summary,
            Bracket = Words(solution.Summary.Bracket),
            Errors = problem.ExactDisplacement is null ? null : MeasureErrors(run, problem, solution),
        };

    private void SolveSteps(Session session, Problem problem, FlowSettings flow)
    {
        if (MatrixPath is not null)
        {
            throw MsmfeException.BadInput(
                "--export-matrix",
                "the coupled system of [flow] changes with the step and is never assembled, so export the solid's matrix from a "
                + "file without [flow].").Everywhere();
        }

        using var run = SolverRun.Start(session, this, problem, "solve", StepRun.FileNames(flow));
        using var steps = new StepRun(session, run, problem, this);
        steps.Solve();
    }

    private void SolveAlone(Session session, SolverRun run, Problem problem, OutputFolder matrixFolder)
    {
        (ModelSummary model, Solution solution) = Solve(run, problem, matrixFolder);
        if (solution.Summary is { StrainEnergy: 0, Convergence.Iterations: 0 })
        {
            run.Observer.Note("nothing strains the body, so the stress is zero. Load it with a [[boundary]] or [load]; "
                + "for the stiffness of a unit cell, use `msmfe homogenize`.");
        }

        RunRecord record = run.Publish(Describe(run, problem, model, solution), solution.Cells);
        ResultPrinter.PrintHeading(session.Out, record);
        if (record.Convergence.Converged)
        {
            ResultPrinter.PrintResults(session.Out, record);
        }

        run.Conclude(record);
    }

    // The simulation is gone before the results are written, which keeps the peak of memory low.
    private (ModelSummary Model, Solution Solution) Solve(SolverRun run, Problem problem, OutputFolder matrixFolder)
    {
        using IDisposable? reuse = run.Context.ReuseFreedMemory();
        using var simulation = Simulation.Create(problem, run.Context);
        if (!NoFields)
        {
            run.Output.RequireSpace(VtkWriter.LeastBytes(problem.Grid, simulation.Model.SolidCells));
        }

        Export(run, simulation, matrixFolder);
        var options = new SolveOptions { KeepInterior = problem.ExactDisplacement is not null, Bracket = run.Bracket };
        return (simulation.Model, run.Solve(simulation, options));
    }

    private void Export(SolverRun run, Simulation simulation, OutputFolder matrixFolder)
    {
        if (MatrixPath is null)
        {
            return;
        }

        if (simulation.Body.Problem.Cases.Count > 0)
        {
            run.Observer.Note("the exported matrix is that of every case. Its right-hand side has the file's own loads.");
        }

        run.Observer.Stage("exporting the matrix");
        using (run.Context.Profiler["export"].Time())
        {
            IReducedSystem system = simulation.Assemble();
            matrixFolder.Publish(MatrixFiles, staging => MatrixMarketWriter.Write(staging, system));
        }
    }
}
