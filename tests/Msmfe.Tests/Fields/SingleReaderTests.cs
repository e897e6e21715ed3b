using System.IO.Compression;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fields;

/// <summary>Files that can only be read from their start are read by the first rank alone.</summary>
internal sealed class SingleReaderTests
{
    private const string Deck = "DIMENS\n3 2 4 /\nDX\n24*5 /\nDY\n24*7 /\nDZ\n24*2 /\nPORO\n6*1 6*2 6*3 1 2 3 4 5 6 /\n";
    private const string Model = "[fields]\nf = { file = 'a.grdecl', keyword = 'PORO', z_direction = 'up' }\n"
        + "[[material]]\nyoung = 'f'\npoisson = 0\n";

    [Test]
    public void TheOtherRanksNeverParseADeck()
    {
        using var first = new ScratchFolder();
        string deck = first.Write("a.grdecl", Deck);
        string path = first.Write("a.toml", Model);
        double[] expected = ProblemFile.Load(path).Fields[0].Read(new CellBox(default, new Index3(3, 2, 4)));
        var facts = new KnownFacts();
        ProblemFile.Load(path, facts: facts);

        // With the facts that the first rank found, another needs nothing of what the file holds.
        File.WriteAllText(deck, "ruined");
        Problem others = ProblemFile.Load(path, facts: new KnownFacts(facts.ToText()));
        Assert.That((others.Grid.Cells, others.Grid.Volume), Is.EqualTo((new Index3(3, 2, 4), 24 * 70.0)));

        using var second = new ScratchFolder();
        second.Write("a.grdecl", Deck);
        Problem whole = ProblemFile.Load(second.Write("a.toml", Model));
        ThreadRanks.Run(4, world =>
        {
            CellBox block = Partition.Even(whole.Grid.Cells, world.Size).BlockOf(world.Rank);
            double[] values = (world.Rank == 0 ? whole : others).Fields[0].ReadTogether(block, world);
            Assert.That(values, Is.EqualTo(block.Cells().Select(cell => expected[whole.Grid.Box.Offset(cell)])));
            return 0;
        });
    }

    [Test]
    public void AStreamThatEndsEarlyFailsOnAllRanks()
    {
        using var folder = new ScratchFolder();
        using (var gzip = new GZipStream(File.Create(folder.PathOf("a.raw.gz")), CompressionLevel.Fastest))
        {
            gzip.Write(new byte[40]);
        }

        Problem problem = ProblemFile.Load(folder.Write("a.toml", "[grid]\ncells = [4, 4, 4]\nspacing = 1\n"
            + "[fields]\nf = { file = 'a.raw.gz', type = 'uint8' }\n[[material]]\nyoung = 'f'\npoisson = 0\n"));
        string[] messages = ThreadRanks.Run(3, world => Assert.Throws<MsmfeException>(() => problem.Fields[0].ReadTogether(
            Partition.Even(problem.Grid.Cells, world.Size).BlockOf(world.Rank), world))!.InWords());
        Assert.That(messages, Is.All.Contain("unpacks to fewer values"));
    }
}
