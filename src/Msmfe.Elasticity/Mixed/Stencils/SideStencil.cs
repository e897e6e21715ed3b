using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Cells of a block's outermost layer on one side, but not near its edges, and the rows that they share.</summary>
internal sealed record SideStencil(Side Side, CellBox Cells, CellRows Rows, bool TouchesGhosts)
{
    /// <summary>
    /// What the cells behind these add to the interior's rows. Springs move inwards from a free surface, and so reach them.
    /// </summary>
    public CellRows? SecondLayer { get; init; }

    /// <summary>The cells that no side reaches: all but one layer on each side, or two where springs have moved.</summary>
    public static CellBox Interior(MixedBody body)
    {
        CellBox owned = body.Block.Owned;
        int Depth(int axis, bool upper)
        {
            Side side = Sides.Of(axis, upper);
            int first = OuterCorners.Bit(OuterCorners.Tilt((axis + 1) % 3, axis), upper ? 1 : 0);
            int second = OuterCorners.Bit(OuterCorners.Tilt((axis + 2) % 3, axis), upper ? 1 : 0);
            int marks = 0;
            foreach ((_, int place, _) in body.Cells.SolidIn(owned.Layer(side)))
            {
                marks |= body.OuterCorners[place];
            }

            return (marks & ((1 << first) | (1 << second))) == 0 ? 1 : 2;
        }

        return new CellBox(owned.Start + Index3.Of(d => Depth(d, false)), owned.End - Index3.Of(d => Depth(d, true)));
    }

    /// <summary>The stretches of a side's whole lines whose cells are all alike. Layered ground has one for each layer.</summary>
    public static IEnumerable<CellBox> Bands(MixedBody body, byte[] labels, Side side, CellBox interior)
    {
        int normal = side.Axis();
        int across = normal == 2 ? 1 : 2;
        int along = 3 - across - normal;
        int layer = body.Block.Owned.Layer(side).Start[normal];
        var cells = new CellBox(interior.Start.With(normal, layer), interior.End.With(normal, layer + 1));
        for (int first = cells.Start[across], end; first < cells.End[across]; first = Math.Max(end, first + 1))
        {
            Index3 leader = cells.Start.With(across, first);
            byte label = labels[body.Cells.EntryOf(leader)];
            Surroundings surroundings = SurroundingsOf(body, leader, side);
            end = first;
            bool starts = label != 0 && IsAlike(first - 1) && IsAlike(first);
            while (starts && end < cells.End[across] && AllHave(label, Line(end, 0), body.Cells, labels) && IsAlike(end + 1))
            {
                end++;
            }

            if (end - first >= body.Tuning.FewestLinesInBand)
            {
                yield return new CellBox(leader, cells.End.With(across, end));
            }

            bool IsAlike(int line)
            {
                foreach ((Index3 cell, _, _) in body.Cells.SolidIn(Line(line, 1)))
                {
                    if (!SurroundingsOf(body, cell, side).AreLike(surroundings))
                    {
                        return false;
                    }
                }

                return true;
            }
        }

        CellBox Line(int line, int margin) =>
            new(cells.Start.With(across, line).Step(along, -margin), cells.End.With(across, line + 1).Step(along, margin));
    }

    public static bool AllHave(byte label, CellBox box, CellNumbering cells, byte[] labels)
    {
        foreach ((_, _, int entry) in cells.SolidIn(box))
        {
            if (labels[entry] != label)
            {
                return false;
            }
        }

        return true;
    }

    private static Surroundings SurroundingsOf(MixedBody body, Index3 cell, Side side) =>
        new(
            body.Boundary.Held(cell, side), body.Boundary.Give(cell, side),
            body.OuterCorners[body.Block.Padded.Offset(cell.Step(side.Axis(), side.Sign()))]);

    /// <summary>All that a cell's rows depend on but for materials: its support, or the next ghost's outer corners.</summary>
    private readonly record struct Surroundings(int Held, Vec3 Give, ushort GhostOuterCorners)
    {
        public bool AreLike(Surroundings other) =>
            Held == other.Held && GhostOuterCorners == other.GhostOuterCorners
            && Give.X == other.Give.X && Give.Y == other.Give.Y && Give.Z == other.Give.Z;
    }
}
