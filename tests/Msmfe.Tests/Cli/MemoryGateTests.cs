using Msmfe.Cli.Runs;
using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class MemoryGateTests
{
    private const long Gigabyte = 1_000_000_000;

    [Test]
    public void TheRanksOfANodeShareItsMemory()
    {
        using ScratchFolder machine = Machine(("proc/self/cgroup", "0::/\n"));

        Assert.That(Refusals(machine, 2, 4 * Gigabyte), Is.All.Null);
        Assert.That(
            Refusals(machine, 3, 4 * Gigabyte), Is.All.Contain("about 12 GB of memory, and the machine has available 10.3 GB"));
    }

    [Test]
    public void AVersion2LimitOnAnAncestorCountsButCachedFilesDoNot()
    {
        using ScratchFolder machine = Machine(
            ("proc/self/cgroup", "0::/job/step/task\n"),
            ("sys/fs/cgroup/job/step/task/memory.max", "max\n"),
            ("sys/fs/cgroup/job/step/memory.max", "9000000000\n"),
            ("sys/fs/cgroup/job/memory.max", "4000000000\n"),
            ("sys/fs/cgroup/job/memory.current", "3500000000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon 500000000\ninactive_file 2000000000\nactive_file 1000000000\n"));

        Assert.That(new NodeMemory(machine.Root).TightestGroup(), Is.EqualTo(new MemoryPool("sys/fs/cgroup/job", 3_500_000_000)));
        Assert.That(Refusals(machine, 1, 3 * Gigabyte), Is.All.Null);
        Assert.That(Refusals(machine, 2, 2 * Gigabyte), Is.All.Contain("the limit of the job or container leaves 3.5"));
    }

    [TestCase("2000000000", 1_700_000_000L)]
    [TestCase("9223372036854771712", null)]
    public void AVersion1ContainerSeesItsLimitAtTheTop(string limit, long? available)
    {
        using ScratchFolder machine = Machine(
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", limit),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "500000000"),
            ("sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 200000000\n"));

        Assert.That(new NodeMemory(machine.Root).TightestGroup()?.Available, Is.EqualTo(available));
    }

    private static string?[] Refusals(ScratchFolder machine, int ranks, long bytes) => ThreadRanks.Run(ranks, world =>
    {
        try
        {
            new MemoryGate(world, null, new NodeMemory(machine.Root)).Admit(bytes);
            return null;
        }
        catch (MsmfeException refusal) when (refusal is { Kind: FailureKind.Environment, OnAllRanks: true })
        {
            return refusal.Message;
        }
    });

    private static ScratchFolder Machine(params (string Name, string Text)[] files)
    {
        var machine = new ScratchFolder();
        (string, string)[] always = [
            ("proc/meminfo", "MemTotal:       99000000 kB\nMemAvailable:   10000000 kB\n"),
            ("proc/self/status", "VmRSS:\t   10000 kB\n")];
        foreach ((string name, string text) in always.Concat(files))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(machine.PathOf(name))!);
            machine.Write(name, text);
        }

        return machine;
    }
}
