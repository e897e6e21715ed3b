using CommandLine;
using Msmfe.Cli.Display;
using Msmfe.Cli.Runs;
using Msmfe.Cli.Studies;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ResultFiles;
using Msmfe.IO.Wording;

namespace Msmfe.Cli.Verbs;

[Verb("converge", HelpText = "Solve on finer and finer grids, and report errors and rates, or extrapolated results.")]
internal sealed class ConvergeVerb : BracketOptions, IVerb
{
    private const string Csv = "convergence.csv", Picture = "convergence.png", Fields = "finest.pvtr";

    [Option("levels", MetaValue = "N", HelpText = "The number of grids, each twice as fine as the last. The default is 3.")]
    public int Levels { get; set; } = 3;

    public bool WritesFiles => true;

    public int Run(Session session)
    {
        Problem problem = Load(session);
        Problem finest = Finest(problem);

        // An exact solution tells the errors better than a bracket does.
        BracketChoice bracket = problem.ExactDisplacement is null || WithBracket ? BracketFor(problem) : BracketChoice.Never;
        var memory = new MemoryGate(session.World, MemoryLimit);
        memory.AdmitUnread(finest);
        using var output = OutputFolder.Open(session.World, OutputPath, Csv, Picture, Fields);
        if (!NoFields)
        {
            output.RequireSpace(VtkWriter.LeastBytes(finest.Grid, finest.LeastSolidCells));
        }

        using var observer = new RunObserver(session, Quiet) { Tolerance = problem.Solver.Tolerance };
        if (problem.Cases.Count > 0)
        {
            observer.Warn("converge solves the file's own loads, and leaves out [[case]]. To study a case, give its settings "
                + "with --set.");
        }

        if (problem.Flow is { } flow)
        {
            observer.Note($"converge compares the last step, at t = {Numbers.Real(flow.Times[^1])}. Every grid takes the same "
                + "steps, so the error of their length remains.");
        }

        var levels = new List<Level>();
        ICellResults fields;
        try
        {
            var context = new RunContext(session.World) { Observer = observer, Admit = memory.Admit };
            fields = SolveAll(problem, bracket, context, observer, levels);
        }
        finally
        {
            // The coarser grids' results are shown even if a finer one fails.
            observer.Dispose();
            if (levels.Count > 0)
            {
                Print(session.Out, RefinementStudy.Of(problem, levels), levels);
            }
        }

        RefinementStudy study = RefinementStudy.Of(problem, levels);
        foreach (string doubt in study.Doubts)
        {
            observer.Warn(doubt);
        }

        output.Publish(staging =>
        {
            staging.WriteText(Csv, () => study.Csv);
            staging.Write(Picture, file => file.Write(study.Plot.ToPng()));
            if (!NoFields)
            {
                VtkWriter.Write(staging, Fields, fields);
            }
        });
        session.Out.WriteLine($"Results in {output.Name}: {Csv}, {Picture}{(NoFields ? "" : $", {Fields}")}");
        return 0;
    }

    private static void Print(TextWriter output, RefinementStudy study, List<Level> levels)
    {
        output.Write($"{study.Table.Title}\n{study.Table.ToText()}");
        if (study.Brackets.Table is { } table)
        {
            output.Write($"\n{table.Title}\n{table.ToText()}");
        }

        if (levels[^1].Summary.Bracket is { } finest)
        {
            string[] lines = BracketWording.Lines(finest, CommandLineWording.Default, $"--levels {levels.Count + 1}");
            ResultPrinter.Print(output, new BracketWords(lines, Say(finest.Reason)));
        }
    }

    private Problem Finest(Problem problem)
    {
        Index3 cells = problem.Grid.Cells;
        double parts = Math.Pow(2, Levels - 1.0);
        string? objection = Levels < 2 ? "a rate needs at least 2 grids, and an extrapolation 3."
            : CanRefine(cells, parts) ? null
            : $"{Numbers.Shape(cells)} cells, halved {Levels - 1} times, fit on no machine. Each level has 8 times the cells.";
        return objection is null ? problem.Refine((int)parts) : throw MsmfeException.BadInput("--levels", objection).Everywhere();
    }

    private ICellResults SolveAll(
        Problem problem, BracketChoice bracket, RunContext context, RunObserver observer, List<Level> levels)
    {
        while (true)
        {
            Problem refined = problem.Refine(1 << levels.Count);
            observer.Heading = $"{Numbers.Shape(refined.Grid.Cells)} cells";
            (Level level, ICellResults fields) = Level.Solve(refined, context, bracket: bracket);
            levels.Add(level);

            // The coarsest grid decides for all, since what it sees as a jump may be smooth on a finer one.
            if (levels.Count == 1 && bracket == BracketChoice.WhereRough)
            {
                bracket = level.Summary.Bracket?.Trilinear is null ? BracketChoice.Never : BracketChoice.Always;
            }

            if (levels.Count == Levels)
            {
                return fields;
            }
        }
    }
}
