using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Formulas;

/// <summary>The problem's fields on a block and its ghosts, which is all that formulas need to be evaluated there.</summary>
internal sealed class FieldSamples
{
    private readonly Block _block;
    private readonly double[][] _values;

    /// <summary>Collective. Each rank reads its own cells and gets its ghosts from their owners.</summary>
    /// <param name="refinement">How many grid cells lie along each edge of a cell of the fields.</param>
    public FieldSamples(IReadOnlyList<ICellField> fields, int refinement, Block block)
    {
        _block = block;
        _values = [.. fields.Select(field => Read(field, refinement))];
        if (_values.Length > 0)
        {
            Halo halo = block.CreateHalo(null, sizeof(double));
            Array.ForEach(_values, values => halo.Update<double>(values));
        }
    }

    public PointBatch NewBatch() => new(_values);

    /// <summary>Adds the point of a cell whose local coordinates, from -1 to 1, are <paramref name="local"/>.</summary>
    public void Add(PointBatch batch, Index3 cell, Vec3 local = default)
    {
        Grid grid = _block.Grid;
        Index3 home = grid.Wrap(cell);
        Vec3 centre = grid.Centre(home);
        Vec3 position = local == default
            ? centre
            : new Vec3(Along(grid.X, home.X, local.X), Along(grid.Y, home.Y, local.Y), Along(grid.Z, home.Z, local.Z));
        batch.Add(position, centre, _block.Padded.Offset(cell));
    }

    // Written so that -1 and 1 give the nodes themselves: sqrt(x) must not see x = -1e-17.
    private static double Along(GridAxis axis, int cell, double local) =>
        0.5 * ((1 - local) * axis.Nodes[cell] + (1 + local) * axis.Nodes[cell + 1]);

    private double[] Read(ICellField field, int refinement)
    {
        double[] values = new double[_block.Padded.Count];
        CellBox owned = _block.Owned;
        CellBox coarse = _block.IsIdle ? default : new CellBox(
            Index3.Of(d => owned.Start[d] / refinement), Index3.Of(d => (owned.End[d] - 1) / refinement + 1));
        double[] read = field.ReadTogether(coarse, _block.World);
        for (int k = owned.Start.Z; k < owned.End.Z; k++)
        {
            for (int j = owned.Start.Y; j < owned.End.Y; j++)
            {
                int to = _block.Padded.Offset(new Index3(0, j, k));
                int from = coarse.Offset(new Index3(0, j / refinement, k / refinement));
                for (int i = owned.Start.X; i < owned.End.X; i++)
                {
                    values[to + i] = read[from + i / refinement];
                }
            }
        }

        return values;
    }
}
