using Msmfe.Cli;
using Msmfe.Core.Faults;

namespace Msmfe.Tests.Support;

/// <summary>Findings as the command line words them.</summary>
internal static class Worded
{
    public static string InWords(this Finding finding) => CommandLineWording.Default.Say(finding);

    public static string InWords(this MsmfeException failure) => failure.Finding.InWords();

    /// <summary>The message of the failure that the call must throw.</summary>
    public static string FailureOf(Action call) => Assert.Throws<MsmfeException>(() => call())!.InWords();
}
