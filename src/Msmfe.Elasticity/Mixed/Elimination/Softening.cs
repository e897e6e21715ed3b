using System.Numerics;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// Where a vertex problem is given pressures. As ν → ½ its mass matrix loses one mode, σ = I, for each group of nearly
/// incompressible corners that faces join. One corner leads each group. It is given an ordinary bulk compliance, and its
/// mean stress becomes an unknown whose equation takes that compliance back.
/// </summary>
internal static class Softening
{
    /// <summary>Leaders never share a face.</summary>
    public const int MostPressures = 4;

    /// <summary>The bulk compliance that a leader gains, over its shear compliance.</summary>
    public const double Gain = 4;

    // A corner this much stiffer than a group is a wall to it, as steel is.
    private const double WallContrast = 32;

    /// <summary>Sorts a vertex's nearly incompressible corners into groups, and returns how many there are.</summary>
    /// <param name="shear">By corner: the shear compliance if it is nearly incompressible, else zero.</param>
    /// <param name="leaders">By group: its softest corner.</param>
    /// <param name="members">By group: a bit for each of its corners.</param>
    public static int Group(ReadOnlySpan<double> shear, Span<int> leaders, Span<int> members)
    {
        int groups = 0, placed = 0;
        for (int corner; (corner = Softest(shear, placed)) >= 0;)
        {
            int reached = Reach(shear, corner), group = 0;
            while (group < groups && (members[group] & reached) == 0)
            {
                group++;
            }

            if (group == groups)
            {
                leaders[group] = corner;
                members[groups++] = 0;
            }

            members[group] |= reached & ~placed;
            placed |= reached;
        }

        return groups;
    }

    private static int Softest(ReadOnlySpan<double> shear, int placed)
    {
        int softest = -1;
        for (int c = 0; c < 8; c++)
        {
            softest = Quarters.Bit(placed, c) == 0 && shear[c] > (softest < 0 ? 0 : shear[softest]) ? c : softest;
        }

        return softest;
    }

    // The corners that faces join to one, with no wall between.
    private static int Reach(ReadOnlySpan<double> shear, int start)
    {
        int reached = 0;
        for (int waiting = 1 << start; waiting != 0; waiting &= ~reached)
        {
            int corner = BitOperations.TrailingZeroCount(waiting);
            reached |= 1 << corner;
            for (int axis = 0; axis < 3; axis++)
            {
                int next = corner ^ (1 << axis);
                waiting |= WallContrast * shear[next] >= shear[start] ? 1 << next : 0;
            }
        }

        return reached;
    }
}
