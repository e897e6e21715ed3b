using Msmfe.Cli.Display;
using Msmfe.Core.Faults;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Homogenization;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>Homogenizes the conductivity: three unit gradients, each a load case of the checkpoint.</summary>
/// <param name="withFields">Whether each gradient's fields are written.</param>
internal sealed class ConductivityRun(Session session, ResumableOptions options, string conditionsName, bool withFields)
{
    /// <summary>Collective. Returns the exit code.</summary>
    public int Run()
    {
        (PotentialConditions conditions, string name) = Conditions();
        RefuseElasticFlags();
        Problem written = options.Load(session);
        var cell = new ConductingCell(written, conditions);
        using SolverRun run = UnitCellRun.Start(session, options, cell.Problem, $"conductivity {name}", withFields);
        if (withFields)
        {
            long bytes = VtkWriter.LeastBytes(cell.Problem.Grid, cell.Problem.LeastSolidCells, PotentialFields.ValuesOfACell);
            run.Output.RequireSpace(bytes, ConductingCell.Cases);
        }

        NoteWhatIsLeftOut(run, written, name);
        using var conduction = new Conduction(cell, run.Context);
        run.DeferSignals();
        RunRecord? failure = SolveGradients(run, cell, conduction);
        conduction.Dispose();
        run.Observer.Heading = "";
        RunRecord record = failure is null ? PublishResults(run, cell, conduction, name) : run.Publish(failure, cells: null);
        ResultPrinter.PrintHeading(session.Out, record);
        if (failure is null)
        {
            TextTable[] tables = [.. record.MoreTables.SkipLast(1), ResultTables.Materials(record.Problem, record.Model)];
            Array.ForEach(tables, table => ResultPrinter.Print(session.Out, table));
        }

        run.Conclude(record);
        if (withFields)
        {
            session.Out.WriteLine($"The fields of the {ConductingCell.Cases} gradients are listed in {UnitCellFields.List}.");
        }

        return 0;
    }

    private static void NoteWhatIsLeftOut(SolverRun run, Problem written, string conditions)
    {
        if (UnitCellRun.HasOwnLoads(written) || written.Flow is not null)
        {
            run.Observer.Note(
                $"homogenize applies three mean gradients under {conditions} conditions, "
                + "in place of the file's boundaries and loads.");
        }

        if (written.Contacts == Contacts.Welded)
        {
            run.Observer.Warn("cells conduct through their faces alone, so welded edges and corners carry no flux.");
        }
    }

    // The stiffness's conditions stand for their counterparts, so that one script can serve both properties.
    private (PotentialConditions, string Name) Conditions() => conditionsName.ToLowerInvariant() switch
    {
        "periodic" => (PotentialConditions.Periodic, "periodic"),
        "linear" or "displacement" => (PotentialConditions.Linear, "linear"),
        "insulated" or "rollers" => (PotentialConditions.Insulated, "insulated"),
        _ => throw MsmfeException.BadInput(
            "--conditions", $"'{conditionsName}' is not known. For the conductivity, choose periodic, linear or insulated.")
            .Everywhere(),
    };

    private void RefuseElasticFlags()
    {
        if (options.WithBracket)
        {
            throw MsmfeException.BadInput(
                "--bracket", "the conductivity has no error bar. Remove it, and compare with a run on a finer grid: "
                + $"{options.FinerGrid}.").Everywhere();
        }

        if (options.MethodName is not null)
        {
            throw MsmfeException.BadInput(
                "--method", "it chooses a method for elasticity, but the conductivity has just one: two-point fluxes. Remove it.")
                .Everywhere();
        }
    }

    // Returns the record of the first gradient that does not converge, or null.
    private RunRecord? SolveGradients(SolverRun run, ConductingCell cell, Conduction conduction)
    {
        foreach (int axis in run.Checkpoints.CasesToSolve(ConductingCell.Cases))
        {
            UnitCellRun.BeginCase(run, axis, ConductingCell.Cases, ConductingCell.NameOf);
            GradientSolution solution = conduction.Solve(axis, run.Checkpoints.StartCase(axis));
            if (!solution.Convergence.Converged)
            {
                return new RunRecord(cell.Problem, conduction.Model, solution.Convergence);
            }

            // The fields come first, so that a finished gradient always has them.
            if (withFields)
            {
                UnitCellFields.Publish(run, axis, solution.Cells, ConductingCell.NameOf);
            }

            run.Checkpoints.FinishCase(solution.Convergence, solution.Response.ToValues());
        }

        return null;
    }

    private RunRecord PublishResults(SolverRun run, ConductingCell cell, Conduction conduction, string conditions)
    {
        var finished = run.Checkpoints.FinishedCases;
        var conductivity = new EffectiveConductivity(
            cell.Conditions, [.. finished.Select(one => GradientResponse.FromValues(one.Values))], run.Observer);
        var results = new ConductivityResults(
            cell.Problem, conduction.Model, conditions, conductivity, conduction.Bounds,
            [.. finished.Select(one => one.Convergence)]);
        Html? microstructure = ModelFigures.Draw(
            conduction.Body, withSupports: false, ("conductivity along x", conduction.ConductivityAlong(0)));
        RunRecord record = run.Publish(results.ToRecord(), cells: null, microstructure);
        UnitCellFields.Settle(run, withFields, ConductingCell.NameOf);
        return record;
    }
}
