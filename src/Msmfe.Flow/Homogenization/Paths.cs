using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Flow.Diffusion;

namespace Msmfe.Flow.Homogenization;

/// <summary>
/// Which compartments carry a flow under a mean gradient along one axis. The others have a constant potential. They are left out
/// of the solve, so that they add exactly nothing, however well they conduct.
/// </summary>
internal sealed class Paths
{
    private readonly int[] _fragmentAt;
    private readonly double[] _levels;

    /// <summary>Collective.</summary>
    public Paths(ConductingCell cell, Conductances faces, Compartments compartments, int axis)
    {
        Fragments fragments = compartments.Fragments;
        _fragmentAt = compartments.FragmentAt;
        _levels = new double[fragments.Count];
        bool[] spans;
        if (cell.Conditions == PotentialConditions.Periodic)
        {
            spans = Winding(fragments, axis);
        }
        else
        {
            bool[] lower = Touching(faces, compartments, [Sides.Of(axis, upper: false)]);
            bool[] upper = Touching(faces, compartments, [Sides.Of(axis, upper: true)]);
            spans = fragments.Each(fragment => lower[fragment] && upper[fragment]);
            ReadOnlySpan<double> nodes = faces.Cells.Grid[axis].Nodes;
            for (int fragment = 0; fragment < fragments.Count; fragment++)
            {
                _levels[fragment] = lower[fragment] ? nodes[0] : upper[fragment] ? nodes[^1] : 0;
            }
        }

        Carrying = cell.Conditions == PotentialConditions.Linear ? Touching(faces, compartments, Sides.All) : spans;
        AnySpans = fragments.World.Any(spans.Contains(true));
    }

    /// <summary>By fragment.</summary>
    public bool[] Carrying { get; }

    /// <summary>Whether any compartment crosses the box, on any rank.</summary>
    public bool AnySpans { get; }

    /// <summary>Of an owned solid cell.</summary>
    [MethodImpl(Inline)]
    public bool Carries(int place) => Carrying[_fragmentAt[place]];

    /// <summary>The user's potential in a cell that carries nothing: that of the side it hangs on, or zero.</summary>
    public double Level(int place) => _levels[_fragmentAt[place]];

    // A compartment reaches its own periodic image if its fragments cannot be laid out so that all their links close.
    private static bool[] Winding(Fragments fragments, int axis)
    {
        bool[] winds = new bool[fragments.Count];
        fragments.Spread(fragments.Periods, (fragment, theirs, wrap) =>
        {
            winds[fragment] |= (theirs - wrap)[axis] != fragments.Periods[fragment][axis];
            return false;
        });
        return fragments.AnyInSet(fragment => winds[fragment]);
    }

    private static bool[] Touching(Conductances faces, Compartments compartments, IReadOnlyList<Side> sides)
    {
        Block block = faces.Cells.Block;
        bool[] touches = new bool[compartments.Fragments.Count];
        foreach (Side side in sides)
        {
            foreach ((Index3 cell, int place, _) in faces.Cells.SolidIn(block.AlongSide(block.Owned, side)))
            {
                touches[compartments.FragmentAt[place]] |= faces.HalfCell(cell, side.Axis()) > 0;
            }
        }

        return compartments.Fragments.AnyInSet(fragment => touches[fragment]);
    }
}
