using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli;

/// <summary>Sees to it that <c>ulimit -f</c> can only make a write fail, and not kill the process.</summary>
internal static class FileSizeLimit
{
    private const string RuntimeVariable = "DOTNET_EnableWriteXorExecute";

    // Well above the 10 to 20 MB of code that the runtime compiles, and the 4 MB pieces of UCX's shared memory.
    private const long RoomForLibraries = 128 << 20;

    /// <summary>To be called first of all, since it may start the program again within this process.</summary>
    public static void Prepare()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        Posix.SurviveFileSizeLimit();
        if (!OperatingSystem.IsLinux() || Posix.FileSizeLimit >= RoomForLibraries)
        {
            return;
        }

        // MPI's transport keeps shared memory in files, and can use System V's instead.
        OwnProcess.SetVariable("UCX_TLS", "^posix", overwrite: false);

        // The runtime keeps its compiled code in a file too, and crashes when that is full. It reads this switch at its start.
        if (Environment.GetEnvironmentVariable(RuntimeVariable) is null && Environment.ProcessPath is { } program
            && OwnProcess.SetVariable(RuntimeVariable, "0", overwrite: true))
        {
            // Each word ends in a zero, so the last of the parts is empty.
            OwnProcess.Replace(program, File.ReadAllText("/proc/self/cmdline").Split('\0')[..^1]);
        }
    }
}
