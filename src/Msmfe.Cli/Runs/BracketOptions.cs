using CommandLine;
using Msmfe.Core.Faults;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ResultFiles;
using Msmfe.IO.Wording;

namespace Msmfe.Cli.Runs;

/// <summary>The options of the verbs that give an error bar.</summary>
internal abstract class BracketOptions : ProblemOptions
{
    [Option("bracket", HelpText = "Give an error bar. It is the default where the body has voids or its stiffness jumps.")]
    public bool WithBracket { get; set; }

    [Option("no-bracket", HelpText = "Give no error bar, and save its time and memory.")]
    public bool NoBracket { get; set; }

    /// <summary>The flag that halves the cells of this run.</summary>
    public string FinerGrid => FormattableString.Invariant($"--refine {2L * Refine}");

    /// <summary>Refuses flags that cannot be met.</summary>
    public BracketChoice BracketFor(Problem problem)
    {
        string? objection = !WithBracket ? null
            : NoBracket ? "it contradicts --no-bracket. Remove one of them."
            : problem.Flow is not null ? "there is no error bar with [flow]. Remove it, and try `msmfe converge`."
            : problem.Traits.HasNodes ? "a bracket follows a mixed solve with a trilinear one. Add --method msmfe0, or remove it."
            : null;
        return objection is not null ? throw MsmfeException.BadInput("--bracket", objection).Everywhere()
            : WithBracket ? BracketChoice.Always
            : NoBracket || problem.Flow is not null ? BracketChoice.Never
            : BracketChoice.WhereRough;
    }

    public BracketWords? Words(Bracket? bracket) => bracket is null
        ? null
        : new(BracketWording.Lines(bracket, CommandLineWording.Default, FinerGrid), Say(bracket.Reason));

    public static string? Say(BracketLimit? reason) => reason is null ? null : CommandLineWording.Default.Say(reason);
}
