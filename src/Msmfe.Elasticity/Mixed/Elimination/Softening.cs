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

    /// <summary>Sorts a vertex's nearly incompressible corners into groups, and returns how many there are.</summary>
    /// <param name="shear">By corner: the shear compliance if it is nearly incompressible, else zero.</param>
    /// <param name="wallContrast">See <see cref="MixedTuning.WallContrast"/>.</param>
    /// <param name="leaders">By group: its softest corner.</param>
    /// <param name="members">By group: a bit for each of its corners.</param>
    public static int Group(ReadOnlySpan<double> shear, double wallContrast, Span<int> leaders, Span<int> members)
    {
        int groups = 0;
        int grouped = 0;
        for (int corner = Softest(shear, grouped); corner >= 0; corner = Softest(shear, grouped))
        {
            int reached = Reach(shear, wallContrast, corner);
            int group = 0;
            while (group < groups && (members[group] & reached) == 0)
            {
                group++;
            }

            if (group == groups)
            {
                leaders[group] = corner;
                members[group] = 0;
                groups++;
            }

            members[group] |= reached & ~grouped;
            grouped |= reached;
        }

        return groups;
    }

    // Among the nearly incompressible corners that are in no group yet; -1 if there is none.
    private static int Softest(ReadOnlySpan<double> shear, int grouped)
    {
        int softest = -1;
        for (int c = 0; c < 8; c++)
        {
            if (Quarters.Bit(grouped, c) == 0 && shear[c] > (softest < 0 ? 0 : shear[softest]))
            {
                softest = c;
            }
        }

        return softest;
    }

    // The corners that faces join to one, with no wall between.
    private static int Reach(ReadOnlySpan<double> shear, double wallContrast, int start)
    {
        int reached = 0;
        for (int waiting = 1 << start; waiting != 0; waiting &= ~reached)
        {
            int corner = BitOperations.TrailingZeroCount(waiting);
            reached |= 1 << corner;
            for (int axis = 0; axis < 3; axis++)
            {
                int next = corner ^ (1 << axis);
                if (wallContrast * shear[next] >= shear[start])
                {
                    waiting |= 1 << next;
                }
            }
        }

        return reached;
    }
}
