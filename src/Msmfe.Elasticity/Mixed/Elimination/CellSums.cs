using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// Jᵀ, the transpose of <see cref="Jumps{TLanes}"/>: sums the forces and moments of a vertex's quarter faces on its cells.
/// Each routine treats the four cells below the vertex along x, or those above; y0z0 to y1z1 locate them along y and z.
/// </summary>
internal static unsafe class CellSums<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <param name="stride">The bytes from one component of the sums to the next.</param>
    public static void AddForces(VertexBatch* batch, TLanes* forces, int above, byte* sums, long stride, TLanes* factor)
    {
        var cells = new FourCells<TLanes>(batch, above, *factor);
        TLanes sign = TLanes.All(2 * above - 1);
        TLanes* x = forces, y = forces + 4 + 2 * above, z = forces + 8 + above;
        AddComponent(cells, sign, x, y + 24, z + 12, sums);
        AddComponent(cells, sign, x + 12, y, z + 24, sums + stride);
        AddComponent(cells, sign, x + 24, y + 12, z, sums + 2 * stride);
    }

    /// <summary>MSMFE-0: the moments of the shear forces about the cells' centres, and those of the springs.</summary>
    public static void AddMoments(VertexBatch* batch, TLanes* forces, int above, byte* sums, long stride, TLanes* factor)
    {
        var cells = new FourCells<TLanes>(batch, above, *factor);
        var halfWidths = (TLanes*)batch->Factors;
        TLanes hx = halfWidths[above], y0 = halfWidths[2], y1 = halfWidths[3], z0 = halfWidths[4], z1 = halfWidths[5];
        TLanes* xy = forces + 12, xz = forces + 24;
        TLanes* yz = forces + 16 + 2 * above, yx = yz + 12, zx = forces + 20 + above, zy = zx + 12;
        TLanes* springs = forces + Quarters.Moment(above, 0);
        AddMoment(cells, springs, sums,
            z0 * zy[0] - y0 * yz[0], z0 * zy[2] - y1 * yz[0], z1 * zy[0] - y0 * yz[1], z1 * zy[2] - y1 * yz[1]);
        AddMoment(cells, springs + 8, sums + stride,
            hx * xz[0] - z0 * zx[0], hx * xz[1] - z0 * zx[2], hx * xz[2] - z1 * zx[0], hx * xz[3] - z1 * zx[2]);
        AddMoment(cells, springs + 16, sums + 2 * stride,
            y0 * yx[0] - hx * xy[0], y1 * yx[0] - hx * xy[1], y0 * yx[1] - hx * xy[2], y1 * yx[1] - hx * xy[3]);
    }

    [MethodImpl(Inline)]
    private static void AddComponent(in FourCells<TLanes> cells, TLanes sign, TLanes* x, TLanes* y, TLanes* z, byte* sums)
    {
        TLanes yLow = y[0], yHigh = y[1], zLow = z[0], zHigh = z[2];
        cells.Add(
            sums, sign * x[0] - (yLow + zLow), TLanes.MulAdd(sign, x[1], yLow - zHigh), TLanes.MulAdd(sign, x[2], zLow - yHigh),
            TLanes.MulAdd(sign, x[3], yHigh + zHigh));
    }

    [MethodImpl(Inline)]
    private static void AddMoment(
        in FourCells<TLanes> cells, TLanes* springs, byte* sums, TLanes y0z0, TLanes y1z0, TLanes y0z1, TLanes y1z1) =>
        cells.Add(sums, y0z0 + springs[0], y1z0 + springs[2], y0z1 + springs[4], y1z1 + springs[6]);
}
