using Msmfe.Simd;

namespace Msmfe.Elimination;

/// <summary>
/// The map J from the cells' unknowns to the jumps across a vertex's quarter faces, upper cell less lower, and its
/// transpose, which sums the forces on each cell. Each routine treats one component, with the axes turned so that d is that
/// component's own and s and t follow it; v0 to v7 are the cells, with the bits d, s and t.
/// </summary>
internal static unsafe class Jumps<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private static int EntryBytes
    {
        [MethodImpl(Inline)]
        get => sizeof(TLanes) / TLanes.Count;
    }

    /// <summary>One component's values in the cells c of all lanes; zero where that cell is not solid.</summary>
    [MethodImpl(Inline)]
    public static TLanes Gather(VertexBatch* batch, void* component, nint c) =>
        TLanes.Pick(*(TLanes*)((byte*)component + (nint)batch->FirstEntries[c] * EntryBytes), ((TLanes*)batch->Picks)[c]);

    /// <summary>Adds factor times the lanes' values to their cells c.</summary>
    [MethodImpl(Inline)]
    public static void Scatter(VertexBatch* batch, void* component, nint c, TLanes values, TLanes factor)
    {
        var target = (TLanes*)((byte*)component + (nint)batch->FirstEntries[c] * EntryBytes);
        *target = TLanes.MulAdd(TLanes.Pick(values, ((TLanes*)batch->Picks)[8 + c]), factor, *target);
    }

    /// <summary>Writes the twelve jumps of the displacement's component d.</summary>
    public static void OfDisplacement(VertexBatch* batch, void* u, int d, TLanes* jumps)
    {
        int s = Quarters.Next(d), t = Quarters.Previous(d);
        nint alongD = 1 << d, alongS = 1 << s, alongT = 1 << t;
        TLanes v0 = Gather(batch, u, 0), v1 = Gather(batch, u, alongD), v2 = Gather(batch, u, alongS), v3 = Gather(batch, u, 7 - alongT);
        TLanes v4 = Gather(batch, u, alongT), v5 = Gather(batch, u, 7 - alongS), v6 = Gather(batch, u, 7 - alongD), v7 = Gather(batch, u, 7);
        TLanes* acrossD = jumps + 4 * d, acrossS = jumps + 24 + 4 * s, acrossT = jumps + 12 + 4 * t;
        acrossD[0] = v1 - v0;
        acrossD[1] = v3 - v2;
        acrossD[2] = v5 - v4;
        acrossD[3] = v7 - v6;
        acrossS[0] = v2 - v0;
        acrossS[1] = v6 - v4;
        acrossS[2] = v3 - v1;
        acrossS[3] = v7 - v5;
        acrossT[0] = v4 - v0;
        acrossT[1] = v5 - v1;
        acrossT[2] = v6 - v2;
        acrossT[3] = v7 - v3;
    }

    /// <summary>The transpose of <see cref="OfDisplacement"/>.</summary>
    public static void SumForces(VertexBatch* batch, TLanes* forces, int d, void* sums, TLanes factor)
    {
        int s = Quarters.Next(d), t = Quarters.Previous(d);
        nint alongD = 1 << d, alongS = 1 << s, alongT = 1 << t;
        TLanes* acrossD = forces + 4 * d, acrossS = forces + 24 + 4 * s, acrossT = forces + 12 + 4 * t;
        Scatter(batch, sums, 0, default(TLanes) - acrossD[0] - acrossS[0] - acrossT[0], factor);
        Scatter(batch, sums, alongD, acrossD[0] - acrossS[2] - acrossT[1], factor);
        Scatter(batch, sums, alongS, acrossS[0] - acrossD[1] - acrossT[2], factor);
        Scatter(batch, sums, 7 - alongT, acrossD[1] + acrossS[2] - acrossT[3], factor);
        Scatter(batch, sums, alongT, acrossT[0] - acrossD[2] - acrossS[1], factor);
        Scatter(batch, sums, 7 - alongS, acrossD[2] + acrossT[1] - acrossS[3], factor);
        Scatter(batch, sums, 7 - alongD, acrossS[1] + acrossT[2] - acrossD[3], factor);
        Scatter(batch, sums, 7, acrossD[3] + acrossS[3] + acrossT[3], factor);
    }

    /// <summary>
    /// MSMFE-0: carries each cell's rotation about d out to the centres of its faces, which adds to eight shear jumps, and
    /// writes the three jumps in that rotation which drive the springs.
    /// </summary>
    public static void OfRotation(VertexBatch* batch, void* rotation, int d, TLanes* jumps)
    {
        int s = Quarters.Next(d), t = Quarters.Previous(d);
        nint alongD = 1 << d, alongS = 1 << s, alongT = 1 << t;
        TLanes v0 = Gather(batch, rotation, 0), v1 = Gather(batch, rotation, alongD), v2 = Gather(batch, rotation, alongS);
        TLanes v3 = Gather(batch, rotation, 7 - alongT), v4 = Gather(batch, rotation, alongT), v5 = Gather(batch, rotation, 7 - alongS);
        TLanes v6 = Gather(batch, rotation, 7 - alongD), v7 = Gather(batch, rotation, 7);
        var halfWidths = (TLanes*)batch->Factors;
        TLanes* acrossS = jumps + 12 + 4 * s, acrossT = jumps + 24 + 4 * t, twists = jumps + Quarters.Forces + 3 * d;
        TLanes below = halfWidths[2 * s], above = halfWidths[2 * s + 1];
        acrossS[0] -= TLanes.MulAdd(below, v0, above * v2);
        acrossS[1] -= TLanes.MulAdd(below, v4, above * v6);
        acrossS[2] -= TLanes.MulAdd(below, v1, above * v3);
        acrossS[3] -= TLanes.MulAdd(below, v5, above * v7);
        below = halfWidths[2 * t];
        above = halfWidths[2 * t + 1];
        acrossT[0] += TLanes.MulAdd(below, v0, above * v4);
        acrossT[1] += TLanes.MulAdd(below, v1, above * v5);
        acrossT[2] += TLanes.MulAdd(below, v2, above * v6);
        acrossT[3] += TLanes.MulAdd(below, v3, above * v7);
        twists[0] = v7 - v6;
        twists[1] = v7 - v5;
        twists[2] = v7 - v3;
    }

    /// <summary>The transpose of <see cref="OfRotation"/>.</summary>
    public static void SumMoments(VertexBatch* batch, TLanes* forces, int d, void* sums, TLanes factor)
    {
        int s = Quarters.Next(d), t = Quarters.Previous(d);
        nint alongD = 1 << d, alongS = 1 << s, alongT = 1 << t;
        var halfWidths = (TLanes*)batch->Factors;
        TLanes* acrossS = forces + 12 + 4 * s, acrossT = forces + 24 + 4 * t, springs = forces + Quarters.Forces + 3 * d;
        TLanes belowS = halfWidths[2 * s], aboveS = halfWidths[2 * s + 1], belowT = halfWidths[2 * t], aboveT = halfWidths[2 * t + 1];
        Scatter(batch, sums, 0, belowT * acrossT[0] - belowS * acrossS[0], factor);
        Scatter(batch, sums, alongD, belowT * acrossT[1] - belowS * acrossS[2], factor);
        Scatter(batch, sums, alongS, belowT * acrossT[2] - aboveS * acrossS[0], factor);
        Scatter(batch, sums, 7 - alongT, belowT * acrossT[3] - TLanes.MulAdd(aboveS, acrossS[2], springs[2]), factor);
        Scatter(batch, sums, alongT, aboveT * acrossT[0] - belowS * acrossS[1], factor);
        Scatter(batch, sums, 7 - alongS, aboveT * acrossT[1] - TLanes.MulAdd(belowS, acrossS[3], springs[1]), factor);
        Scatter(batch, sums, 7 - alongD, aboveT * acrossT[2] - TLanes.MulAdd(aboveS, acrossS[1], springs[0]), factor);
        Scatter(batch, sums, 7, TLanes.MulAdd(aboveT, acrossT[3], springs[0] + springs[1] + springs[2]) - aboveS * acrossS[3], factor);
    }
}
