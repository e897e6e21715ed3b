using System.Numerics;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The stiffness of MSMFE-0's springs at a group of vertices; docs/method.md gives the rules. Each quarter face normal to d has a
/// spring on the jump of its tilt G_ds, for both axes s along it. Two that lie side by side along s are a pair. A face's
/// spring against twisting belongs to its lowest vertex, where it is a face of cell 7.
/// </summary>
/// <remarks>
/// A pair with the stretches e₀, e₁ is stored as three numbers a, λ, b for the energy ½ a e₀² + ½ b (e₁ + λ e₀)². That form stays
/// positive when it is rounded to single precision, however flat the cells are.
/// </remarks>
[method: MethodImpl(Inline)]
internal readonly unsafe struct SpringFactors<TLanes>(TLanes* first)
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>With the pairs on the three edges that rise from the vertex, which is all that whole edges need.</summary>
    public const int SizeByEdges = PairsAt + 18;
    public const int Size = SizeByEdges + 18;

    private const int PairsAt = 11;

    /// <summary>By the axis that is normal to the face.</summary>
    public TLanes* Twists { get; } = first;

    /// <summary>By isotropic cell: the shear strain for a unit moment of a shear force about its centre.</summary>
    public TLanes* ShearCompliances
    {
        [MethodImpl(Inline)]
        get => Twists + 3;
    }

    /// <summary>The face of a pair's first or second spring.</summary>
    /// <param name="tilt">See <see cref="OuterCorners.Tilt"/>.</param>
    /// <param name="above">1 if the pair lies above the vertex along the third axis.</param>
    [MethodImpl(Inline)]
    public static int Face(int tilt, int above, int second) =>
        4 * (tilt >> 1) + ((tilt & 1) == 0 ? second + 2 * above : above + 2 * second);

    /// <summary>The same spring's index among the stretches or the moments.</summary>
    [MethodImpl(Inline)]
    public static int Spring(int tilt, int above, int second) => 2 * Face(tilt, above, second) + (tilt & 1);

    /// <summary>The moments of a pair of springs with the given stretches.</summary>
    [MethodImpl(Inline)]
    public static void Stretch(TLanes* pair, TLanes firstStretch, TLanes secondStretch, out TLanes first, out TLanes second)
    {
        TLanes link = pair[1];
        second = pair[2] * TLanes.MulAdd(link, firstStretch, secondStretch);
        first = TLanes.MulAdd(link, second, pair[0] * firstStretch);
    }

    [MethodImpl(Inline)]
    public TLanes* Pair(int tilt, int above) => Twists + PairsAt + 18 * (1 - above) + 3 * tilt;

    /// <summary>Writes the factors, in double precision.</summary>
    /// <param name="byEdges">Whether each rising edge stands for both of its ends.</param>
    /// <param name="shares">
    /// Null, or takes two numbers for each pair, at <c>[4·tilt + 2·above]</c>: the first spring's share of the pair's stiffness,
    /// and its share of the pair's mean. They differ only by <see cref="FlatCells.MeanFades"/>.
    /// </param>
    [SkipLocalsInit]
    public void Write(VertexCompliance<TLanes> vertex, VertexGroup group, bool byEdges, TLanes* shares = null)
    {
        TLanes ends = TLanes.All(byEdges ? 2 : 1);
        for (int c = 0; c < 8; c++)
        {
            ShearCompliances[c] = vertex.Shear[c] * TLanes.Inverse(ends * vertex.Volumes[c]);
        }

        TLanes* counts = stackalloc TLanes[2 * Quarters.Faces];
        TLanes* weights = stackalloc TLanes[4];
        CountSprings(group, counts);
        for (int d = 0; d < 3; d++)
        {
            Twists[d] = Twist(vertex, d);

            // A spring is its face's weight times the square of the half width along its tilt.
            for (int face = 4 * d; face < 4 * d + 4; face++)
            {
                TLanes compliance = vertex.HalfWidths[2 * d] * vertex.Normal(Quarters.LowerCell(face), d)
                    + vertex.HalfWidths[2 * d + 1] * vertex.Normal(Quarters.UpperCell(face), d) + vertex.Give[face];
                weights[face & 3] = ends * vertex.Free[face] * vertex.Areas[face] * TLanes.Inverse(TLanes.All(3) * compliance);
            }

            for (int tilt = 2 * d; tilt < 2 * d + 2; tilt++)
            {
                for (int above = byEdges ? 1 : 0; above < 2; above++)
                {
                    WritePair(vertex, tilt, above, weights, counts, Ratio(vertex, tilt, above), shares);
                }
            }
        }
    }

    // k = a min(h_s, h_t)² / (6 c′), which in half widths is 8/3 of a quarter's. A support needs both tangents held.
    private static TLanes Twist(VertexCompliance<TLanes> vertex, int d)
    {
        int s = Quarters.Next(d);
        int t = Quarters.Previous(d);
        int face = 4 * d + 3;
        int lower = Quarters.LowerCell(face);
        TLanes compliance = vertex.HalfWidths[2 * d] * (vertex.PairShear(lower, s) + vertex.PairShear(lower, t))
            + vertex.HalfWidths[2 * d + 1] * (vertex.PairShear(7, s) + vertex.PairShear(7, t))
            + TLanes.All(0.5) * (vertex.Give[Quarters.Faces + face] + vertex.Give[2 * Quarters.Faces + face]);
        TLanes depth = TLanes.Min(vertex.HalfWidth(7, s), vertex.HalfWidth(7, t));
        TLanes joined = vertex.Free[Quarters.Faces + face] * vertex.Free[2 * Quarters.Faces + face];
        return TLanes.All(8.0 / 3) * joined * vertex.Areas[face] * depth * depth * TLanes.Inverse(compliance);
    }

    // ρ: the distance between the centres across the face over the wider cell's width, and at most 1.
    private static TLanes Ratio(VertexCompliance<TLanes> vertex, int tilt, int above)
    {
        TLanes* across = vertex.HalfWidths + 2 * (tilt >> 1);
        TLanes* along = vertex.HalfWidths + 2 * Quarters.TiltAxis(tilt);
        int first = Quarters.LowerCells[Face(tilt, above, 0)];
        int second = Quarters.LowerCells[Face(tilt, above, 1)];
        int step = 1 << (tilt >> 1);

        // With no solid beyond a support, the distance counts as the cell's whole width.
        TLanes one = TLanes.All(1);
        TLanes lower = TLanes.Min(one, vertex.Solid[first] + vertex.Solid[second]);
        TLanes upper = TLanes.Min(one, vertex.Solid[first + step] + vertex.Solid[second + step]);
        TLanes ratio = (lower * across[0] + upper * across[1]) * TLanes.Inverse(lower + upper)
            * TLanes.Min(TLanes.Inverse(along[0]), TLanes.Inverse(along[1]));
        return TLanes.Min(one, ratio);
    }

    // A spring whose corners are all outer reads the opposite corners, and so moves to their vertex. That leaves none, one or two
    // of each spring here, at [2·face + tilt mod 2].
    [SkipLocalsInit]
    private static void CountSprings(VertexGroup group, TLanes* counts)
    {
        // A void has no say, so it counts as outer at both ends.
        long* outer = stackalloc long[8 * TLanes.Count];
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            for (int c = 0; c < 8; c++)
            {
                outer[c * TLanes.Count + lane] = group.Entries[8 * lane + c] < 0 ? -1 : group.Signatures[lane].OuterCorners[c];
            }
        }

        Vector<long> one = Vector<long>.One;
        for (int face = 0; face < Quarters.Faces; face++)
        {
            long* lower = outer + Quarters.LowerCells[face] * TLanes.Count;
            long* upper = lower + (TLanes.Count << (face >> 2));
            for (int lane = 0; lane < TLanes.Count; lane += Vector<long>.Count)
            {
                Vector<long> both = Vector.Load(lower + lane) & Vector.Load(upper + lane);
                for (int n = 0; n < 2; n++)
                {
                    int tilt = 2 * (face >> 2) + n;
                    int far = (face >> n) & 1;
                    Vector<long> arrives = (both >>> OuterCorners.Bit(tilt, far)) & one;
                    Vector<long> leaves = (both >>> OuterCorners.Bit(tilt, 1 - far)) & one;
                    Vector.ConvertToDouble(one + arrives - leaves).Store((double*)(counts + 2 * face + n) + lane);
                }
            }
        }
    }

    // The energy is ½ total·(mean of e₀ and e₁, by their shares)² + ½ apart·(e₁ − e₀)².
    private void WritePair(
        VertexCompliance<TLanes> vertex, int tilt, int above, TLanes* weights, TLanes* counts, TLanes ratio, TLanes* shares)
    {
        int firstFace = Face(tilt, above, 0);
        int secondFace = Face(tilt, above, 1);
        TLanes* along = vertex.HalfWidths + 2 * Quarters.TiltAxis(tilt);
        TLanes* pair = Pair(tilt, above);
        TLanes firstWeight = weights[firstFace & 3];
        TLanes secondWeight = weights[secondFace & 3];
        TLanes one = TLanes.All(1);
        TLanes first = firstWeight * along[0] * along[0];
        TLanes second = secondWeight * along[1] * along[1];
        TLanes inSeries = first * TLanes.Inverse(first + second) * second;
        first *= counts[2 * firstFace + (tilt & 1)];
        second *= counts[2 * secondFace + (tilt & 1)];
        TLanes total = first + second;
        TLanes perTotal = TLanes.Inverse(total);

        TLanes bySprings = TLanes.Min(one, TLanes.All(1 / FlatCells.MeanFades) * ratio);
        TLanes perWeight = (one - bySprings) * TLanes.Inverse(firstWeight + secondWeight);
        TLanes firstShare = TLanes.MulAdd(bySprings * perTotal, first, perWeight * firstWeight);
        TLanes secondShare = TLanes.MulAdd(bySprings * perTotal, second, perWeight * secondWeight);
        TLanes apart = ratio * ratio * inSeries + (first * perTotal * second - inSeries);

        TLanes link = total * firstShare * secondShare - apart;
        pair[2] = TLanes.MulAdd(total * secondShare, secondShare, apart);
        pair[1] = link * TLanes.Inverse(pair[2]);
        pair[0] = TLanes.MulAdd(total * firstShare, firstShare, apart) - pair[1] * link;
        if (shares != null)
        {
            shares[4 * tilt + 2 * above] = first * perTotal;
            shares[4 * tilt + 2 * above + 1] = firstShare;
        }
    }
}
