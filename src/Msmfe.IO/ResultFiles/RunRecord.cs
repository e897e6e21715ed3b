using System.Text.Json;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>All that the summary, the report and the console tell of a finished run.</summary>
/// <param name="Convergence">Over all its load cases, if the run had several. Of its last step, if it had steps.</param>
internal sealed record RunRecord(Problem Problem, ModelSummary Model, Convergence Convergence)
{
    /// <summary>The program's version, such as "1.2.0".</summary>
    public static string Version => typeof(RunRecord).Assembly.GetName().Version!.ToString(3);

    /// <summary>Null for a run with several load cases.</summary>
    public SolveSummary? Summary { get; init; }

    /// <summary>How the run ended, where its <see cref="Convergence"/> does not say that.</summary>
    public string? Outcome { get; init; }

    /// <summary>Null unless a bracket was due.</summary>
    public BracketWords? Bracket { get; init; }

    /// <summary>Relative errors against the exact solution, by their keys in the summary.</summary>
    public IReadOnlyList<NamedValue>? Errors { get; init; }

    /// <summary>36 constants, row by row, in Voigt order with engineering shear.</summary>
    public IReadOnlyList<double>? EffectiveStiffness { get; init; }

    /// <summary>Writes a verb's own keys into the summary's top-level object.</summary>
    public Action<Utf8JsonWriter>? MoreKeys { get; init; }

    /// <summary>A verb's own tables, for the report.</summary>
    public IReadOnlyList<TextTable> MoreTables { get; init; } = [];

    /// <summary>The iterations that an earlier run had made when it saved the checkpoint from which this one went on.</summary>
    public int ResumedAtIteration { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    public RunCosts Costs { get; init; } = new();
}

internal sealed record NamedValue(string Name, double Value);
