using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>Counts a body's cells, unknowns and volumes.</summary>
internal static class Census
{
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
        long unknowns = body.Problem.Traits.UnknownsPerCell * body.Cells.TotalCount;
        return new ModelSummary(
            grid.Cells, body.Cells.TotalCount, unknowns, body.Block.Partition.Blocks,
            body.World.Max((long)body.Cells.OwnedCount), volumes, body.World.Sum(body.NearlyIncompressibleCells()))
        {
            Contrast = body.Materials.Contrast,
        };
    }
}
