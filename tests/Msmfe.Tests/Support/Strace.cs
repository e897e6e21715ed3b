namespace Msmfe.Tests.Support;

/// <summary>Makes a program's system calls fail, as they do on file systems that a test cannot mount.</summary>
internal static class Strace
{
    private static readonly Lazy<bool> IsUsable = new(
        () => RunningCommand.Run("sh", "-c", "strace -f -o /dev/null -e inject=fsync:error=EIO true").ExitCode == 0);

    /// <summary>The words to put before a program. The test is reported as skipped where they would not work.</summary>
    /// <param name="fault">In strace's form, such as "error=ENOSPC:when=2" for the second call alone.</param>
    public static string[] Failing(string call, string fault)
    {
        if (!IsUsable.Value)
        {
            Assert.Ignore("strace is not installed, or this system does not allow ptrace.");
        }

        return ["strace", "-f", "--seccomp-bpf", "-o", "/dev/null", "-e", $"trace={call}", "-e", $"inject={call}:{fault}"];
    }
}
