using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Advice;

/// <summary>
/// Finds axes along which no piece crosses a sample that is homogenized with supports on its sides. Those strain every piece
/// that touches a side, so they may give a stiffness even there.
/// </summary>
internal static class UnspannedAxes
{
    /// <summary>Collective.</summary>
    public static BoxNotSpanned? Warning(Body body, Pieces pieces)
    {
        if (!body.Cells.HasVoids || !body.Problem.Load.Homogenizes)
        {
            return null;
        }

        var unspanned = new List<int>();
        for (int axis = 0; axis < 3; axis++)
        {
            if (!body.Grid[axis].IsPeriodic)
            {
                bool[] lower = Touching(body.Cells, pieces, Sides.Of(axis, false));
                bool[] upper = Touching(body.Cells, pieces, Sides.Of(axis, true));
                if (pieces.Find(fragment => lower[fragment] && upper[fragment]).Count == 0)
                {
                    unspanned.Add(axis);
                }
            }
        }

        return unspanned.Count == 0 ? null : new BoxNotSpanned(unspanned);
    }

    private static bool[] Touching(CellNumbering cells, Pieces pieces, Side side)
    {
        bool[] touches = new bool[pieces.Fragments.Count];
        foreach ((_, int place, _) in cells.SolidIn(cells.Block.AlongSide(cells.Block.Owned, side)))
        {
            touches[pieces.FragmentAt[place]] = true;
        }

        return pieces.Fragments.AnyInSet(fragment => touches[fragment]);
    }
}
