using CommandLine;
using Msmfe.Cli.Display;
using Msmfe.Cli.Runs;
using Msmfe.Core.Faults;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Verbs;

[Verb("homogenize", HelpText = "Compute the effective 6 x 6 stiffness of a problem's grid and materials.")]
internal sealed class HomogenizeVerb : ResumableOptions, IVerb
{
    [Option("conditions", MetaValue = "KIND", HelpText = "periodic (the default), or displacement: linear on all sides.")]
    public string Conditions { get; set; } = "periodic";

    public bool WritesFiles => true;

    public int Run(Session session)
    {
        string name = Conditions.ToLowerInvariant();
        CellConditions conditions = name switch
        {
            "periodic" => CellConditions.Periodic,
            "displacement" => CellConditions.Displacement,
            _ => throw MsmfeException.BadInput("--conditions", $"'{Conditions}' is not known. Choose periodic or displacement.")
                .Everywhere(),
        };
        Problem written = Load(session);
        var cell = new UnitCell(written, conditions);
        using var run = SolverRun.Start(session, this, cell.Problem, $"homogenize {name}");
        if (written.Boundaries.Count > 0 || written.Load != new Load() || written.ExactDisplacement is not null)
        {
            run.Observer.Note(
                $"homogenize applies six mean strains under {name} conditions, in place of the file's boundaries and loads.");
        }

        RunRecord record = run.Publish(SolveLoadCases(run, cell, name), cells: null);
        ResultPrinter.PrintHeading(session.Out, record);
        if (record.EffectiveStiffness is { } stiffness)
        {
            TextTable[] tables =
                [ResultTables.Stiffness(stiffness), record.MoreTables[0], ResultTables.Materials(record.Problem, record.Model)];
            Array.ForEach(tables, table => ResultPrinter.Print(session.Out, table));
        }

        run.Conclude(record);
        return 0;
    }

    private static RunRecord SolveLoadCases(SolverRun run, UnitCell cell, string conditions)
    {
        using var simulation = Simulation.Create(cell.Problem, run.Context);
        foreach (int strain in run.Checkpoints.CasesToSolve(UnitCell.Strains.Count))
        {
            run.Observer.Heading = $"strain {UnitCell.Strains[strain]} ({strain + 1} of 6)";
            SolveSummary summary = run.Solve(simulation, new SolveOptions { LoadCase = cell.LoadCase(strain) }, strain).Summary;
            if (!summary.Convergence.Converged)
            {
                return new RunRecord(cell.Problem, simulation.Model, summary.Convergence);
            }

            run.Checkpoints.FinishCase(summary.Convergence, UnitCell.Response(summary));
        }

        run.Observer.Heading = "";
        Convergence[] cases = [.. run.Checkpoints.FinishedCases.Select(finished => finished.Convergence)];
        var material = new EffectiveMaterial(
            simulation.Body, [.. run.Checkpoints.FinishedCases.Select(finished => finished.Values)], run.Observer);
        return new HomogenizationResults(cell.Problem, simulation.Model, conditions, material, cases).ToRecord();
    }
}
