using CommandLine;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.ProblemFiles;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>The options of every verb that takes a problem.</summary>
internal abstract class ProblemOptions
{
    // Far beyond any machine, and low enough that no count of cells or bytes overflows.
    private const double MostCells = 1e14, MostCellsOnAnAxis = 1e7;

    [Value(0, MetaName = "PROBLEM.toml", Required = true, HelpText = "The problem file.")]
    public string ProblemPath { get; set; } = "";

    [Option("output", MetaValue = "DIR", HelpText = "The folder for the results; by default results/NAME, after the file.")]
    public string? Output { get; set; }

    [Option("method", MetaValue = "M", HelpText = "msmfe0, msmfe1, msmfe1-scaled or trilinear, in place of the file's.")]
    public string? MethodName { get; set; }

    [Option("refine", MetaValue = "K", HelpText = "Split each cell into K x K x K.")]
    public int Refine { get; set; } = 1;

    [Option("set", MetaValue = "KEY=VALUE", HelpText = "Override a key, as in material.0.poisson=0.49. May be repeated.")]
    public IEnumerable<string> Overrides { get; set; } = [];

    [Option("no-fields", HelpText = "Write no VTK files.")]
    public bool NoFields { get; set; }

    [Option("quiet", HelpText = "Show no progress and no notes. Results, warnings and errors still appear.")]
    public bool Quiet { get; set; }

    [Option("memory-limit", MetaValue = "GB", HelpText = "The memory that a node has, in place of what its system reports.")]
    public double? MemoryLimit { get; set; }

    public string OutputPath => Output ?? Path.Combine("results", Path.GetFileNameWithoutExtension(ProblemPath));

    /// <summary>Whether the verb needs every material's elastic constants.</summary>
    protected virtual bool IsElastic => true;

    /// <summary>Collective. The file's problem with the options applied, but with nothing derived from [exact] yet.</summary>
    public Problem Load(Session session)
    {
        Problem cropped = Cropping.Apply(ProblemFile.LoadTogether(session.World, Read), session.World);
        return session.World.Together(() => Refined(cropped));
    }

    /// <summary>Whether the grid can still be counted once each edge of a cell is split into so many parts.</summary>
    protected static bool CanRefine(Index3 cells, double parts) =>
        cells.Product * parts * parts * parts <= MostCells
        && cells.Max() * parts <= MostCellsOnAnAxis;

    private static Method MethodNamed(string name) =>
        MethodTraits.All.FirstOrDefault(method => method.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.Method
        ?? throw MsmfeException.BadInput(
            "--method",
            $"'{name}' is not a method. Choose one of {string.Join(", ", MethodTraits.All.Select(method => method.Name))}.");

    private Problem Read(KnownFacts facts)
    {
        if (Refine < 1)
        {
            throw MsmfeException.BadInput(
                "--refine", $"{Refine} is no number of parts. Give 2 to halve the cells, or 1 to leave them.");
        }

        if (MemoryLimit is not (null or > 0))
        {
            throw MsmfeException.BadInput("--memory-limit", "give the memory of one node in gigabytes, such as 64.");
        }

        Method? method = MethodName is null ? null : MethodNamed(MethodName);
        Problem problem =
            ProblemFile.Load(ProblemPath, [.. Overrides], CommandLineWording.Default.OverrideName, facts, IsElastic);
        return problem with { Method = method ?? problem.Method };
    }

    private Problem Refined(Problem problem) =>
        Refine == 1 ? problem
        : CanRefine(problem.Grid.Cells, Refine) ? problem.Refine(Refine)
        : throw MsmfeException.BadInput(
            "--refine",
            $"{Numbers.Shape(problem.Grid.Cells)} cells, each side split in {Refine}, fit on no machine. Refine less.");
}
