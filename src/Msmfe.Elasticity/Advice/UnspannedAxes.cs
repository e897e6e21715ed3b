using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Supports;

namespace Msmfe.Elasticity.Advice;

/// <summary>
/// Finds axes along which no piece crosses a sample that is homogenized with displacement conditions. Those strain every piece
/// that touches a side, so they give a stiffness even there.
/// </summary>
internal static class UnspannedAxes
{
    /// <summary>Collective.</summary>
    public static string? Warning(Body body, Pieces pieces)
    {
        if (!body.Cells.HasVoids || body.Problem.Load.MeanStrain is null)
        {
            return null;
        }

        var unspanned = new List<string>();
        for (int axis = 0; axis < 3; axis++)
        {
            if (!body.Grid[axis].IsPeriodic)
            {
                bool[] lower = Touching(body, pieces, Sides.Of(axis, false));
                bool[] upper = Touching(body, pieces, Sides.Of(axis, true));
                if (pieces.Find(fragment => lower[fragment] && upper[fragment]).Count == 0)
                {
                    unspanned.Add($"{"xyz"[axis]}");
                }
            }
        }

        return unspanned.Count == 0 ? null
            : $"no piece of the solid spans the box along {SupportWording.List([.. unspanned])}, so the sample carries no load "
                + "that way. Any stiffness that is printed for it comes from --conditions displacement, which holds the solid "
                + "on every side. If the scan is padded with empty slices, crop it; if not, take that stiffness as zero";
    }

    private static bool[] Touching(Body body, Pieces pieces, Side side)
    {
        bool[] touches = new bool[pieces.Fragments.Count];
        foreach ((_, int place, _) in body.Cells.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
        {
            touches[pieces.FragmentAt[place]] = true;
        }

        return pieces.Fragments.AnyInSet(fragment => touches[fragment]);
    }
}
