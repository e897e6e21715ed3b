using Msmfe.Cli.Runs;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ResultFiles;
using static System.FormattableString;

namespace Msmfe.Cli.Scaling;

/// <summary>One number of ranks, and the problem that it solves.</summary>
/// <param name="Settings">KEY=VALUE overrides beyond the user's.</param>
internal sealed record StudySize(int Ranks, Index3 Cells, int Refine, string[] Settings);

/// <summary>The runs of a scaling study: what each is told, and where it leaves its summary.</summary>
internal sealed class Study
{
    private readonly ProblemOptions _options;
    private readonly string _method;

    /// <param name="ranks">Ascending.</param>
    public Study(ProblemOptions options, Problem problem, int[] ranks, bool weak, int repeats)
    {
        _options = options;
        _method = problem.Traits.Name;
        Kind = weak ? "weak" : "strong";
        Repeats = repeats;
        var baseline = new StudySize(ranks[0], problem.Grid.Cells, options.Refine, []);
        Sizes = Array.ConvertAll(
            ranks, count => weak ? WeakGrowth.Grow(options, problem, baseline, count) : baseline with { Ranks = count });
    }

    /// <summary>"strong" or "weak".</summary>
    public string Kind { get; }

    public int Repeats { get; }

    public StudySize[] Sizes { get; }

    /// <summary>The words that start this program: dotnet and its assembly, its launching script, or itself.</summary>
    private static string[] Program =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(Study).Assembly.Location]
        : Path.Combine(AppContext.BaseDirectory, "msmfe") is var script && File.Exists(script) ? [script]
        : [Environment.ProcessPath!];

    /// <summary>The words of one run, without its launcher. Repeats count from 1.</summary>
    public string[] Command(StudySize size, int repeat) =>
    [
        .. Program, "solve", Path.GetFullPath(_options.ProblemPath), "--output", Folder(size, repeat), "--no-fields", "--quiet",
        "--no-bracket",
        .. Option("--method", _options.MethodName),
        .. Option("--refine", size.Refine == 1 ? null : size.Refine),
        .. Option("--memory-limit", _options.MemoryLimit),
        .. _options.Overrides.Concat(size.Settings).SelectMany(setting => Option("--set", setting)),
    ];

    /// <summary>The finished runs of each size that has any. Those that are missing are named in a warning.</summary>
    public List<RunTimes[]> Collect(TextWriter warnings)
    {
        RunTimes[][] found =
            Array.ConvertAll(Sizes, size => Enumerable.Range(1, Repeats).SelectMany(repeat => Read(size, repeat)).ToArray());
        if (found.All(runs => runs.Length == 0))
        {
            throw MsmfeException.BadInput(
                _options.OutputPath,
                "no run of this study has finished here. Give the options that wrote its jobs, and check their logs.");
        }

        foreach ((StudySize size, RunTimes[] runs) in Sizes.Zip(found).Where(pair => pair.Second.Length < Repeats))
        {
            warnings.WriteLine(
                Invariant($"warning: {runs.Length} of the {Repeats} runs on {Numbers.Count(size.Ranks, "rank")} have finished."));
        }

        return [.. found.Where(runs => runs.Length > 0)];
    }

    private static string[] Option(string name, object? value) => value is null ? [] : [name, Invariant($"{value}")];

    private string Folder(StudySize size, int repeat) =>
        Path.GetFullPath(Path.Combine(_options.OutputPath, "runs", Invariant($"{Kind}-{size.Ranks}-{repeat}")));

    private RunTimes[] Read(StudySize size, int repeat)
    {
        string path = Path.Combine(Folder(size, repeat), "summary.json");
        if (!File.Exists(path))
        {
            return [];
        }

        var run = RunTimes.Read(path);
        return (run.Ranks, run.Cells, run.Method) == (size.Ranks, size.Cells, _method)
            ? [run]
            : throw MsmfeException.BadInput(
                path,
                $"this run solved {Numbers.Shape(run.Cells)} cells with {run.Method} on {Numbers.Count(run.Ranks, "rank")}, "
                + $"and the study wants {Numbers.Shape(size.Cells)} with {_method} on {size.Ranks}. "
                + "Run it again, and check its launcher.");
    }
}
