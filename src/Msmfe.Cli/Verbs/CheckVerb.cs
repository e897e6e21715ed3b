using CommandLine;
using Msmfe.Cli.Display;
using Msmfe.Cli.Runs;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.Flow;
using Msmfe.IO.Reports;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Verbs;

[Verb("check", HelpText = "Validate a problem, and print its size, partition and memory estimate.")]
internal sealed class CheckVerb : ProblemOptions, IVerb
{
    private const int MostRanks = 1 << 20;

    // What the checks hold for each cell of the box, with some to spare.
    private const int BytesToCheckACell = 48;

    [Option("ranks", MetaValue = "N", HelpText = "The number of ranks to plan for; by default, as many as run the check.")]
    public int? Ranks { get; set; }

    [Option("report", HelpText = "Write report.html with the geometry, materials and supports, without solving.")]
    public bool WantsReport { get; set; }

    public int Run(Session session)
    {
        int ranks = Ranks ?? session.World.Size;
        if (ranks is < 1 or > MostRanks)
        {
            throw MsmfeException.BadInput("--ranks", $"give a number from 1 to {Numbers.Count(MostRanks)}.").Everywhere();
        }

        Problem written = Load(session);
        Problem problem = session.World.Together(() => ManufacturedSolution.Apply(written));
        var memory = new MemoryGate(session.World, MemoryLimit);
        long room = session.World.Min(memory.Room());
        using CheckReport? report = WantsReport ? new CheckReport(session.World, OutputPath) : null;
        using var observer = new RunObserver(session, Quiet);

        // A model for a cluster must not bring down the login node that checks it.
        ModelSummary? model = memory.Admits(problem.Grid.Cells.Product / session.World.Size * BytesToCheckACell)
            ? Check(session, problem, observer, report)
            : null;
        if (model is null && report is not null)
        {
            throw new MsmfeException(
                FailureKind.Environment,
                "the grid is too large to draw in this memory. Run the check under mpiexec on more nodes, or without --report.")
                .Everywhere();
        }

        if (model is null)
        {
            observer.Warn("the grid is too large to check cell by cell in this memory, so every cell counts as solid, and "
                + "materials, supports and loads are unchecked. Run the check under mpiexec on more nodes for those.");
        }

        observer.Dispose();
        session.Out.WriteLine(
            model is null ? $"{problem.Origin}: the file reads without a fault." : $"{problem.Origin} is valid.");
        PrintPlan(session, problem, model, ranks, room);
        if (model is not null)
        {
            ResultPrinter.Print(session.Out, ResultTables.Materials(problem, model));
            ResultPrinter.Print(session.Out, ResultTables.FlowMaterials(problem));
        }

        if (report is not null)
        {
            session.Out.WriteLine();
            session.Out.WriteLine(Draw(report, BodyBuilder.Build(problem, new RunContext(session.World)), observer, model, null));
        }

        return 0;
    }

    // A picture helps most where the supports are refused.
    private static ModelSummary Check(Session session, Problem problem, RunObserver observer, CheckReport? report)
    {
        try
        {
            var context = new RunContext(session.World) { Observer = observer };
            return problem.Flow is null ? Simulation.Check(problem, context) : CoupledSimulation.Check(problem, context);
        }
        catch (MsmfeException refusal) when (report is not null && refusal is { Kind: FailureKind.BadInput, OnAllRanks: true })
        {
            // If the fault is in the cells themselves, this throws it again, and there is nothing to draw.
            Body body = BodyBuilder.Build(problem, new RunContext(session.World));
            observer.Dispose();
            session.Out.WriteLine(Draw(report, body, observer, null, CommandLineWording.Default.Say(refusal.Finding)));
            throw;
        }
    }

    private static string Draw(CheckReport report, Body body, RunObserver observer, ModelSummary? model, string? refusal)
    {
        Html? figures = ModelFigures.Draw(body, withSupports: true);
        return report.Publish(() => Report.CheckPage(body.Problem, model, refusal, observer.Warnings, observer.Notes, figures!));
    }

    private static void PrintPlan(Session session, Problem problem, ModelSummary? model, int ranks, long room)
    {
        void Print(string label, string value) => session.Out.WriteLine($"{label,-11}{value}");
        Index3 cells = problem.Grid.Cells;
        long solidCells = model?.SolidCells ?? cells.Product;
        long bytes = model is null
            ? Simulation.LeastBytes(problem, solidCells, ranks)
            : Simulation.ExpectedBytes(model, ranks);
        Index3 blocks = model is not null && ranks == session.World.Size
            ? model.Blocks
            : Partition.For(problem.Grid, ranks).Blocks;
        string idle = blocks.Product < ranks ? $", {Numbers.Count(ranks - blocks.Product)} of them idle" : "";
        string share = ranks > 1 ? $", {Numbers.Bytes((double)bytes / ranks)} a rank" : "";

        session.Out.WriteLine();
        Print("method", ResultTables.Method(problem));
        Print("cells", model is null ? Numbers.Shape(cells) : ResultTables.Cells(model));
        if (problem.Flow is { } flow)
        {
            Print("time", $"{flow.Count(flow.Times.Count)}, to t = {Numbers.Real(flow.Times[^1])}");
        }

        Print("unknowns", Numbers.Count(model?.Unknowns ?? Census.UnknownsOfBox(problem)));
        Print("partition", $"{Numbers.Shape(blocks)} on {Numbers.Count(ranks, "rank")}{idle}; "
            + $"about {Numbers.Count(solidCells / blocks.Product, "solid cell")} a rank");
        Print("memory", $"{(model is null ? "at least" : "about")} {Numbers.Bytes(bytes)}{share}; "
            + $"this machine has {(bytes > room ? "only " : "")}{Numbers.Bytes(room)} available");
        int sets = problem.Flow?.WithFields().Count() ?? 1;
        string ofSteps = problem.Flow is null ? "" : $" of {Numbers.Count(sets, "step")}";
        double disk = problem.Flow is null
            ? VtkWriter.ExpectedBytes(problem.Grid, solidCells)
            : (double)sets * VtkWriter.ExpectedBytes(problem.Grid, solidCells, VtkWriter.ValuesWithFlow);
        Print("disk", $"up to {Numbers.Bytes(disk)} for the fields{ofSteps}");
    }
}
