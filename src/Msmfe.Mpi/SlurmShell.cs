using System.Globalization;

namespace Msmfe.Mpi;

/// <summary>
/// The shell of <c>srun -n 4 --pty bash</c> is task 0 of four, and each command typed into it inherits the variables of a
/// rank. But the other three tasks do not run that command.
/// </summary>
internal static class SlurmShell
{
    /// <summary>Whether this process is a command in such a shell, and so on its own.</summary>
    public static bool StartedThisProcess(Func<string, string?> environment)
    {
        if (environment("SLURM_PTY_PORT") is null || environment("SLURM_PROCID") != "0")
        {
            return false;
        }

        // The ranks of an srun that is typed into the shell inherit the port too. There the task is this process, or a
        // script or tool that was told what to run; a shell that waits for typing has at most options.
        int.TryParse(environment("SLURM_TASK_PID"), CultureInfo.InvariantCulture, out int task);
        return task != Environment.ProcessId && ArgumentsOf(task).All(argument => argument.StartsWith('-'));
    }

    private static IEnumerable<string> ArgumentsOf(int process)
    {
        try
        {
            return File.ReadAllText($"/proc/{process}/cmdline").Split('\0', StringSplitOptions.RemoveEmptyEntries).Skip(1);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
