using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Parallel;
using Msmfe.Results;

namespace Msmfe.Recovery;

/// <summary>Counts a body's cells, unknowns and volumes.</summary>
internal static class Census
{
    /// <summary>Collective.</summary>
    public static ModelSummary Of(Body body)
    {
        double[] volumes = new double[body.Problem.Materials.Count], row = new double[volumes.Length];
        (Grid grid, CellBox owned) = (body.Grid, body.Block.Owned);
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
                    (volumes[entry], row[entry]) = (volumes[entry] + row[entry] * grid.Y.Widths[j] * grid.Z.Widths[k], 0);
                }
            }
        }

        body.World.AllReduce(volumes, Reduction.Sum);
        return new ModelSummary(
            grid.Cells, body.SolidCells, body.UnknownsPerCell * body.SolidCells, body.Block.Partition.Blocks,
            body.World.Max((long)body.OwnedCount), volumes, body.World.Sum(body.NearlyIncompressibleCells()))
        {
            Contrast = body.Contrast,
        };
    }
}
