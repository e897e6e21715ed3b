using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Results;

/// <summary>Counts a body's cells, unknowns and volumes.</summary>
internal static class Census
{
    /// <summary>The unknowns that the problem would have if all its cells were solid.</summary>
    public static long UnknownsOfBox(Problem problem)
    {
        Grid grid = problem.Grid;
        return problem.Traits.HasNodes
            ? 3 * Index3.Of(d => grid[d].Cells + (grid[d].IsPeriodic ? 0 : 1)).Product
            : problem.Traits.UnknownsPerCell * grid.Cells.Product;
    }

    /// <summary>Collective.</summary>
    public static ModelSummary Of(Body body)
    {
        double[] volumes = new double[body.Problem.Materials.Count];
        double[] row = new double[volumes.Length];
        Grid grid = body.Grid;
        CellBox owned = body.Block.Owned;
        for (int k = owned.Start.Z; k < owned.End.Z; k++)
        {
            for (int j = owned.Start.Y; j < owned.End.Y; j++)
            {
                int first = body.Block.Padded.Offset(new Index3(0, j, k));
                for (int i = owned.Start.X; i < owned.End.X; i++)
                {
                    row[body.Materials.At(first + i).Entry] += grid.X.Widths[i];
                }

                for (int entry = 0; entry < volumes.Length; entry++)
                {
                    volumes[entry] += row[entry] * grid.Y.Widths[j] * grid.Z.Widths[k];
                    row[entry] = 0;
                }
            }
        }

        body.World.AllReduce(volumes, Reduction.Sum);
        long unknowns = body.Problem.Traits.HasNodes
            ? 3 * new NodeNumbering(body.Cells, body.Problem.Contacts == Contacts.Welded).TotalCount
            : body.Problem.Traits.UnknownsPerCell * body.Cells.TotalCount;
        return new ModelSummary(
            grid.Cells, body.Cells.TotalCount, unknowns, body.Block.Partition.Blocks,
            body.World.Max((long)body.Cells.OwnedCount), volumes, body.World.Sum(body.NearlyIncompressibleCells()))
        {
            Contrast = body.Materials.Contrast,
        };
    }
}
