using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// MSMFE-0's springs at a batch of vertices, for any material. The tilts at the corners are G = R t + γ, for the vertex
/// problem's forces t. Their jumps T G stretch the springs, whose moments m turn the cells, and add the forces K Rᵀ Tᵀ m.
/// </summary>
internal readonly unsafe struct VertexSprings<TLanes>(SpringFactors<TLanes> factors, CornerTilts<TLanes> strains)
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>The springs on a quarter face's two tilts are at <c>[2·face]</c> and the next. The three twists follow.</summary>
    public const int Count = TwistsAt + 3;
    public const int TwistsAt = 2 * Quarters.Faces;

    /// <param name="rotations">Of the cells, at <c>[8p + c]</c>.</param>
    public static void TakeStretches(TLanes* shearStrains, TLanes* rotations, TLanes* stretches)
    {
        for (int d = 0; d < 3; d++)
        {
            // A rotation about the axis before d tilts the face backwards along the axis after d, and the reverse forwards.
            TLanes* first = rotations + 8 * Quarters.Previous(d);
            TLanes* second = rotations + 8 * Quarters.Next(d);
            TLanes* strain = shearStrains + 2 * d;
            for (int face = 4 * d; face < 4 * d + 4; face++)
            {
                int lower = Quarters.LowerCells[face];
                int upper = lower + (1 << d);
                stretches[2 * face] = strain[6 * upper] - strain[6 * lower] - (first[upper] - first[lower]);
                stretches[2 * face + 1] = strain[6 * upper + 1] - strain[6 * lower + 1] + (second[upper] - second[lower]);
            }

            stretches[TwistsAt + d] = rotations[8 * d + 7] - rotations[8 * d + 7 - (1 << d)];
        }
    }

    /// <summary>Writes Tᵀ m: the moments on the corners' tilts.</summary>
    public static void Spread(TLanes* moments, TLanes* onTilts)
    {
        for (int face = 0; face < Quarters.Faces; face++)
        {
            TLanes* lower = onTilts + 6 * Quarters.LowerCells[face] + 2 * (face >> 2);
            TLanes* upper = lower + (6 << (face >> 2));
            upper[0] = moments[2 * face];
            upper[1] = moments[2 * face + 1];
            lower[0] = default(TLanes) - moments[2 * face];
            lower[1] = default(TLanes) - moments[2 * face + 1];
        }
    }

    /// <summary>Writes the moments on the cells, at <c>[8p + c]</c>.</summary>
    public static void SumOnCells(TLanes* onTilts, TLanes* twists, TLanes* onCells)
    {
        for (int p = 0; p < 3; p++, onCells += 8)
        {
            TLanes* forwards = onTilts + 2 * Quarters.Previous(p) + 1;
            TLanes* backwards = onTilts + 2 * Quarters.Next(p);
            for (int c = 0; c < 8; c++)
            {
                onCells[c] = forwards[6 * c] - backwards[6 * c];
            }

            onCells[7] += twists[p];
            onCells[7 - (1 << p)] -= twists[p];
        }
    }

    public void TakeStrains(TLanes* forces, TLanes* shearStrains) => strains.Apply(forces, shearStrains);

    /// <summary>Writes Rᵀ of the moments on the tilts.</summary>
    public void TakeJumps(TLanes* onTilts, TLanes* jumps) => strains.ApplyTransposed(onTilts, jumps);

    /// <summary>It may work in place.</summary>
    public void TakeMoments(TLanes* stretches, TLanes* moments)
    {
        for (int tilt = 0; tilt < 6; tilt++)
        {
            for (int above = 0; above < 2; above++)
            {
                int first = SpringFactors<TLanes>.Spring(tilt, above, 0);
                int second = SpringFactors<TLanes>.Spring(tilt, above, 1);
                SpringFactors<TLanes>.Stretch(
                    factors.Pair(tilt, above), stretches[first], stretches[second], out moments[first], out moments[second]);
            }
        }

        for (int d = 0; d < 3; d++)
        {
            moments[TwistsAt + d] = factors.Twists[d] * stretches[TwistsAt + d];
        }
    }

    /// <summary>Without loads: turns the rotations in a batch's values into moments, and writes the jumps Rᵀ Tᵀ m.</summary>
    [SkipLocalsInit]
    public void Respond(TLanes* values, TLanes* jumps)
    {
        TLanes* corners = stackalloc TLanes[CornerTilts<TLanes>.Count + 1];
        StackRoom.Align(ref corners);
        TLanes* springs = stackalloc TLanes[Count + 1];
        StackRoom.Align(ref springs);
        TakeStrains(values, corners);
        TakeStretches(corners, values + Quarters.Forces, springs);
        TakeMoments(springs, springs);
        Spread(springs, corners);
        SumOnCells(corners, springs + TwistsAt, values + Quarters.Forces);
        TakeJumps(corners, jumps);
    }
}
