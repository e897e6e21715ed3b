using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The map J from the cells' unknowns to the jumps across a vertex's quarter faces, upper cell less lower.
/// </summary>
internal static unsafe class Jumps<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public static int EntryBytes
    {
        [MethodImpl(Inline)]
        get => sizeof(TLanes) / TLanes.Count;
    }

    /// <summary>One component's values in the cells c of all lanes; zero where that cell is not solid.</summary>
    [MethodImpl(Inline)]
    public static TLanes Gather(VertexBatch* batch, void* component, nint c) =>
        TLanes.Permute(*(TLanes*)((byte*)component + (nint)batch->FirstEntries[c] * EntryBytes), ToLanes(batch, c));

    /// <summary>Adds factor times the lanes' values to their cells c.</summary>
    [MethodImpl(Inline)]
    public static void Scatter(VertexBatch* batch, void* component, nint c, TLanes values, TLanes factor)
    {
        var target = (TLanes*)((byte*)component + (nint)batch->FirstEntries[c] * EntryBytes);
        *target = TLanes.MulAdd(TLanes.Permute(values, LanePermutations<TLanes>.ToEntries(batch, c)), factor, *target);
    }

    /// <summary>Writes the 36 jumps of the displacement.</summary>
    /// <param name="stride">The bytes from one component to the next.</param>
    public static void OfDisplacement(VertexBatch* batch, byte* u, long stride, TLanes* jumps)
    {
        TLanes p0 = ToLanes(batch, 0), p1 = ToLanes(batch, 1), p2 = ToLanes(batch, 2), p3 = ToLanes(batch, 3);
        TLanes p4 = ToLanes(batch, 4), p5 = ToLanes(batch, 5), p6 = ToLanes(batch, 6), p7 = ToLanes(batch, 7);

        // A component is normal to the faces of its own axis, and the first or the second tangent of the others.
        TLanes* x = jumps, y = jumps + 24, z = jumps + 12;
        for (int i = 0; i < 3; i++, u += stride)
        {
            TLanes v0 = Load(batch, u, 0, p0), v1 = Load(batch, u, 1, p1), v2 = Load(batch, u, 2, p2), v3 = Load(batch, u, 3, p3);
            TLanes v4 = Load(batch, u, 4, p4), v5 = Load(batch, u, 5, p5), v6 = Load(batch, u, 6, p6), v7 = Load(batch, u, 7, p7);
            x[0] = v1 - v0;
            x[1] = v3 - v2;
            x[2] = v5 - v4;
            x[3] = v7 - v6;
            y[4] = v2 - v0;
            y[5] = v6 - v4;
            y[6] = v3 - v1;
            y[7] = v7 - v5;
            z[8] = v4 - v0;
            z[9] = v5 - v1;
            z[10] = v6 - v2;
            z[11] = v7 - v3;
            TLanes* turned = z;
            z = y;
            y = x;
            x = turned;
        }
    }

    /// <summary>
    /// MSMFE-0: carries each cell's rotation about d out to the centres of its faces, which adds to eight shear jumps, and
    /// writes the rotations themselves, which the springs need. The bits of v0 to v7 are d and the axes s, t after it.
    /// </summary>
    public static void OfRotation(VertexBatch* batch, void* rotation, int d, TLanes* jumps)
    {
        int s = Quarters.Next(d), t = Quarters.Previous(d);
        nint alongD = 1 << d, alongS = 1 << s, alongT = 1 << t;
        TLanes v0 = Gather(batch, rotation, 0), v1 = Gather(batch, rotation, alongD), v2 = Gather(batch, rotation, alongS);
        TLanes v3 = Gather(batch, rotation, 7 - alongT), v4 = Gather(batch, rotation, alongT);
        TLanes v5 = Gather(batch, rotation, 7 - alongS), v6 = Gather(batch, rotation, 7 - alongD);
        TLanes v7 = Gather(batch, rotation, 7);
        var halfWidths = (TLanes*)batch->Factors;
        TLanes* acrossS = jumps + 12 + 4 * s, acrossT = jumps + 24 + 4 * t, own = jumps + Quarters.Moment(0, d);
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
        own[0] = v0;
        own[alongD] = v1;
        own[alongS] = v2;
        own[7 - alongT] = v3;
        own[alongT] = v4;
        own[7 - alongS] = v5;
        own[7 - alongD] = v6;
        own[7] = v7;
    }

    [MethodImpl(Inline)]
    private static TLanes ToLanes(VertexBatch* batch, nint c) => LanePermutations<TLanes>.ToLanes(batch, c);

    // As Gather, with a permutation that is loaded once for all components.
    [MethodImpl(Inline)]
    private static TLanes Load(VertexBatch* batch, byte* component, int c, TLanes permutation) =>
        TLanes.Permute(*(TLanes*)(component + (nint)batch->FirstEntries[c] * EntryBytes), permutation);
}
