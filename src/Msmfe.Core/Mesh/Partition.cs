namespace Msmfe.Core.Mesh;

/// <summary>
/// Cuts the grid into a 3D array of blocks, one a rank, so that no rank shares a face with more than six others.
/// Ranks from <see cref="ActiveRanks"/> on own nothing.
/// </summary>
internal sealed class Partition
{
    // What a ghost cell costs, in owned cells. It settles the choice between layouts of nearly equal work.
    private const double GhostCost = 1.0;

    // Up to this ratio of widths, cells count as cubes. Beyond it a cut weighs as the coupling does, with the ratio's square.
    private const double HarmlessAspect = 2;

    // Bounds that weight, so that a thin axis is still cut before the blocks become columns that are mostly ghosts.
    private const double MostCutWeight = 32;

    private readonly int[][] _cuts;

    private Partition(int[][] cuts) => _cuts = cuts;

    /// <summary>The number of blocks along each axis.</summary>
    public Index3 Blocks => new(_cuts[0].Length - 1, _cuts[1].Length - 1, _cuts[2].Length - 1);

    public int ActiveRanks => (int)Blocks.Product;

    /// <summary>Blocks of nearly equal size, on as many of the ranks as shorten the work of the busiest one.</summary>
    public static Partition Even(Index3 cells, int ranks) => Even(cells, ranks, new Vec3(1, 1, 1));

    /// <summary>
    /// The same, but it avoids cuts between the broad faces of flat cells. Those couple most strongly, and neither an aggregate
    /// nor a smoother's block reaches across a cut.
    /// </summary>
    public static Partition For(Grid grid, int ranks)
    {
        double[] widths = [grid.X.TypicalWidth(), grid.Y.TypicalWidth(), grid.Z.TypicalWidth()];

        // An axis of one cell cannot be cut, so it offers no weaker coupling to cut instead.
        double widest = Enumerable.Range(0, 3).Max(axis => grid[axis].Cells > 1 ? widths[axis] : 0);
        double Weight(int axis) => Math.Clamp(Math.Pow(widest / widths[axis] / HarmlessAspect, 2), 1, MostCutWeight);
        return Even(grid.Cells, ranks, new Vec3(Weight(0), Weight(1), Weight(2)));
    }

    /// <summary>From where the blocks start along each axis, and where the last one ends.</summary>
    public static Partition FromCuts(int[][] cuts) => new(cuts);

    /// <summary>Cuts each axis so that its slabs weigh the same, given the weight of each layer of cells along it.</summary>
    public static Partition Balanced(Index3 blocks, long[][] layerWeights) =>
        new([Cut(layerWeights[0], blocks.X), Cut(layerWeights[1], blocks.Y), Cut(layerWeights[2], blocks.Z)]);

    public Index3 PositionOf(int rank) => new(rank % Blocks.X, rank / Blocks.X % Blocks.Y, rank / (Blocks.X * Blocks.Y));

    public int RankAt(Index3 position) => position.X + Blocks.X * (position.Y + Blocks.Y * position.Z);

    /// <summary>The cells that a rank owns; empty for an idle rank.</summary>
    public CellBox BlockOf(int rank)
    {
        if (rank >= ActiveRanks)
        {
            return default;
        }

        Index3 at = PositionOf(rank);
        return new CellBox(
            new Index3(_cuts[0][at.X], _cuts[1][at.Y], _cuts[2][at.Z]),
            new Index3(_cuts[0][at.X + 1], _cuts[1][at.Y + 1], _cuts[2][at.Z + 1]));
    }

    private static Partition Even(Index3 cells, int ranks, Vec3 cutWeights)
    {
        Index3 best = new(1, 1, 1);
        double bestCost = double.MaxValue;
        for (int x = 1; x <= Math.Min(ranks, cells.X); x++)
        {
            for (int y = 1; y <= Math.Min(ranks / x, cells.Y); y++)
            {
                Index3 blocks = new(x, y, Math.Min(ranks / (x * y), cells.Z));
                double cost = LargestBlockCost(cells, blocks, cutWeights);
                if (cost < bestCost * (1 - 1e-12))
                {
                    best = blocks;
                    bestCost = cost;
                }
            }
        }

        return Balanced(best, [Ones(cells.X), Ones(cells.Y), Ones(cells.Z)]);
    }

    private static long[] Ones(int count)
    {
        long[] ones = new long[count];
        Array.Fill(ones, 1);
        return ones;
    }

    private static double LargestBlockCost(Index3 cells, Index3 blocks, Vec3 cutWeights)
    {
        double owned = 1;
        double withGhosts = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            double width = (double)cells[axis] / blocks[axis];
            owned *= width;
            withGhosts *= width + Math.Min(blocks[axis] - 1, 2) * 0.5 * cutWeights[axis];
        }

        return owned + GhostCost * (withGhosts - owned);
    }

    private static int[] Cut(long[] weights, int parts)
    {
        // Even cuts leave whole pairs of cells for the multigrid to merge; thin slabs cannot afford the imbalance.
        int step = weights.Length >= 8 * parts ? 2 : 1;
        long[] below = new long[weights.Length + 1];
        for (int i = 0; i < weights.Length; i++)
        {
            below[i + 1] = below[i] + weights[i];
        }

        int[] cuts = new int[parts + 1];
        cuts[parts] = weights.Length;
        for (int part = 1; part < parts; part++)
        {
            double target = (double)below[^1] * part / parts;
            int cut = cuts[part - 1] + step;
            int last = weights.Length - step * (parts - part);
            while (cut + step <= last && below[cut] + below[cut + step] < 2 * target)
            {
                cut += step;
            }

            cuts[part] = cut;
        }

        return cuts;
    }
}
