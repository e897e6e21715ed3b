using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Pressures;

/// <summary>What the busiest rank sends, with blocks of one size.</summary>
internal sealed class PressureTrafficTests
{
    [TestCase(2, 1)]
    [TestCase(3, 2)]
    [TestCase(4, 2)]
    [TestCase(7, 3)]
    [TestCase(16, 4)]
    public void ARowOfBlocksFormsItsLinesInLogarithmicallyFewMessages(int ranks, int messages)
    {
        var body = new PressureBody(new Index3(8 * ranks + 2, 2, 4), "", _ => true);
        double[] whole = [.. body.Vertices.Cells().Select(vertex => 1.0 + body.Vertices.Offset(vertex))];
        long[] sent = ThreadRanks.Run(ranks, world =>
        {
            PressureSpace space = body.On(world);
            var profiler = new Profiler();
            var pencils = new Pencils(space, body.Vertices, 0, profiler);
            BoxArray block = BoxArray.Over(space.Owned, body.Part(whole, space.Owned));
            BoxArray pencil = BoxArray.Over(pencils.Own);
            pencils.Gather(block, pencil);
            pencils.Scatter(pencil, block, add: true);
            bool arrived = pencil.Values.SequenceEqual(body.Part(whole, pencils.Own));
            bool returned = block.Values.SequenceEqual(body.Part(whole, space.Owned).Select(value => 2 * value));
            return arrived && returned ? profiler["solve/pressure/gather"].Messages : -1;
        });
        Assert.That(sent, Is.All.EqualTo(2 * messages));
    }

    // Small pieces cross every cut, so the number of shared pieces grows with the ranks. A rank's own share of them must not.
    [TestCase(2)]
    [TestCase(3)]
    [TestCase(4)]
    public void NoRankHandlesAllSharedPieces(int blocks)
    {
        var body = new PressureBody(
            Index3.Of(_ => 6 * blocks), "xyz", cell => cell.X % 3 == 2 && cell.Y % 3 == 2 && cell.Z % 3 == 2);
        int ranks = blocks * blocks * blocks;
        (long Messages, long Bytes, int Shared)[] sent = ThreadRanks.Run(ranks, world =>
        {
            (_, long[] labels, int count) = PressurePieces.Find(body.On(world), null, together: false);
            var traffic = new ProfileEntry("pieces");
            new PieceSums(world, labels, traffic).Sum(new double[count]);
            return (traffic.Messages, traffic.Bytes, labels.Length);
        });
        int rounds = 2 * (int)Math.Ceiling(Math.Log2(ranks));
        Assert.That(sent.Max(rank => rank.Messages), Is.InRange(1, rounds));
        Assert.That(sent.Max(rank => rank.Bytes), Is.AtMost(rounds * sizeof(double) * sent.Max(rank => rank.Shared)));
    }

    [TestCase(2, 6)]
    [TestCase(3, 12)]
    [TestCase(4, 12)]
    public void ThePreconditionerRedistributesWithinRows(int blocks, int messages)
    {
        var body = new PressureBody(Index3.Of(_ => 8 * blocks - 1), "", _ => true);
        string[] kinds = ["gather", "halo", "pieces"];
        long[][] sent = ThreadRanks.Run(blocks * blocks * blocks, world =>
        {
            var profiler = new Profiler();
            PressureSpace space = body.On(world, profiler);
            double[] values = new double[space.Sites.Length];
            var preconditioner = new PressurePreconditioner(space, values, profiler);
            long[] Counts() => Array.ConvertAll(kinds, kind => profiler[$"solve/pressure/{kind}"].Messages);
            long[] before = Counts();
            preconditioner.Apply(values, values);
            return Counts().Zip(before, (after, earlier) => after - earlier).ToArray();
        });
        TestContext.Out.WriteLine(string.Join(", ", kinds.Select((kind, n) => $"{kind} {sent.Max(rank => rank[n])}")));
        Assert.That(sent.Max(rank => rank[0]), Is.EqualTo(messages));
    }
}
