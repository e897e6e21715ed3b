using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ResultFiles;

internal sealed class OutputFolderTests
{
    private static readonly string[] Results = ["both.txt", "old.txt", "new.txt", "index.txt"];

    [Test]
    public void AKillAfterAnyStepShowsAllTheOldResultsOrAllTheNew()
    {
        using var scratch = new ScratchFolder();
        string[] seen = [.. StatesWhileReplacing(scratch, usesLinks: true).Select(Generation)];

        Assert.That(seen, Has.Length.GreaterThan(10));
        Assert.That(string.Join(' ', seen), Does.Match("^(old )+(new ?)+$"));
    }

    [Test]
    public void TheNextRunTidiesUpAfterAKillAtAnyStep([Values] bool usesLinks)
    {
        using var scratch = new ScratchFolder();
        foreach (string state in StatesWhileReplacing(scratch, usesLinks))
        {
            string before = Generation(state);
            OutputFolder.Open(SingleRank.Instance, state, Results).Dispose();

            string after = Generation(state);
            Assert.That(after, usesLinks ? Is.EqualTo(before) : Is.AnyOf("old", "new"), state);
            Assert.That(FolderState.Read(state).Keys, Is.EquivalentTo(after == "old"
                ? new[] { "both.txt", "old.txt", "index.txt", "index-1/0", "mine.txt" }
                : ["both.txt", "new.txt", "index.txt", "index-2/0", "mine.txt"]), state);
            Assert.That(Directory.GetFiles(state).Select(path => new FileInfo(path).LinkTarget), Is.All.Null, state);
            Assert.That(Directory.GetDirectories(Path.Combine(state, ".msmfe")), Is.Empty, state);
        }
    }

    [Test]
    public void AFailureOnOneRankLeavesTheEarlierResults()
    {
        using var scratch = new ScratchFolder();
        Publish(scratch.Root, "old");
        SortedDictionary<string, string> before = FolderState.Read(scratch.Root);

        MsmfeException[] failures = ThreadRanks.Run(3, world =>
        {
            using var folder = OutputFolder.Open(world, scratch.Root, Results);
            return Assert.Throws<MsmfeException>(() => folder.Publish(staging =>
            {
                staging.WriteText("both.txt", () => "new");
                string path = world.Rank == 2 ? "/dev/full" : staging.ScratchPath($"{world.Rank}");
                staging.OnEachRank(() => Disk.Write(path, file => file.WriteByte(1)));
            }))!;
        });

        Assert.That(failures.Select(failure => failure.Kind), Is.All.EqualTo(FailureKind.Environment));
        Assert.That(failures[0].Message, Does.Contain("is full").And.Contain("--output"));
        Assert.That(FolderState.Read(scratch.Root), Is.EqualTo(before));
        Assert.That(Directory.GetDirectories(scratch.PathOf(".msmfe")), Is.Empty);
    }

    [Test]
    public void SomeoneElsesFileIsNeitherReplacedNorRemoved()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("both.txt", "mine");
        Assert.That(
            () => Publish(scratch.Root, "old"), Throws.TypeOf<MsmfeException>().With.Message.Contain("no record of writing it"));
        Assert.That(Directory.GetFileSystemEntries(scratch.Root), Has.Length.EqualTo(1));

        File.Delete(scratch.PathOf("both.txt"));
        Publish(scratch.Root, "old");
        scratch.Write("index-1/notes.txt", "mine");
        scratch.Write("old.txt", "odd");
        Assert.That(() => Publish(scratch.Root, "new"), Throws.TypeOf<MsmfeException>().With.Message.Contain("has changed"));

        scratch.Write("old.txt", "old");
        Publish(scratch.Root, "new");
        Assert.That(
            FolderState.Read(scratch.Root).Keys,
            Is.EquivalentTo(["both.txt", "new.txt", "index.txt", "index-2/0", "index-1/notes.txt"]));
    }

    [Test]
    public void AnotherVerbsResultsAreKept()
    {
        using var scratch = new ScratchFolder();
        Publish(scratch.Root, "old");
        using (var folder = OutputFolder.Open(SingleRank.Instance, scratch.Root, "table.csv"))
        {
            folder.Publish(staging => staging.WriteText("table.csv", () => "1"));
        }

        Assert.That(Generation(scratch.Root), Is.EqualTo("old"));
        Publish(scratch.Root, "new");
        Assert.That(FolderState.Read(scratch.Root), Does.ContainKey("table.csv"));
    }

    [Test]
    public void ASecondRunIsRefusedUntilTheFirstHasEnded()
    {
        using var scratch = new ScratchFolder();
        Directory.CreateSymbolicLink(scratch.PathOf("alias"), "out");
        using (var first = OutputFolder.Open(SingleRank.Instance, scratch.PathOf("out"), Results))
        {
            Assert.That(
                () => Publish(scratch.PathOf("alias"), "new"),
                Throws.TypeOf<MsmfeException>().With.Message.Contain("another run"));
            Assert.That(first.OpenAnother(scratch.PathOf("alias"), Results), Is.Null);
        }

        Publish(scratch.PathOf("out"), "new");
        Assert.That(Generation(scratch.PathOf("out")), Is.EqualTo("new"));
    }

    [Test]
    public void ARunThatPublishesNothingLeavesNothing()
    {
        using var scratch = new ScratchFolder();
        OutputFolder.Open(SingleRank.Instance, scratch.PathOf("a/b"), Results).Dispose();
        Assert.That(Directory.GetFileSystemEntries(scratch.Root), Is.Empty);
    }

    [Test]
    public void TheChecksumIsCrc32C() => Assert.That(
        Checksum.Of("6789"u8, Checksum.Of("12345"u8)), Is.EqualTo(0xE3069283).And.EqualTo(Checksum.Of("123456789"u8)));

    // Copies of the folder as it is after each step, which is what SIGKILL would leave.
    private static List<string> StatesWhileReplacing(ScratchFolder scratch, bool usesLinks)
    {
        string folder = scratch.PathOf("out");
        Publish(folder, "old");
        scratch.Write("out/mine.txt", "mine");
        var states = new List<string>();
        Publish(folder, "new", usesLinks, () =>
        {
            states.Add(scratch.PathOf($"step-{states.Count}"));
            RunningCommand.Run("cp", "-a", folder, states[^1]).Succeeded();
        });
        return states;
    }

    private static void Publish(string path, string generation, bool usesLinks = true, Action? stepped = null)
    {
        using var folder = OutputFolder.Open(SingleRank.Instance, path, Results);
        (folder.UsesLinks, folder.Stepped) = (usesLinks, stepped);
        folder.Publish(staging =>
        {
            string piece = $"{staging.NewPieceFolder("index.txt")}/0";
            staging.WriteText(piece, () => generation);
            staging.WriteText("index.txt", () => piece);
            staging.WriteText("both.txt", () => generation);
            staging.WriteText($"{generation}.txt", () => generation);
        });
    }

    // "old" or "new" if a reader finds just that run's results, whole.
    private static string Generation(string folder)
    {
        SortedDictionary<string, string> files = FolderState.Read(folder);
        string generation = files.GetValueOrDefault("both.txt", "none");
        bool whole = files.GetValueOrDefault($"{generation}.txt") == generation
            && files.ContainsKey("old.txt") != files.ContainsKey("new.txt")
            && files.GetValueOrDefault(files.GetValueOrDefault("index.txt", "")) == generation;
        return whole ? generation : "mixed";
    }
}
