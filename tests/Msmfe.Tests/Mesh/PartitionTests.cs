using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;

namespace Msmfe.Tests.Mesh;

internal sealed class PartitionTests
{
    [TestCase(1, 1, 1)]
    [TestCase(1, 37, 1)]
    [TestCase(2, 3, 5)]
    [TestCase(17, 16, 19)]
    public void AnyNumberOfRanksCoversEachCellOnce(int x, int y, int z)
    {
        var box = new CellBox(default, new Index3(x, y, z));
        for (int ranks = 1; ranks <= 70; ranks++)
        {
            AssertCovers(Partition.Even(box.Size, ranks), box, ranks);
        }
    }

    [Test]
    public void AnyWeightsLeaveEachBlockSomeCells()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            Index3 cells = new(random.Next(1, 60), random.Next(1, 6), random.Next(1, 4));
            Index3 blocks = Index3.Of(d => random.Next(1, Math.Min(cells[d], 7) + 1));
            long[] Weights(int d) =>
                [.. Enumerable.Range(0, cells[d]).Select(_ => random.Next(8) == 0 ? random.NextInt64(1L << 40) : 0)];
            AssertCovers(Partition.Balanced(blocks, [Weights(0), Weights(1), Weights(2)]), new CellBox(default, cells),
                (int)blocks.Product);
        }
    }

    [Test]
    public void ALargeGridIsSharedEvenly([Values(2, 3, 7, 12, 27, 97, 1024, 32768)] int ranks)
    {
        Index3 cells = new(4001, 4096, 3989);
        var partition = Partition.Even(cells, ranks);
        long[] counts = [.. Enumerable.Range(0, ranks).Select(rank => partition.BlockOf(rank).Count)];
        Assert.That(counts.Sum(), Is.EqualTo(4001L * 4096 * 3989));
        Assert.That(counts.Max(), Is.LessThan(1.05 * cells.Product / ranks));
    }

    [Test]
    public void CutsPassBetweenFlatCellsOnlyIfTheyMust()
    {
        static Index3 Blocks(Index3 cells, double thickness, int ranks) => Partition.For(
            new Grid(GridAxis.Uniform(cells.X, cells.X), GridAxis.Uniform(cells.Y, cells.Y * thickness),
                GridAxis.Uniform(cells.Z, cells.Z)),
            ranks).Blocks;

        Assert.That(Blocks(new Index3(48, 48, 48), thickness: 0.6, ranks: 64), Is.EqualTo(new Index3(4, 4, 4)));
        Assert.That(Blocks(new Index3(48, 48, 48), thickness: 0.02, ranks: 64), Is.EqualTo(new Index3(8, 1, 8)));
        Assert.That(Blocks(new Index3(2, 4000, 2), thickness: 0.02, ranks: 16).Product, Is.EqualTo(16));
    }

    [Test]
    public void CutsGoWhereTheyAreSmallest()
    {
        Assert.That(Partition.Even(new Index3(96, 96, 96), 27).Blocks, Is.EqualTo(new Index3(3, 3, 3)));
        Assert.That(Partition.Even(new Index3(8, 400, 8), 8).Blocks, Is.EqualTo(new Index3(1, 8, 1)));
        Assert.That(Partition.Even(new Index3(64, 1, 64), 16).Blocks, Is.EqualTo(new Index3(4, 1, 4)));
    }

    [Test]
    public void RanksThatTheGridCannotUseAreIdle() =>
        Assert.That(Partition.Even(new Index3(2, 1, 2), 9).ActiveRanks, Is.EqualTo(4));

    [Test]
    public void TheSolidCellsAreBalanced([Values(2, 3, 5)] int ranks)
    {
        Problem problem = Voxels.Scan(new Index3(4, 4, 240), cell => cell.Z < 60, Voxels.Clamp(Side.ZMinus));
        ModelSummary model = ThreadRanks.Run(ranks, world => Simulation.Check(problem, new RunContext(world)))[0];
        Assert.That((model.SolidCells, model.MostCellsOnARank), Is.EqualTo((960L, 960L / ranks)));
    }

    private static void AssertCovers(Partition partition, CellBox box, int ranks)
    {
        int[] owners = new int[box.Count];
        for (int rank = 0; rank < ranks; rank++)
        {
            CellBox block = partition.BlockOf(rank);
            Assert.That(block.Count > 0, Is.EqualTo(rank < partition.ActiveRanks), $"rank {rank} of {ranks} on {box.Size}");
            foreach (Index3 cell in block.Cells())
            {
                owners[box.Offset(cell)] += box.Contains(cell) ? 1 : 2;
            }
        }

        Assert.That(owners.Distinct(), Is.EqualTo(new[] { 1 }), $"{ranks} ranks on {box.Size}");
    }
}
