using CommandLine;
using Msmfe.Cli.Display;
using Msmfe.Cli.Runs;
using Msmfe.Core.Faults;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;
using Msmfe.IO.Wording;

namespace Msmfe.Cli.Verbs;

[Verb("homogenize", HelpText = "Compute the effective stiffness or conductivity of a problem's grid and materials.")]
internal sealed class HomogenizeVerb : ResumableOptions, IVerb
{
    [Option("property", MetaValue = "NAME", HelpText = "stiffness (the default) or conductivity.")]
    public string Property { get; set; } = "stiffness";

    [Option(
        "conditions", MetaValue = "KIND",
        HelpText = "periodic (the default), displacement or rollers. For the conductivity: periodic, linear or insulated.")]
    public string Conditions { get; set; } = "periodic";

    [Option("fields", HelpText = "Also write each load case's fields, listed in solution.pvd.")]
    public bool Fields { get; set; }

    public bool WritesFiles => true;

    protected override bool IsElastic => Property.Equals("stiffness", StringComparison.OrdinalIgnoreCase);

    public int Run(Session session)
    {
        if (Fields && NoFields)
        {
            throw MsmfeException.BadInput("--fields", "it contradicts --no-fields. Remove one of them.").Everywhere();
        }

        return Property.ToLowerInvariant() switch
        {
            "stiffness" => RunForStiffness(session),
            "conductivity" => new ConductivityRun(session, this, Conditions, Fields).Run(),
            _ => throw MsmfeException.BadInput(
                "--property", $"'{Property}' is not known. Choose stiffness or conductivity.").Everywhere(),
        };
    }

    private int RunForStiffness(Session session)
    {
        string name = Conditions.ToLowerInvariant();
        CellConditions conditions = name switch
        {
            "periodic" => CellConditions.Periodic,
            "displacement" => CellConditions.Displacement,
            "rollers" => CellConditions.Rollers,
            _ => throw MsmfeException.BadInput(
                "--conditions", $"'{Conditions}' is not known. Choose periodic, displacement or rollers.").Everywhere(),
        };
        Problem written = Load(session);
        var cell = new UnitCell(written, conditions);

        // A load case that was finished without its fields would not do for a run that wants them.
        string task = $"homogenize {name}{(Fields ? " with fields" : "")}";
        using var run = SolverRun.Start(session, this, cell.Problem, task, UnitCellFields.Files);
        if (Fields)
        {
            run.Output.RequireSpace(VtkWriter.LeastBytes(cell.Problem.Grid, cell.Problem.LeastSolidCells), cell.Cases);
        }

        if (written.Boundaries.Count > 0 || written.Load != new Load() || written.ExactDisplacement is not null)
        {
            run.Observer.Note(
                $"homogenize applies six mean strains under {name} conditions, in place of the file's boundaries and loads.");
        }

        (RunRecord results, Html? microstructure) = SolveLoadCases(run, cell, name);
        RunRecord record = run.Publish(results, cells: null, microstructure);
        if (record.Convergence.Converged)
        {
            UnitCellFields.Settle(run, written: Fields, UnitCell.NameOf);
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
        if (Fields)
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
            return (bracket, new BracketWords([], Say(bracket.Reason)));
        }

        string[] lines = BracketWording.LinesOfModuli(bracket.Agrees, bracket.Reason, CommandLineWording.Default, FinerGrid);
        return (bracket, new BracketWords(lines, Say(bracket.Reason)));
    }

    private (RunRecord, Html?) Results(SolverRun run, UnitCell cell, Simulation simulation, string conditions)
    {
        run.Observer.Heading = "";
        Convergence[] cases = [.. run.Checkpoints.FinishedCases.Select(finished => finished.Convergence)];
        IReadOnlyList<double>[] responses = [.. run.Checkpoints.FinishedCases.Select(finished => finished.Values)];
        var material = new EffectiveMaterial(simulation.Body, cell.Conditions, responses, run.Observer);
        var results = new HomogenizationResults(cell.Problem, simulation.Model, conditions, material, cases)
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
            using var simulation = Simulation.Create(cell.ProblemOf(setUp.Key), run.Context with { WantsMeansOnly = !Fields });
            foreach (int loadCase in setUp)
            {
                // The set-ups leave tens of bytes a cell of garbage, which would stay resident throughout.
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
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
        run.Observer.Heading = $"{UnitCell.NameOf(loadCase)} ({loadCase + 1} of {cell.Cases})";
        bool isOfUse = loadCase != UnitCell.Heating && !Array.Exists(BracketRecords(run), StiffnessBracket.Spoils);
        var options = new SolveOptions
        {
            LoadCase = cell.LoadCase(loadCase),
            Bracket = isOfUse ? run.Bracket : BracketChoice.Never,
            ShowsCells = Fields,
        };
        Solution solution = run.Solve(simulation, options, loadCase);
        SolveSummary summary = solution.Summary;
        if (summary.Convergence.Converged)
        {
            // The fields come first, so that a finished load case always has them.
            if (Fields)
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
