using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// Refuses models in which the chosen method might deform a piece at no cost. What passes is sure to have no motions
/// without stress but the rigid ones that <see cref="Restraint"/> finds. The stabilized and the exact coupling always pass.
/// </summary>
internal static class Mechanisms
{
    // Above the key of every cell, so that any cell wins over it in a minimum over the ranks.
    private const long NoCell = long.MaxValue;

    /// <summary>Collective.</summary>
    /// <param name="canTurn">By fragment: whether the supports leave its piece a rotation.</param>
    public static void Refuse(Body body, Pieces pieces, Func<int, bool> canTurn)
    {
        Index3 cells = body.Grid.Cells;
        bool mayHaveThinMembers = body.Cells.HasVoids || cells.Min() == 1;
        if (body.Problem.Traits.HasPinnedFaces)
        {
            RefuseGears(body);
        }
        else if (body.Problem.Traits.HasVertexRotations && mayHaveThinMembers)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                var groups = new RotationGroups(body, axis);
                RefuseShearHinges(body, pieces, groups);
                RefuseSharedRotations(body, pieces, groups, canTurn);
            }
        }
    }

    /// <summary>Whether one of the cell's own faces normal to i holds u_i.</summary>
    public static bool IsPinned(Body body, Index3 cell, int i) =>
        (((body.Boundary.Held(cell, Sides.Of(i, false)) | body.Boundary.Held(cell, Sides.Of(i, true))) >> i) & 1) == 1;

    // A piece whose faces all share one rotation about each axis moves rigidly. Any second group is a hinge.
    private static void RefuseShearHinges(Body body, Pieces pieces, RotationGroups groups)
    {
        var keys = new Ranges(pieces.Fragments);
        long split = NoCell;
        Span<int> around = stackalloc int[4];
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            foreach (int group in around[..groups.Around(cell, place, around)])
            {
                keys.Include(pieces.FragmentAt[place], groups.Fragments.Keys[group]);
                if (groups.Fragments.Keys[group] != groups.Fragments.Keys[around[0]])
                {
                    split = Math.Min(split, body.Grid.Box.Key(cell));
                }
            }
        }

        bool[] hinged = keys.Differ();
        if (!body.World.Any(Array.IndexOf(hinged, true) >= 0))
        {
            return;
        }

        // Mostly a hinge lies between a cell's opposite faces. If none does, a thin cell twists against its neighbour.
        long key = body.World.Min(split);
        if (key == NoCell)
        {
            key = First(body.Cells, (_, place) => hinged[pieces.FragmentAt[place]] && IsThin(body.Cells, place));
        }

        throw body.Problem.Refusal(new ThinMemberSingular(body.Problem.Method, CellPlace.Of(body.Grid, key)));
    }

    // Pieces that touch at a vertex share its rotation, which would pass a moment that the real contact cannot.
    private static void RefuseSharedRotations(Body body, Pieces pieces, RotationGroups groups, Func<int, bool> canTurn)
    {
        if (pieces.Find(canTurn).Count == 0)
        {
            return;
        }

        var owners = new Ranges(groups.Fragments);
        int[] around = new int[4];
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            foreach (int group in around.AsSpan(0, groups.Around(cell, place, around)))
            {
                owners.Include(group, pieces.Fragments.Keys[pieces.FragmentAt[place]]);
            }
        }

        bool[] shared = owners.Differ();
        long key = First(body.Cells, (cell, place) =>
            canTurn(pieces.FragmentAt[place]) && around.Take(groups.Around(cell, place, around)).Any(group => shared[group]));
        if (key != NoCell)
        {
            throw body.Problem.Refusal(new RotationsWelded(body.Problem.Method, CellPlace.Of(body.Grid, key)));
        }
    }

    // The vertex coupling pins cells together at their faces' centres, so that in each layer they can turn like meshed gears.
    private static void RefuseGears(Body body)
    {
        if (body.Cells.HasVoids)
        {
            throw body.Problem.Refusal(new VertexCouplingWithVoids());
        }

        for (int axis = 0; axis < 3; axis++)
        {
            bool isThin = body.Grid[axis] is { Cells: 1, IsPeriodic: false };
            if (isThin && First(body.Cells, (cell, _) => !IsPinned(body, cell, axis)) is var key and not NoCell)
            {
                throw body.Problem.Refusal(new VertexCouplingOnThinMember(CellPlace.Of(body.Grid, key)));
            }

            if (FirstFreeLayer(body, axis) is { } layer)
            {
                throw body.Problem.Refusal(new VertexCouplingOnFreeLayer(axis, body.Grid[axis].Centre(layer)));
            }
        }
    }

    // Gears stop in a ring of an odd number, or where a side holds two of opposite sense along its edge.
    private static int? FirstFreeLayer(Body body, int axis)
    {
        // Neighbouring gears turn in opposite senses. This notes, for each layer and side, which of the two senses is held.
        static int Slot(int layer, Side side, int sense) => 2 * (6 * layer + (int)side) + sense;
        long[] isHeld = new long[body.Grid[axis].Cells * 6 * 2];
        foreach (Side side in Sides.All.Where(side => side.Axis() != axis))
        {
            int i = 3 - axis - side.Axis();
            if (body.Grid[i].IsPeriodic && body.Grid[i].Cells % 2 == 1)
            {
                return null;
            }

            foreach ((Index3 cell, _, _) in body.Cells.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
            {
                if (((body.Boundary.Held(cell, side) >> i) & 1) == 0)
                {
                    continue;
                }

                isHeld[Slot(cell[axis], side, cell[i] % 2)] = 1;

                // An edge of a single cell has no second gear to hold.
                if (body.Grid[i].Cells == 1)
                {
                    isHeld[Slot(cell[axis], side, 1)] = 1;
                }
            }
        }

        body.World.AllReduce(isHeld, Reduction.Max);
        for (int layer = 0; layer < body.Grid[axis].Cells; layer++)
        {
            if (!Sides.All.Any(side => isHeld[Slot(layer, side, 0)] == 1 && isHeld[Slot(layer, side, 1)] == 1))
            {
                return layer;
            }
        }

        return null;
    }

    // Whether the cell has no solid neighbour on either side, along some axis.
    private static bool IsThin(CellNumbering cells, int place) => Enumerable.Range(0, 3)
        .Any(d => cells.EntryAt[place - cells.Block.Strides[d]] < 0 && cells.EntryAt[place + cells.Block.Strides[d]] < 0);

    // The key of the first solid cell, on any rank, that passes the test; or NoCell.
    private static long First(CellNumbering cells, Func<Index3, int, bool> test)
    {
        foreach ((Index3 cell, int place, _) in cells.Owned)
        {
            if (test(cell, place))
            {
                return cells.World.Min(cells.Grid.Box.Key(cell));
            }
        }

        return cells.World.Min(NoCell);
    }

    /// <summary>The least and the greatest of the numbers that each set is shown.</summary>
    private sealed class Ranges(Fragments fragments)
    {
        private readonly long[] _least = [.. Enumerable.Repeat(long.MaxValue, fragments.Count)];
        private readonly long[] _leastNegated = [.. Enumerable.Repeat(long.MaxValue, fragments.Count)];

        public void Include(int fragment, long number)
        {
            _least[fragment] = Math.Min(_least[fragment], number);
            _leastNegated[fragment] = Math.Min(_leastNegated[fragment], -number);
        }

        /// <summary>Collective.</summary>
        public bool[] Differ()
        {
            fragments.SpreadLeast(_least);
            fragments.SpreadLeast(_leastNegated);
            return fragments.Each(fragment => _least[fragment] < -_leastNegated[fragment]);
        }
    }
}
