using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// A shorter way to MSMFE-0's operator for isotropic or aligned orthotropic cells under the vertex rule. Both ends of an edge
/// then have the same shear forces and springs about it, so each vertex treats the three edges that rise from it, as wholes.
/// </summary>
/// <remarks>
/// Four cells lie around the edge along p, indexed by i and j along the axes s and t that follow p. The values are the twelve
/// normal forces, and then nine for each edge: the forces along t on the two faces normal to s, those along s on the two faces
/// normal to t, the moments on the four cells at [i + 2j], and the twisting moment on the face below the last cell.
/// </remarks>
internal static unsafe class EdgeKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int AlongX = Quarters.Faces;
    private const int AlongY = AlongX + 9;
    private const int AlongZ = AlongY + 9;

    /// <summary>Writes the normal jumps, and the edges' forces and moments.</summary>
    public static void TakeJumps(VertexBatch* batch, byte* unknowns, long stride, ShearForces<TLanes> shear, TLanes* values)
    {
        TakeDisplacements(batch, unknowns, stride, values);
        SolveEdgeX(batch, unknowns + 3 * stride, shear, values);
        SolveEdgeY(batch, unknowns + 4 * stride, shear, values);
        SolveEdgeZ(batch, unknowns + 5 * stride, shear, values);
    }

    /// <summary>As <see cref="CellSums{TLanes}"/>, for the four cells below the vertex along x.</summary>
    public static void SumBelow(VertexBatch* batch, TLanes* f, byte* sums, long stride, TLanes* factor)
    {
        // The first letter of a shear force names its face, and the second its direction.
        var cells = new FourCells<TLanes>(batch, 0, *factor);
        TLanes* y = f + AlongY, z = f + AlongZ;
        TLanes zero = default, zx = y[0], yx = z[2];
        cells.Add(sums, zero - f[0], zero - (f[1] + zx), zero - (f[2] + yx), zx + yx - f[3]);
        cells.Add(sums + stride, zero - f[4], f[4], zero - (f[5] + z[0]), f[5] - z[1]);
        cells.Add(sums + 2 * stride, zero - f[8], zero - (f[10] + y[2]), f[8], f[10] - y[3]);
        cells.AddTo(sums + 3 * stride, 3, zero - f[AlongX + 8]);
        cells.AddTo(sums + 4 * stride, 1, y[4]);
        cells.AddTo(sums + 4 * stride, 3, y[5]);
        cells.AddTo(sums + 5 * stride, 2, z[4]);
        cells.AddTo(sums + 5 * stride, 3, z[6]);
    }

    /// <summary>As <see cref="CellSums{TLanes}"/>, for the four cells above the vertex along x.</summary>
    public static void SumAbove(VertexBatch* batch, TLanes* f, byte* sums, long stride, TLanes* factor)
    {
        var cells = new FourCells<TLanes>(batch, 1, *factor);
        TLanes* x = f + AlongX, y = f + AlongY, z = f + AlongZ;
        TLanes zero = default, zx = y[1], yx = z[3], zy0 = x[2], zy1 = x[3], yz0 = x[0], yz1 = x[1];
        cells.Add(sums, f[0], f[1] - zx, f[2] - yx, f[3] + zx + yx);
        cells.Add(sums + stride, zero - (f[6] + zy0), f[6] - zy1, z[0] + zy0 - f[7], f[7] + z[1] + zy1);
        cells.Add(sums + 2 * stride, zero - (f[9] + yz0), y[2] + yz0 - f[11], f[9] - yz1, f[11] + y[3] + yz1);
        cells.Add(sums + 3 * stride, x[4], x[5], x[6], x[7]);
        cells.AddToLastThree(sums + 4 * stride, y[6], zero - y[8], y[7]);
        cells.AddToLastThree(sums + 5 * stride, zero - z[8], z[5], z[7]);
    }

    private static void TakeDisplacements(VertexBatch* batch, byte* u, long stride, TLanes* values)
    {
        CellLanes<TLanes> c0 = new(batch, u, 0), c1 = new(batch, u, 1), c2 = new(batch, u, 2), c3 = new(batch, u, 3);
        CellLanes<TLanes> c4 = new(batch, u, 4), c5 = new(batch, u, 5), c6 = new(batch, u, 6), c7 = new(batch, u, 7);
        long y = stride, z = 2 * stride;
        TLanes* onX = values + AlongX, onY = values + AlongY, onZ = values + AlongZ;
        TakeDisplacement(c0[0], c1[0], c2[0], c3[0], c4[0], c5[0], c6[0], c7[0], values, onY, onZ);
        TakeDisplacement(c0[y], c2[y], c4[y], c6[y], c1[y], c3[y], c5[y], c7[y], values + 4, onZ, onX);
        TakeDisplacement(c0[z], c4[z], c1[z], c5[z], c2[z], c6[z], c3[z], c7[z], values + 8, onX, onY);
    }

    // The component d jumps across its own faces, and across those around the edges along the two axes that follow d.
    // The bits of v0 to v7 are d and those axes.
    [MethodImpl(Inline)]
    private static void TakeDisplacement(
        TLanes v0, TLanes v1, TLanes v2, TLanes v3, TLanes v4, TLanes v5, TLanes v6, TLanes v7, TLanes* normal, TLanes* nextEdge,
        TLanes* lastEdge)
    {
        normal[0] = v1 - v0;
        normal[1] = v3 - v2;
        normal[2] = v5 - v4;
        normal[3] = v7 - v6;
        nextEdge[0] = v6 - v2;
        nextEdge[1] = v7 - v3;
        lastEdge[2] = v6 - v4;
        lastEdge[3] = v7 - v5;
    }

    // Each axis gets code of its own, in which all indices are constants. In one method they would be too much to inline.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SolveEdgeX(VertexBatch* batch, byte* rotation, ShearForces<TLanes> shear, TLanes* values) =>
        SolveEdge(batch, rotation, 0, 1, 2, shear, values + AlongX);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SolveEdgeY(VertexBatch* batch, byte* rotation, ShearForces<TLanes> shear, TLanes* values) =>
        SolveEdge(batch, rotation, 1, 2, 0, shear, values + AlongY);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SolveEdgeZ(VertexBatch* batch, byte* rotation, ShearForces<TLanes> shear, TLanes* values) =>
        SolveEdge(batch, rotation, 2, 0, 1, shear, values + AlongZ);

    // The four jumps of displacement become the edge's nine values. With the cells' rotations ω and compliances B, the faces
    // normal to t have the tilt ω + B s_i F_j, and those normal to s the tilt −ω + B t_j H_i.
    [MethodImpl(Inline)]
    private static void SolveEdge(
        VertexBatch* batch, byte* rotation, int p, int s, int t, ShearForces<TLanes> shear, TLanes* edge)
    {
        nint c00 = 1 << p, c10 = 7 - (1 << t), c01 = 7 - (1 << s);
        var widths = (TLanes*)batch->Factors;
        var springs = new SpringFactors<TLanes>(widths + VertexKernel<TLanes>.SpringsAt);
        TLanes w00 = Jumps<TLanes>.Gather(batch, rotation, c00), w10 = Jumps<TLanes>.Gather(batch, rotation, c10);
        TLanes w01 = Jumps<TLanes>.Gather(batch, rotation, c01), w11 = Jumps<TLanes>.Gather(batch, rotation, 7);
        TLanes twist = springs.Twists[p] * (w11 - Jumps<TLanes>.Gather(batch, rotation, 7 - c00));
        edge[8] = twist;
        TLanes s0 = widths[2 * s], s1 = widths[2 * s + 1], t0 = widths[2 * t], t1 = widths[2 * t + 1];
        TLanes* b = batch->Form == FactorForm.Orthotropic ? shear.OrthotropicCompliances + 8 * p : springs.ShearCompliances;
        TLanes b00 = b[c00], b10 = b[c10], b01 = b[c01], b11 = b[7];

        // An edge has two quarters of each face.
        TLanes* onS = shear.First + 4 * s, onT = shear.Second + 4 * t;
        TLanes k0 = onS[2] + onS[2], k1 = onS[3] + onS[3];
        TLanes f0 = k0 * (edge[0] - TLanes.MulAdd(s0, w00, s1 * w10)), f1 = k1 * (edge[1] - TLanes.MulAdd(s0, w01, s1 * w11));
        SpringFactors<TLanes>.Stretch(
            springs.Pair(2 * t + 1, 1), TLanes.MulAdd(s0, b01 * f1 - b00 * f0, w01 - w00),
            TLanes.MulAdd(s1, b11 * f1 - b10 * f0, w11 - w10), out TLanes m0, out TLanes m1);
        TLanes first = s0 * m0, second = s1 * m1;
        f0 -= k0 * TLanes.MulAdd(b00, first, b10 * second);
        edge[0] = f0;
        f1 = TLanes.MulAdd(k1, TLanes.MulAdd(b01, first, b11 * second), f1);
        edge[1] = f1;

        k0 = onT[1] + onT[1];
        k1 = onT[3] + onT[3];
        TLanes h0 = k0 * TLanes.MulAdd(t0, w00, TLanes.MulAdd(t1, w01, edge[2]));
        TLanes h1 = k1 * TLanes.MulAdd(t0, w10, TLanes.MulAdd(t1, w11, edge[3]));
        SpringFactors<TLanes>.Stretch(
            springs.Pair(2 * s, 1), TLanes.MulAdd(t0, b10 * h1 - b00 * h0, w00 - w10),
            TLanes.MulAdd(t1, b11 * h1 - b01 * h0, w01 - w11), out TLanes n0, out TLanes n1);
        first = t0 * n0;
        second = t1 * n1;
        h0 -= k0 * TLanes.MulAdd(b00, first, b01 * second);
        edge[2] = h0;
        h1 = TLanes.MulAdd(k1, TLanes.MulAdd(b10, first, b11 * second), h1);
        edge[3] = h1;

        edge[4] = TLanes.MulAdd(t0, h0, n0) - TLanes.MulAdd(s0, f0, m0);
        edge[5] = t0 * h1 - TLanes.MulAdd(s1, f0, m1 + n0);
        edge[6] = TLanes.MulAdd(t1, h0, m0 + n1) - s0 * f1;
        edge[7] = TLanes.MulAdd(t1, h1, m1 + twist) - TLanes.MulAdd(s1, f1, n1);
    }
}
