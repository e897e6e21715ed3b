using System.Globalization;
using Msmfe.Cli;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Mpi;

namespace Msmfe.Tests.Support;

/// <summary>
/// The built program, run alone or under MPICH's mpiexec: <c>new MsmfeCommand("solve", path) { Ranks = 2 }.Run()</c>.
/// </summary>
internal sealed record MsmfeCommand(params string[] Arguments)
{
    /// <summary>Debian's name comes first, since Open MPI may own the plain one.</summary>
    public static string Mpiexec { get; } = File.Exists("/usr/bin/mpiexec.mpich") ? "/usr/bin/mpiexec.mpich" : "mpiexec";

    /// <summary>The words that start one rank. scripts/test names the precompiled build, which starts much sooner.</summary>
    public static string[] Program { get; } =
        System.Environment.GetEnvironmentVariable("MSMFE_PROGRAM") is { Length: > 0 } program
            ? [program]
            : ["dotnet", Path.Combine(AppContext.BaseDirectory, "Msmfe.Cli.dll")];

    /// <summary>One rank runs without a launcher.</summary>
    public int Ranks { get; init; } = 1;

    /// <summary>The words before each rank's program, such as those of <see cref="Strace"/>.</summary>
    public string[] Wrapper { get; init; } = [];

    /// <summary>The working directory; by default the checkout's root.</summary>
    public string? Folder { get; init; }

    public Dictionary<string, string?> Environment { get; init; } = [];

    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>The words that put a program on so many ranks.</summary>
    public static string[] Launcher(int ranks) => ranks == 1 ? [] : [Mpiexec, "-n", ranks.ToString(CultureInfo.InvariantCulture)];

    /// <summary>Runs a verb on one rank within the test's own process, which is far quicker. Give it absolute paths.</summary>
    public static CommandResult RunInProcess(params string[] arguments)
    {
        using var output = new StringWriter(CultureInfo.InvariantCulture);
        using var error = new StringWriter(CultureInfo.InvariantCulture);
        int code;
        try
        {
            code = new Session(SingleRank.Instance, output, error).Run(VerbParser.Parse(arguments));
        }
        catch (Exception failure) when (failure is MsmfeException or IOException or UnauthorizedAccessException)
        {
            var outcome = Outcome.Of(failure, CommandLineWording.Default.Say);
            error.WriteLine($"error: {outcome.Message}");
            code = outcome.ExitCode;
        }

        return new CommandResult(code, output.ToString(), error.ToString());
    }

    public RunningCommand Start() =>
        new([.. Launcher(Ranks), .. Wrapper, .. Program, .. Arguments], Folder, Environment) { Timeout = Timeout };

    public CommandResult Run()
    {
        using RunningCommand command = Start();
        return command.Wait();
    }
}
