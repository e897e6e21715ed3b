using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Msmfe.IO.ResultFiles;

/// <summary>
/// Says that a run holds a folder, without the file system's locks: some have none, and some lock only within a node.
/// A claim is an empty file named <c>claim-MACHINE-PROCESS-DESCRIPTOR-RANDOM</c>. Each run makes its own before it looks
/// for others, so of two runs at least one sees the other.
/// </summary>
internal sealed class Claim : IDisposable
{
    private const string Prefix = "claim-";

    private static readonly TimeSpan RenewalInterval = TimeSpan.FromSeconds(1);

    /// <summary>Another machine's claim that is not renewed for so long is taken to be that of a run which was killed.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private static readonly string Machine = IdentifyMachine();

    private readonly string _folder;
    private readonly string _holder;
    private readonly string _name;
    private readonly SafeFileHandle? _openFolder;
    private readonly ManualResetEventSlim _released = new();
    private readonly Thread _renewer;

    /// <param name="folder">Where the claims are kept.</param>
    public Claim(string folder)
    {
        _folder = folder;
        _openFolder = OperatingSystem.IsLinux() ? Posix.OpenFolder(folder) : null;
        _holder = _openFolder is null ? "unknown" : $"{Machine}-{Environment.ProcessId}-{_openFolder.DangerousGetHandle()}";
        _name = $"{Prefix}{_holder}-{Random.Shared.NextInt64():x16}";
        _renewer = new Thread(KeepRenewing) { IsBackground = true };
        _renewer.Start();
    }

    /// <summary>False before <see cref="TryTake"/>, and once another run has decided that this one is dead.</summary>
    public bool IsHeld => File.Exists(FullPath);

    private string FullPath => Path.Combine(_folder, _name);

    /// <summary>False if another run holds the folder. The claims of runs that were killed are removed.</summary>
    public bool TryTake()
    {
        File.WriteAllBytes(FullPath, []);
        foreach (string other in Directory.GetFiles(_folder, Prefix + "*").Where(path => path != FullPath))
        {
            if (IsAlive(other))
            {
                File.Delete(FullPath);
                return false;
            }

            File.Delete(other);
        }

        return true;
    }

    public void Dispose()
    {
        _released.Set();
        _renewer.Join();
        _released.Dispose();
        Disk.BestEffort(() => File.Delete(FullPath));
        _openFolder?.Dispose();
    }

    // Processes for which this is the same can look into each other's folders in /proc.
    private static string IdentifyMachine()
    {
        const string BootIdentity = "/proc/sys/kernel/random/boot_id";
        string boot = File.Exists(BootIdentity) ? File.ReadAllText(BootIdentity) : Guid.NewGuid().ToString();
        string? processes = new FileInfo("/proc/self/ns/pid").LinkTarget;
        string? users = new FileInfo("/proc/self/ns/user").LinkTarget;
        byte[] identity = Encoding.UTF8.GetBytes($"{boot} {processes} {users} {Environment.UserName}");
        return $"{XxHash64.HashToUInt64(identity):x16}";
    }

    // Only a change counts, since two machines' clocks need not agree.
    private static bool IsBeingRenewed(string claim)
    {
        long start = Stopwatch.GetTimestamp();
        DateTime? first = LastRenewal(claim);
        DateTime? last = first;
        while (last is not null && last == first && Stopwatch.GetElapsedTime(start) < Patience)
        {
            Thread.Sleep(RenewalInterval / 4);
            last = LastRenewal(claim);
        }

        return last is not null && last != first;
    }

    // Opening the file makes NFS ask its server, and not its cache.
    private static DateTime? LastRenewal(string claim)
    {
        try
        {
            using SafeFileHandle file = File.OpenHandle(claim, share: FileShare.ReadWrite | FileShare.Delete);
            return File.GetLastWriteTimeUtc(file);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    // A holder on this machine keeps the folder open, so our own claim shows through its descriptor. It does not if the
    // process has ended, if its number has gone to another, or if this folder is only a copy of the one that it holds.
    // If the numbers are our own, we have inherited them from a run that has ended, as happens in a restarted container.
    private bool IsAlive(string claim) =>
        Path.GetFileName(claim).Split('-') is [_, string machine, string process, string descriptor, _] && machine == Machine
            ? $"{machine}-{process}-{descriptor}" != _holder && File.Exists($"/proc/{process}/fd/{descriptor}/{_name}")
            : IsBeingRenewed(claim);

    private void KeepRenewing()
    {
        while (!_released.Wait(RenewalInterval))
        {
            Disk.BestEffort(() => File.SetLastWriteTimeUtc(FullPath, DateTime.UtcNow));
        }
    }
}
