using System.ComponentModel;
using System.Diagnostics;
using Msmfe.Core.Faults;
using Msmfe.IO.ResultFiles;
using static System.FormattableString;

namespace Msmfe.Cli.Scaling;

/// <summary>Launches a study's runs, one at a time.</summary>
internal sealed class StudyRunner(Session session, string? launcher, bool quiet)
{
    private const string ErrorPrefix = "error: ";
    private const string DebiansMpich = "/usr/bin/mpiexec.mpich";

    // On Debian the plain name may be Open MPI's, which serves only with the shim.
    private readonly string _launcher = launcher ?? Variable("MSMFE_MPIEXEC")
        ?? (Variable("MSMFE_MPI_LIBRARY") is null && File.Exists(DebiansMpich) ? DebiansMpich : "mpiexec");

    public void Run(Study study)
    {
        using IDisposable deferral = session.Signals.Defer();

        // Each round takes every size once, so that a machine whose speed drifts does not favour any.
        for (int repeat = 1; repeat <= study.Repeats; repeat++)
        {
            foreach (StudySize size in study.Sizes)
            {
                string name = Invariant($"run {repeat} of {study.Repeats} on {Numbers.Count(size.Ranks, "rank")}");
                if (!quiet)
                {
                    session.Error.WriteLine($"{name}: {Numbers.Shape(size.Cells)} cells");
                }

                // The user's own launcher may choose another machine, so it starts a single rank too.
                string[] launch = size.Ranks == 1 && launcher is null
                    ? []
                    : [.. _launcher.Split(' ', StringSplitOptions.RemoveEmptyEntries), "-n", Invariant($"{size.Ranks}")];
                Execute([.. launch, .. study.Command(size, repeat)], name);
            }
        }
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static Process Start(string[] words)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo(words[0], words[1..]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        }
        catch (Win32Exception)
        {
            throw new MsmfeException(
                FailureKind.Environment,
                $"the launcher {words[0]} cannot be started. Install MPICH, or name yours with --launcher.");
        }
    }

    private void Execute(string[] words, string name)
    {
        using Process run = Start(words);
        Task<string> errors = run.StandardError.ReadToEndAsync();
        _ = run.StandardOutput.ReadToEndAsync();
        bool ended;
        do
        {
            ended = run.WaitForExit(TimeSpan.FromMilliseconds(50));
            if (session.Signals.Pending is Signal.Interrupt or Signal.Terminate)
            {
                run.Kill(entireProcessTree: true);
                throw new MsmfeException(
                    FailureKind.Interrupted, $"interrupted in {name}. --collect reports on the runs before it.");
            }
        }
        while (!ended);

        if (run.ExitCode != 0)
        {
            string? own = Array.Find(errors.Result.Split('\n'), line => line.StartsWith(ErrorPrefix, StringComparison.Ordinal));
            throw own is not null && Enum.IsDefined((FailureKind)run.ExitCode)
                ? new MsmfeException((FailureKind)run.ExitCode, $"{name} failed: {own[ErrorPrefix.Length..].TrimEnd()}")
                : new MsmfeException(
                    FailureKind.Environment,
                    $"{name} ended with code {run.ExitCode}. Check the launcher, {words[0]}. {errors.Result}"
                        .ReplaceLineEndings(" ").TrimEnd());
        }
    }
}
