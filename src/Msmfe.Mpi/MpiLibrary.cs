using System.Runtime.InteropServices;
using Msmfe.Core.Faults;

namespace Msmfe.Mpi;

/// <summary>
/// The native MPI library. MPI.NET imports "msmpi.dll", whose handles are MPICH's, so any library with MPICH's ABI can
/// stand in for it. Open MPI has another ABI, and is reached through cluster/openmpi-shim.c.
/// </summary>
internal static unsafe partial class MpiLibrary
{
    public const string Variable = "MSMFE_MPI_LIBRARY";

    private const string Shim = "libmsmfe-openmpi.so";

    // Debian's MPICH; MPICH, Intel MPI and MVAPICH; Cray MPICH; macOS; Windows.
    private static readonly string[] MpichNames =
        ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib", "msmpi.dll"];

    /// <summary>
    /// Held during each MPI call. The thread that handles a signal may have to abort the job, and MPI_THREAD_SERIALIZED
    /// allows that only while no other thread is inside MPI.
    /// </summary>
    public static Lock OneCallAtATime { get; } = new();

    /// <summary>The file that was loaded.</summary>
    public static string Name { get; private set; } = "";

    /// <summary>Whether it is MPICH before 4.2, on UCX, and packaged by Debian, which gives it a name of its own.</summary>
    public static bool IsDebiansOldUcxMpich { get; private set; }

    /// <summary>MPI.NET predates the non-blocking collectives, so these two are bound here.</summary>
    public static delegate* unmanaged<nint, void*, int, int, int, int, int*, int> Iallreduce { get; private set; }

    public static delegate* unmanaged<void*, int, int, int, int, int*, int> Ibcast { get; private set; }

    public static void Load(Launcher launcher)
    {
        if (!OperatingSystem.IsWindows())
        {
            // UCX would take over SIGSEGV, which the runtime needs.
            _ = SetNativeVariable("UCX_ERROR_SIGNALS", "", overwrite: 1);
        }

        nint library = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named ? OpenNamed(named) : Find(launcher);
        if (Exports(library, "ompi_mpi_comm_world") && !Exports(library, "msmfe_openmpi_shim"))
        {
            throw Unusable($"{Name} is Open MPI's own library, which msmfe cannot call directly. "
                + $"Run cluster/build-openmpi-shim, and set {Variable} to the {Shim} that it makes.");
        }

        if (!NativeLibrary.TryGetExport(library, "MPI_Iallreduce", out nint iallreduce)
            || !NativeLibrary.TryGetExport(library, "MPI_Ibcast", out nint ibcast))
        {
            throw Unusable($"{Name} is not an MPI-3 library. Set {Variable} to one, such as libmpich.so.12.");
        }

        Iallreduce = (delegate* unmanaged<nint, void*, int, int, int, int, int*, int>)iallreduce;
        Ibcast = (delegate* unmanaged<void*, int, int, int, int, int*, int>)ibcast;
        IsDebiansOldUcxMpich = Path.GetFileName(Name).StartsWith("libmpich.so", StringComparison.Ordinal)
            && Exports(library, "ucp_worker_progress") && MpichVersion(library) is { } version && version < new Version(4, 2);
        NativeLibrary.SetDllImportResolver(
            typeof(MPI.Unsafe).Assembly, (name, _, _) => name.StartsWith("msmpi", StringComparison.Ordinal) ? library : 0);
    }

    public static void Check(int code, string call)
    {
        if (code != MPI.Unsafe.MPI_SUCCESS)
        {
            throw Unusable(FormattableString.Invariant(
                $"{call} failed in {Name} with MPI error {code}. Check that the job's nodes are up and can reach each other."));
        }
    }

    private static nint OpenNamed(string name) => TryOpen(name, out nint library)
        ? library
        : throw Unusable($"{Variable} names {name}, which cannot be loaded. Check the path, and that its MPI module is loaded.");

    private static nint Find(Launcher launcher)
    {
        // In the dotnet tool, the precompiled program lies in a folder below the one that users know as the program's.
        string own = Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory);
        string known = Path.GetFileName(own) == RuntimeInformation.RuntimeIdentifier ? Path.GetDirectoryName(own)! : own;
        string[] shims = [Path.Combine(known, Shim), Path.Combine(own, Shim), Shim];
        foreach (string name in launcher.IsOpenMpi ? shims : [.. MpichNames, .. shims])
        {
            if (TryOpen(name, out nint library))
            {
                return library;
            }
        }

        throw Unusable(launcher.IsOpenMpi
            ? "the job was started by Open MPI's mpiexec, which needs a shim that was not found. Use MPICH's launcher "
                + $"(mpiexec.mpich), or run cluster/build-openmpi-shim and set {Variable} to the {Shim} that it makes."
            : $"no MPI library was found on {Environment.MachineName}. Install MPICH (on Debian, apt-get install mpich), "
                + $"load the cluster's MPI module, or set {Variable} to the library's path.");
    }

    private static bool TryOpen(string name, out nint library)
    {
        Name = name;
        return NativeLibrary.TryLoad(name, out library);
    }

    // The text begins "MPICH Version:\t4.0.2\n".
    private static Version? MpichVersion(nint library)
    {
        const int LongestText = 8192;
        sbyte* text = stackalloc sbyte[LongestText];
        int length;
        _ = ((delegate* unmanaged<sbyte*, int*, int>)NativeLibrary.GetExport(library, "MPI_Get_library_version"))(text, &length);
        return Version.TryParse(new string(text).Split('\n')[0].Split(':')[^1], out Version? version) ? version : null;
    }

    private static bool Exports(nint library, string symbol) => NativeLibrary.TryGetExport(library, symbol, out _);

    private static MsmfeException Unusable(string message) => new(FailureKind.Environment, message);

    // Environment.SetEnvironmentVariable does not reach native code.
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetNativeVariable(string name, string value, int overwrite);
}
