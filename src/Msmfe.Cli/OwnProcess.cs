using System.Runtime.InteropServices;

namespace Msmfe.Cli;

/// <summary>What .NET does not offer for the running process on Linux.</summary>
internal static partial class OwnProcess
{
    private const int ExecutePermission = 1;

    public static bool MayExecute(string path) => Access(path, ExecutePermission) == 0;

    /// <summary>Runs another program in place of this one, with its open files. It returns only if that fails.</summary>
    /// <param name="words">The program's name, and then its arguments.</param>
    public static void Replace(string program, string[] words) => _ = Execute(program, [.. words, null]);

    /// <summary>For native libraries and for later programs, which do not see .NET's copy of the environment.</summary>
    public static bool SetVariable(string name, string value, bool overwrite) => SetNative(name, value, overwrite ? 1 : 0) == 0;

    [LibraryImport("libc", EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int permissions);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetNative(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Execute(string program, string?[] words);
}
