using CommandLine;

namespace Msmfe.Cli.Runs;

/// <summary>The options of the verbs whose runs can be interrupted and taken up again.</summary>
internal abstract class ResumableOptions : BracketOptions
{
    [Option("resume", HelpText = "Go on from the checkpoint in the output folder, if there is one, on any number of ranks.")]
    public bool Resume { get; set; }

    [Option("checkpoint-every", MetaValue = "SECONDS", HelpText = "The time between checkpoints. The default is 600.")]
    public double CheckpointSeconds { get; set; } = 600;

    [Option("profile", HelpText = "Print the time by phase, multigrid level and communication.")]
    public bool Profile { get; set; }
}
