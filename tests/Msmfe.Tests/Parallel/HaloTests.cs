using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Parallel;

internal sealed unsafe class HaloTests
{
    private static readonly Index3 Cells = new(7, 6, 5);

    [TestCase(3, 3, 3, "", 6)]
    [TestCase(1, 2, 3, "xyz", 4)]
    [TestCase(2, 3, 1, "xyz", 4)]
    [TestCase(3, 1, 2, "xy", 3)]
    [TestCase(1, 1, 1, "xz", 0)]
    public void OneMessageASideFillsEveryGhost(int x, int y, int z, string periodic, int most)
    {
        long[] messages = OnBlocks(new Index3(x, y, z), periodic, block =>
        {
            (float[] values, ProfileEntry traffic) = Exchange(block, shortened: false);
            foreach (Index3 cell in block.Padded.Cells())
            {
                float expected = block.Inside.Contains(cell) ? ValueOf(block.Grid.Wrap(cell)) : -1;
                Assert.That(values[block.Padded.Offset(cell)], Is.EqualTo(expected));
            }

            return traffic.Messages;
        });

        Assert.That(messages.Max(), Is.EqualTo(most));
    }

    [TestCase(3, 2, 2, "")]
    [TestCase(1, 2, 1, "xyz")]
    public void AShortenedExchangeHalvesTheBytesAndLeavesAllCopiesEqual(int x, int y, int z, string periodic)
    {
        (Index3 Cell, float Value)[][] copies = OnBlocks(new Index3(x, y, z), periodic, block =>
        {
            (float[] values, ProfileEntry traffic) = Exchange(block, shortened: true);
            Assert.That(2 * traffic.Bytes, Is.EqualTo(Exchange(block, shortened: false).Traffic.Bytes));
            return block.Inside.Cells().Select(cell => (block.Grid.Wrap(cell), values[block.Padded.Offset(cell)])).ToArray();
        });

        foreach (var cell in copies.SelectMany(ofRank => ofRank).GroupBy(copy => copy.Cell, copy => copy.Value))
        {
            Assert.That(cell, Is.All.EqualTo(cell.First()));
            Assert.That(cell.First(), Is.EqualTo(ValueOf(cell.Key)).Within(ValueOf(cell.Key) / 256));
        }
    }

    [TestCase(3, 2, 2, "")]
    [TestCase(2, 1, 3, "y")]
    public void GhostNodesOnTheGridsUpperSidesAreFilledToo(int x, int y, int z, string periodic)
    {
        OnBlocks(new Index3(x, y, z), periodic, block =>
        {
            bool[] isSolid = [.. block.Padded.Cells().Select(block.Inside.Contains)];
            var nodes = new NodeNumbering(new CellNumbering(block, isSolid, 1), welded: true);
            float[] values = new float[nodes.Count];
            int NodeAt(Index3 vertex) => nodes.NodesAt(block.Padded.Offset(vertex)).First;
            float Expected(Index3 at) => ValueOf(Index3.Of(d => block.Grid[d].IsPeriodic ? block.Grid[d].Wrap(at[d]) : at[d]));
            foreach (Index3 vertex in nodes.OwnedVertices.Cells())
            {
                values[NodeAt(vertex)] = Expected(vertex);
            }

            nodes.Halo.Update<float>(values);
            foreach (Index3 vertex in (block.Inside with { End = block.Padded.End }).Cells())
            {
                Assert.That(values[NodeAt(vertex)], Is.EqualTo(Expected(vertex)));
            }

            Assert.That(nodes.Ghosts, Is.Unique);
            return 0;
        });
    }

    private static float ValueOf(Index3 cell) => MathF.PI * (1 + cell.X + 10 * cell.Y + 100 * cell.Z);

    private static T[] OnBlocks<T>(Index3 blocks, string periodic, Func<Block, T> work)
    {
        GridAxis Axis(int d) => GridAxis.Uniform(Cells[d], 1).WithPeriodicity(periodic.Contains("xyz"[d]));
        int[] Cuts(int d) => [.. Enumerable.Range(0, blocks[d] + 1).Select(n => n * Cells[d] / blocks[d])];
        var grid = new Grid(Axis(0), Axis(1), Axis(2));
        var partition = Partition.FromCuts([Cuts(0), Cuts(1), Cuts(2)]);
        return ThreadRanks.Run(partition.ActiveRanks, world => work(new Block(grid, partition, world)));
    }

    private static (float[] Values, ProfileEntry Traffic) Exchange(Block block, bool shortened)
    {
        float[] values = [.. block.Padded.Cells().Select(cell => block.Owned.Contains(cell) ? ValueOf(cell) : -1)];
        var traffic = new ProfileEntry("halo");
        Halo halo = block.CreateHalo(null, sizeof(float));
        halo.MayShorten = shortened;
        halo.ShortenNext();
        fixed (float* first = values)
        {
            halo.Start(first, 1, 0, traffic);

            // After the barrier the first round has arrived, so the poll starts the second.
            block.World.Barrier();
            halo.Progress();
            halo.Finish();
        }

        return (values, traffic);
    }
}
