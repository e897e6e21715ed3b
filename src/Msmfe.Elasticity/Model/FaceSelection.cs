using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>Finds the faces to which a rule applies, among those of a block and its ghosts.</summary>
internal static class FaceSelection
{
    /// <summary>Collective. The solid cells among whose faces the rule's conditions choose.</summary>
    /// <param name="wet">The cells that hold a fluid, if any do. No rule reaches a face that they cover.</param>
    public static List<Index3> Candidates(BoundaryRule rule, CellNumbering cells, CellNumbering? wet)
    {
        List<Index3> found = rule.OnSurface ? BesideVoids(cells, rule.Side)
            : rule.Depth > 0 && !cells.Grid[rule.Side.Axis()].IsPeriodic ? FirstSeenFrom(cells, rule.Side, rule.Depth)
            : OnItsSide(rule, cells);
        if (wet is not null)
        {
            found.RemoveAll(cell => cell.Step(rule.Side.Axis(), rule.Side.Sign()) is var beyond
                && cells.Block.Padded.Contains(beyond) && wet.EntryOf(beyond) >= 0);
        }

        return found;
    }

    /// <summary>The cells that touch the rule's side of the grid; none if the rule has no such side.</summary>
    public static List<Index3> OnItsSide(BoundaryRule rule, CellNumbering cells) =>
        rule.OnSurface || cells.Grid[rule.Side.Axis()].IsPeriodic ? [] : OnSide(cells, rule.Side);

    /// <summary>Those candidates that meet the rule's conditions. Does not communicate.</summary>
    public static List<Index3> Choose(BoundaryRule rule, List<Index3> candidates, FieldSamples fields)
    {
        int d = rule.Side.Axis();
        int sign = rule.Side.Sign();
        List<Index3> chosen =
            Where(rule.Where, candidates, fields, (batch, cell) => fields.Add(batch, cell, Vec3.Along(d, sign)));
        return Where(rule.Outside, chosen, fields, (batch, cell) => fields.Add(batch, cell.Step(d, sign)));
    }

    private static List<Index3> OnSide(CellNumbering cells, Side side)
    {
        var found = new List<Index3>();
        foreach ((Index3 cell, _, _) in cells.SolidIn(cells.Block.AlongSide(cells.Block.Inside, side)))
        {
            found.Add(cell);
        }

        return found;
    }

    private static List<Index3> BesideVoids(CellNumbering cells, Side side)
    {
        CellBox inside = cells.Block.Inside;
        var found = new List<Index3>();
        foreach ((Index3 cell, _, _) in cells.SolidIn(inside))
        {
            Index3 beyond = cell.Step(side.Axis(), side.Sign());
            if (inside.Contains(beyond) && cells.EntryOf(beyond) < 0)
            {
                found.Add(cell);
            }
        }

        return found;
    }

    // Each rank learns from the one nearer to the side which columns are covered already, and tells the next one.
    private static List<Index3> FirstSeenFrom(CellNumbering cells, Side side, double depth)
    {
        Block block = cells.Block;
        var found = new List<Index3>();
        if (block.IsIdle)
        {
            return found;
        }

        int d = side.Axis();
        int nearer = block.NeighbourRank(default(Index3).With(d, side.Sign()));
        int further = block.NeighbourRank(default(Index3).With(d, -side.Sign()));
        int firstLayer = block.Owned.Layer(side).Start[d];
        Index3[] columns = [.. block.Inside.Layer(side).Cells().Select(cell => cell.With(d, firstLayer))];
        bool[] isCovered = nearer < 0 ? new bool[columns.Length] : block.World.Exchange<bool>([], [], [nearer])[0];
        for (int column = 0; column < columns.Length; column++)
        {
            if (isCovered[column])
            {
                continue;
            }

            Index3 cell = columns[column];
            while (block.Inside.Contains(cell) && cells.EntryOf(cell) < 0)
            {
                cell = cell.Step(d, -side.Sign());
            }

            // A ghost does not cover the column for the next rank, which owns it.
            isCovered[column] = cell[d] >= block.Owned.Start[d] && cell[d] < block.Owned.End[d];
            if (block.Inside.Contains(cell) && LiesWithin(block.Grid[d], cell[d], side, depth))
            {
                found.Add(cell);
            }
        }

        if (further >= 0)
        {
            block.World.Exchange<bool>([further], [isCovered], []);
        }

        return found;
    }

    // A depth of a whole number of cells must reach that face, whatever the rounding.
    private static bool LiesWithin(GridAxis axis, int cell, Side side, double depth)
    {
        double distance = side.IsUpper() ? axis.Nodes[^1] - axis.Nodes[cell + 1] : axis.Nodes[cell] - axis.Nodes[0];
        return distance <= depth + 1e-6 * axis.Widths[cell];
    }

    private static List<Index3> Where(
        Formula? condition, List<Index3> cells, FieldSamples fields, Action<PointBatch, Index3> addPoint)
    {
        if (condition is null)
        {
            return cells;
        }

        var chosen = new List<Index3>();
        PointBatch batch = fields.NewBatch();
        double[] holds = new double[PointBatch.Capacity];
        foreach (Index3[] some in cells.Chunk(PointBatch.Capacity))
        {
            batch.Clear();
            Array.ForEach(some, cell => addPoint(batch, cell));
            condition.Evaluate(batch, holds);
            chosen.AddRange(some.Where((_, n) => holds[n] != 0));
        }

        return chosen;
    }
}
