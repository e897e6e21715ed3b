using System.Globalization;

namespace Msmfe.Cli.Runs;

/// <summary>Memory that the processes of a node, or of a control group on it, draw on together.</summary>
/// <param name="Group">The control group's folder; empty for the node itself.</param>
/// <param name="Available">The bytes that they can still take.</param>
internal sealed record MemoryPool(string Group, long Available);

/// <summary>Reads what Linux tells of memory.</summary>
/// <param name="root">Where /proc and /sys are.</param>
internal sealed class NodeMemory(string root = "/")
{
    /// <summary>The most that this process has had resident.</summary>
    public long PeakBytes => Entry("proc/self/status", "VmHWM:") * 1024 ?? PeakElsewhere();

    public long ResidentBytes => Entry("proc/self/status", "VmRSS:") * 1024 ?? Environment.WorkingSet;

    /// <summary>Swap does not count: a solver streams all its memory in every iteration.</summary>
    public MemoryPool Node() =>
        new("", Entry("proc/meminfo", "MemAvailable:") * 1024 ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>The limited control group, among this process's own and those above it, that has the least room left.</summary>
    public MemoryPool? TightestGroup()
    {
        MemoryPool? tightest = null;
        foreach (string line in Lines("proc/self/cgroup"))
        {
            // Version 2 has one hierarchy, with no controller named.
            if (line.Split(':', 3) is not [_, string controllers, string path] || (controllers != "" && controllers != "memory"))
            {
                continue;
            }

            // A container sees only its own group, at the top; the walk upwards finds that too.
            for (string? group = path; group is not null; group = Path.GetDirectoryName(group))
            {
                MemoryPool? pool = controllers == ""
                    ? Pool($"sys/fs/cgroup{group}", "memory.max", "memory.current", "")
                    : Pool($"sys/fs/cgroup/memory{group}", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_");
                tightest = pool?.Available <= (tightest?.Available ?? long.MaxValue) ? pool : tightest;
            }
        }

        return tightest;
    }

    private static long PeakElsewhere()
    {
        using var process = System.Diagnostics.Process.GetCurrentProcess();
        return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
    }

    // The usage includes cached files, which the kernel gives up before it kills anything.
    private MemoryPool? Pool(string group, string limitFile, string usageFile, string prefix)
    {
        // No limit reads "max" in version 2, and nearly 2⁶³ in version 1.
        if (Entry($"{group}/{limitFile}", "") is not { } limit || limit > long.MaxValue / 2)
        {
            return null;
        }

        long Cached(string kind) => Entry($"{group}/memory.stat", $"{prefix}{kind}_file ") ?? 0;
        long used = (Entry($"{group}/{usageFile}", "") ?? 0) - Cached("active") - Cached("inactive");
        return new MemoryPool(group, Math.Max(0, limit - used));
    }

    // The number that follows the key at the start of a line.
    private long? Entry(string file, string key)
    {
        string? line = Array.Find(Lines(file), line => line.StartsWith(key, StringComparison.Ordinal));
        return long.TryParse(line?[key.Length..].Trim().Split(' ')[0], CultureInfo.InvariantCulture, out long number)
            ? number
            : null;
    }

    private string[] Lines(string file)
    {
        string path = Path.Combine(root, file);
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
