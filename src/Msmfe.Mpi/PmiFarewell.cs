using System.Globalization;
using Microsoft.Win32.SafeHandles;

namespace Msmfe.Mpi;

/// <summary>
/// Takes leave of the launcher without MPI_Finalize. Before 4.2, MPICH on UCX often hangs there when the ranks talk over TCP:
/// one waits in the launcher's barrier, while another waits for it to confirm their disconnection (pmodels/mpich#6596).
/// </summary>
internal static class PmiFarewell
{
    /// <summary>False, on all ranks alike, if the job is safe from that hang and is still to be finalized.</summary>
    public static bool TryLeave(Launcher launcher)
    {
        if (!MpiLibrary.IsDebiansOldUcxMpich || launcher.RanksOnNode == launcher.Size
            || !int.TryParse(Environment.GetEnvironmentVariable("PMI_FD"), CultureInfo.InvariantCulture, out int socket))
        {
            return false;
        }

        // Debian's build speaks version 1 of the process management interface: one line each way.
        using var stream = new FileStream(new SafeFileHandle(socket, ownsHandle: false), FileAccess.ReadWrite, bufferSize: 0);
        Ask(stream, "cmd=barrier_in\n"u8);
        Ask(stream, "cmd=finalize\n"u8);
        return true;
    }

    private static void Ask(Stream stream, ReadOnlySpan<byte> line)
    {
        stream.Write(line);
        while (stream.ReadByte() is not ('\n' or -1))
        {
        }
    }
}
