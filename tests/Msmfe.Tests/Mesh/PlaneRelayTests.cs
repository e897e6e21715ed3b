using Msmfe.Core.Mesh;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Mesh;

internal sealed class PlaneRelayTests
{
    [Test]
    public void EachRankGetsItsBoxFromOneReading([Values(2, 3, 7, 12, 40)] int ranks)
    {
        var whole = new CellBox(new Index3(1, 2, 3), new Index3(4, 6, 6));
        int planesRead = 0;
        ThreadRanks.Run(ranks, world =>
        {
            CellBox block = Partition.Even(whole.Size, world.Size).BlockOf(world.Rank);
            var own = new CellBox(block.Start + whole.Start, block.End + whole.Start);
            var relay = new PlaneRelay(world, own);
            double[] values = relay.Run(() =>
            {
                Assert.That((world.Rank, relay.Wanted), Is.EqualTo((0, whole)));
                return [.. Enumerable.Range(12 * planesRead++, 12).Select(n => (double)n)];
            });
            Assert.That(values, Is.EqualTo(own.Cells().Select(whole.Offset)));
            return 0;
        });
        Assert.That(planesRead, Is.EqualTo(3));
    }
}
