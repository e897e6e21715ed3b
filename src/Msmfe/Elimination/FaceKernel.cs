using Msmfe.Simd;

namespace Msmfe.Elimination;

/// <summary>
/// A shorter way to MSMFE-0's Jᵀ K J for isotropic cells under the vertex rule. The four quarters of a face then carry the
/// same shear forces, so each vertex treats just the three lower faces of its cell 7, as wholes. They keep the unknowns of
/// their quarters at this vertex, and the other shear unknowns go unused.
/// </summary>
internal static unsafe class FaceKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Writes the normal jumps, and the faces' shear forces and moments.</summary>
    public static void TakeJumps(VertexBatch* batch, byte* unknowns, long stride, ShearForces<TLanes> shear, TLanes* values)
    {
        TLanes* factors = (TLanes*)batch->Factors, springs = factors + VertexKernel<TLanes>.SpringsAt;
        TLanes p3 = Picks<TLanes>.ToLanes(batch, 3), p5 = Picks<TLanes>.ToLanes(batch, 5);
        TLanes p6 = Picks<TLanes>.ToLanes(batch, 6), p7 = Picks<TLanes>.ToLanes(batch, 7);

        // Each rotation, as the jumps that it makes on the two faces along which it turns.
        byte* rotation = unknowns + 3 * stride;
        TLanes own = Jumps<TLanes>.Pick(batch, rotation, 7, p7), acrossX = Jumps<TLanes>.Pick(batch, rotation, 6, p6);
        TLanes acrossY = Jumps<TLanes>.Pick(batch, rotation, 5, p5), acrossZ = Jumps<TLanes>.Pick(batch, rotation, 3, p3);
        TLanes yz = Swing(factors + 2, acrossY, own), zy = Swing(factors + 4, acrossZ, own);
        Twist(springs, own - acrossX, own - acrossY, own - acrossZ, values + Quarters.Forces);
        rotation += stride;
        (own, acrossX) = (Jumps<TLanes>.Pick(batch, rotation, 7, p7), Jumps<TLanes>.Pick(batch, rotation, 6, p6));
        (acrossY, acrossZ) = (Jumps<TLanes>.Pick(batch, rotation, 5, p5), Jumps<TLanes>.Pick(batch, rotation, 3, p3));
        TLanes zx = Swing(factors + 4, acrossZ, own), xz = Swing(factors, acrossX, own);
        Twist(springs + 3, own - acrossY, own - acrossZ, own - acrossX, values + Quarters.Forces + 3);
        rotation += stride;
        (own, acrossX) = (Jumps<TLanes>.Pick(batch, rotation, 7, p7), Jumps<TLanes>.Pick(batch, rotation, 6, p6));
        (acrossY, acrossZ) = (Jumps<TLanes>.Pick(batch, rotation, 5, p5), Jumps<TLanes>.Pick(batch, rotation, 3, p3));
        TLanes xy = Swing(factors, acrossX, own), yx = Swing(factors + 2, acrossY, own);
        Twist(springs + 6, own - acrossZ, own - acrossX, own - acrossY, values + Quarters.Forces + 6);

        TakeDisplacement(batch, unknowns, 0, zx, yx, shear, values);
        TakeDisplacement(batch, unknowns + stride, 1, xy, zy, shear, values);
        TakeDisplacement(batch, unknowns + 2 * stride, 2, yz, xz, shear, values);
    }

    /// <summary>As <see cref="CellSums{TLanes}"/>, for the four cells below the vertex along x.</summary>
    public static void SumBelow(VertexBatch* batch, TLanes* f, byte* sums, long stride, TLanes* factor)
    {
        var cells = new FourCells<TLanes>(batch, 0, default(TLanes) - *factor);
        TLanes half = *(TLanes*)batch->Factors, xy = f[15], xz = f[27];
        cells.Add(sums, f[0], f[1], f[2], f[3]);
        cells.Add(sums + stride, f[4], default(TLanes) - f[4], f[5], xy - f[5]);
        cells.Add(sums + 2 * stride, f[8], f[10], default(TLanes) - f[8], xz - f[10]);
        cells.AddToLast(sums + 3 * stride, f[36]);
        cells.AddToLast(sums + 4 * stride, f[41] - half * xz);
        cells.AddToLast(sums + 5 * stride, TLanes.MulAdd(half, xy, f[43]));
    }

    /// <summary>As <see cref="CellSums{TLanes}"/>, for the four cells above the vertex along x.</summary>
    public static void SumAbove(VertexBatch* batch, TLanes* f, byte* sums, long stride, TLanes* factor)
    {
        var cells = new FourCells<TLanes>(batch, 1, *factor);
        var h = (TLanes*)batch->Factors;
        TLanes zero = default, xy = f[15], xz = f[27], yz = f[19], yx = f[31], zx = f[23], zy = f[35];
        cells.Add(sums, f[0], f[1] - zx, f[2] - yx, f[3] + yx + zx);
        cells.Add(sums + stride, zero - f[6], f[6] - zy, zero - f[7], f[7] + xy + zy);
        cells.Add(sums + 2 * stride, zero - f[9], zero - f[11], f[9] - yz, f[11] + xz + yz);
        cells.AddToLastThree(sums + 3 * stride, h[4] * zy - f[38], zero - TLanes.MulAdd(h[2], yz, f[37]),
            TLanes.MulAdd(h[5], zy, f[36] + f[37] + f[38]) - h[3] * yz);
        cells.AddToLastThree(sums + 4 * stride, zero - TLanes.MulAdd(h[4], zx, f[40]), zero - f[39],
            TLanes.MulAdd(h[1], xz, f[39] + f[40] + f[41]) - h[5] * zx);
        cells.AddToLastThree(sums + 5 * stride, zero - f[42], h[2] * yx - f[44],
            TLanes.MulAdd(h[3], yx, f[42] + f[43] + f[44]) - h[1] * xy);
    }

    [MethodImpl(Inline)]
    private static TLanes Swing(TLanes* halfWidths, TLanes below, TLanes above) =>
        TLanes.MulAdd(halfWidths[0], below, halfWidths[1] * above);

    [MethodImpl(Inline)]
    private static void Twist(TLanes* springs, TLanes first, TLanes second, TLanes third, TLanes* moments)
    {
        moments[0] = springs[0] * first;
        moments[1] = springs[1] * second;
        moments[2] = springs[2] * third;
    }

    // The component d, with s and t the axes after it. The swings are the rotations' part in its jumps across t and s.
    [MethodImpl(Inline)]
    private static void TakeDisplacement(
        VertexBatch* batch, byte* u, int d, TLanes swingT, TLanes swingS, ShearForces<TLanes> shear, TLanes* values)
    {
        int s = Quarters.Next(d), t = Quarters.Previous(d);
        nint alongD = 1 << d, alongS = 1 << s, alongT = 1 << t;
        TLanes own = Jumps<TLanes>.Gather(batch, u, 7), belowS = Jumps<TLanes>.Gather(batch, u, 7 - alongS);
        TLanes belowT = Jumps<TLanes>.Gather(batch, u, 7 - alongT), four = TLanes.All(4);
        values[4 * d] = Jumps<TLanes>.Gather(batch, u, alongD) - Jumps<TLanes>.Gather(batch, u, 0);
        values[4 * d + 1] = belowT - Jumps<TLanes>.Gather(batch, u, alongS);
        values[4 * d + 2] = belowS - Jumps<TLanes>.Gather(batch, u, alongT);
        values[4 * d + 3] = own - Jumps<TLanes>.Gather(batch, u, 7 - alongD);
        values[27 + 4 * s] = four * shear.Second[3 + 4 * s] * (own - belowS + swingS);
        values[15 + 4 * t] = four * shear.First[3 + 4 * t] * (own - belowT - swingT);
    }
}
