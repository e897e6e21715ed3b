using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Multigrid;

/// <summary>The 3D array of ranks that share a level. Ranks past the last block are idle.</summary>
/// <param name="Lengths">Of the grid, in the solver's units. Positions are measured from its lowest corner.</param>
/// <param name="Periodic">One for each periodic axis.</param>
internal sealed record RankLayout(ICommunicator World, Index3 Blocks, Vec3 Lengths, Index3 Periodic)
{
    public bool IsIdle => World.Rank >= Blocks.Product;

    public Index3 Position => new(World.Rank % Blocks.X, World.Rank / Blocks.X % Blocks.Y, World.Rank / (Blocks.X * Blocks.Y));

    /// <summary>That of the finest level.</summary>
    public static RankLayout Of(CellNumbering cells, CellSizes sizes)
    {
        Grid grid = cells.Grid;
        Vec3 lengths = 1 / sizes.Unit * grid.Lengths;
        return new RankLayout(cells.World, cells.Block.Partition.Blocks, lengths, Index3.Of(d => grid[d].IsPeriodic ? 1 : 0));
    }

    public int RankAt(Index3 position) => new CellBox(default, Blocks).Offset(position);

    /// <summary>Along each axis, the number of cubes of <paramref name="width"/>³ ranks that cover the blocks.</summary>
    public Index3 Cubes(int width) => Index3.Of(d => (Blocks[d] + width - 1) / width);

    /// <summary>Whether this rank's side is a side of the grid.</summary>
    public bool IsOuter(Side side) => Position[side.Axis()] == (side.IsUpper() ? Blocks[side.Axis()] - 1 : 0);

    /// <summary>The rank across a side; -1 if there is none.</summary>
    public int Neighbour(Side side)
    {
        int d = side.Axis();
        return IsIdle || (IsOuter(side) && Periodic[d] == 0)
            ? -1
            : RankAt(Position.With(d, (Position[d] + side.Sign() + Blocks[d]) % Blocks[d]));
    }

    /// <summary>What to add to the neighbour's positions to bring them beside ours.</summary>
    public Vec3 Shift(Side side) => IsOuter(side) ? Vec3.Along(side.Axis(), side.Sign() * Lengths[side.Axis()]) : default;
}
