using Msmfe.Cli.Display;
using Msmfe.Core.Faults;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;
using Msmfe.IO.Wording;

namespace Msmfe.Cli.Runs;

/// <summary>Homogenizes the stiffness: six unit strains and perhaps a heating, each a load case of the checkpoint.</summary>
/// <param name="withFields">Whether each load case's fields are written.</param>
internal sealed class StiffnessRun(Session session, ResumableOptions options, string conditionsName, bool withFields)
{
    /// <summary>Collective. Returns the exit code.</summary>
    public int Run()
    {
        string name = conditionsName.ToLowerInvariant();
        CellConditions conditions = name switch
        {
            "periodic" => CellConditions.Periodic,
            "displacement" => CellConditions.Displacement,
            "rollers" => CellConditions.Rollers,
            _ => throw MsmfeException.BadInput(
                "--conditions", $"'{conditionsName}' is not known. Choose periodic, displacement or rollers.").Everywhere(),
        };
        Problem written = options.Load(session);
        var cell = new UnitCell(written, conditions);
        using SolverRun run = UnitCellRun.Start(session, options, cell.Problem, name, withFields);
        if (withFields)
        {
            run.Output.RequireSpace(VtkWriter.LeastBytes(cell.Problem.Grid, cell.Problem.LeastSolidCells), cell.Cases);
        }

        if (UnitCellRun.HasOwnLoads(written))
        {
            run.Observer.Note(
                $"homogenize applies six mean strains under {name} conditions, in place of the file's boundaries and loads.");
        }

        if (written.Flow is not null)
        {
            run.Observer.Note("homogenize leaves out [flow], so the stiffness is the drained one.");
        }

        (RunRecord results, Html? microstructure) = SolveLoadCases(run, cell, name);
        RunRecord record = run.Publish(results, cells: null, microstructure);
        if (record.Convergence.Converged)
        {
            UnitCellFields.Settle(run, withFields, UnitCell.NameOf);
        }

        ResultPrinter.PrintHeading(session.Out, record);
        if (record.EffectiveStiffness is { } stiffness)
        {
            TextTable[] tables = [ResultTables.Stiffness(stiffness), .. record.MoreTables.SkipLast(1)];
            Array.ForEach(tables, table => ResultPrinter.Print(session.Out, table));
            ResultPrinter.Print(session.Out, record.Bracket);
            ResultPrinter.Print(session.Out, ResultTables.Materials(record.Problem, record.Model));
        }

        run.Conclude(record);
        if (withFields)
        {
            session.Out.WriteLine($"The fields of the {cell.Cases} load cases are listed in {UnitCellFields.List}.");
        }

        return 0;
    }

    // Of the unit strains that are finished.
    private static double[][] BracketRecords(SolverRun run) =>
    [
        .. run.Checkpoints.FinishedCases.Where(finished => finished.LoadCase != UnitCell.Heating)
            .Select(finished => UnitCell.BracketRecord(finished.Values)),
    ];

    private (StiffnessBracket, BracketWords)? BracketOf(SolverRun run, Simulation simulation, EffectiveMaterial material)
    {
        if (!simulation.WouldBracket(run.Bracket))
        {
            return null;
        }

        var bracket = StiffnessBracket.Of(material, BracketRecords(run), simulation.Body.Cells.HasVoids);
        if (bracket.Trilinear is null)
        {
            run.Observer.Note(bracket.Reason!);
            return (bracket, new BracketWords([], BracketOptions.Say(bracket.Reason)));
        }

        string[] lines =
            BracketWording.LinesOfModuli(bracket.Agrees, bracket.Reason, CommandLineWording.Default, options.FinerGrid);
        return (bracket, new BracketWords(lines, BracketOptions.Say(bracket.Reason)));
    }

    private (RunRecord, Html?) Results(SolverRun run, UnitCell cell, Simulation simulation, string conditions)
    {
        run.Observer.Heading = "";
        Convergence[] cases = [.. run.Checkpoints.FinishedCases.Select(finished => finished.Convergence)];
        IReadOnlyList<double>[] responses = [.. run.Checkpoints.FinishedCases.Select(finished => finished.Values)];
        var material = new EffectiveMaterial(simulation.Body, cell.Conditions, responses, run.Observer);
        var results = new StiffnessResults(cell.Problem, simulation.Model, conditions, material, cases)
        {
            Bracket = BracketOf(run, simulation, material),
        };
        return (results.ToRecord(), ModelFigures.Draw(simulation.Body, withSupports: false));
    }

    private (RunRecord, Html?) SolveLoadCases(SolverRun run, UnitCell cell, string conditions)
    {
        using IDisposable? reuse = run.Context.ReuseFreedMemory();

        // Load cases that share a set-up follow each other. The first stays first, since it may have a saved solution.
        int[] toSolve = run.Checkpoints.CasesToSolve(cell.Cases);
        IGrouping<int, int>[] setUps = [.. toSolve.GroupBy(cell.SetUpOf)];
        foreach (IGrouping<int, int> setUp in setUps)
        {
            run.Observer.Heading = "";
            RunContext context = run.Context with { WantsMeansOnly = !withFields };
            using var simulation = Simulation.Create(cell.ProblemOf(setUp.Key), context);
            foreach (int loadCase in setUp)
            {
                if (SolveLoadCase(run, cell, simulation, loadCase) is { Converged: false } failure)
                {
                    return (new RunRecord(cell.Problem, simulation.Model, failure), null);
                }
            }

            if (setUp == setUps[^1])
            {
                // The pictures take their memory from the collector's heap.
                reuse?.Dispose();
                return Results(run, cell, simulation, conditions);
            }
        }

        // The checkpoint had every load case.
        using var unsolved = Simulation.Create(cell.Problem, run.Context);
        return Results(run, cell, unsolved, conditions);
    }

    private Convergence SolveLoadCase(SolverRun run, UnitCell cell, Simulation simulation, int loadCase)
    {
        UnitCellRun.BeginCase(run, loadCase, cell.Cases, UnitCell.NameOf);
        bool isOfUse = loadCase != UnitCell.Heating && !Array.Exists(BracketRecords(run), StiffnessBracket.Spoils);
        var solving = new SolveOptions
        {
            LoadCase = cell.LoadCase(loadCase),
            Bracket = isOfUse ? run.Bracket : BracketChoice.Never,
            ShowsCells = withFields,
        };
        Solution solution = run.Solve(simulation, solving, loadCase);
        SolveSummary summary = solution.Summary;
        if (summary.Convergence.Converged)
        {
            // The fields come first, so that a finished load case always has them.
            if (withFields)
            {
                UnitCellFields.Publish(run, loadCase, solution.Cells, UnitCell.NameOf);
            }

            double volume = cell.Problem.Grid.Volume;
            double[] ofBracket = summary.Bracket is { } bracket ? StiffnessBracket.Record(bracket, loadCase, volume) : [];
            run.Checkpoints.FinishCase(summary.Convergence, [.. UnitCell.Response(summary), .. ofBracket]);

            // The next load case needs the room.
            (solution.Cells as IDisposable)?.Dispose();
        }

        return summary.Convergence;
    }
}
