using Msmfe.Core.Faults;

namespace Msmfe.Cli;

/// <summary>
/// A command and its options. A class with this interface and a <see cref="CommandLine.VerbAttribute"/> is found by itself.
/// </summary>
internal interface IVerb
{
    /// <summary>Whether its results are in files, so that what it prints may be lost.</summary>
    bool WritesFiles => false;

    /// <summary>Runs on every rank, and returns the exit code. A failure is thrown as a <see cref="MsmfeException"/>.</summary>
    int Run(Session session);
}
