using System.Runtime.InteropServices;

namespace Msmfe.Cli;

/// <summary>
/// The dotnet tool is portable, and would be compiled at every start. Its package also holds the precompiled program, in a
/// folder that is named after the system for which it was built.
/// </summary>
internal static class PrecompiledProgram
{
    /// <summary>Replaces this process by that program, if it suits the system. Otherwise it returns.</summary>
    public static void TakeOver(string[] arguments)
    {
        string folder = Path.Combine(AppContext.BaseDirectory, RuntimeInformation.RuntimeIdentifier);
        string program = Path.Combine(folder, "Msmfe.Cli");

        // A package keeps no permissions, so they are what the installer chose.
        if (OperatingSystem.IsLinux() && File.Exists(program) && OwnProcess.MayExecute(program))
        {
            OwnProcess.Replace("/bin/sh", ["sh", Path.Combine(folder, "msmfe"), .. arguments]);
        }
    }
}
