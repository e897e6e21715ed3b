using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// Between a vector on the nodes and the <see cref="Modes"/> of a batch's cells, by sums and differences along one axis after
/// the other. Component i of mode m lies at 3m + i. A translation is lost in the first differences, and so leaves no rounding.
/// </summary>
internal static unsafe class ModeTransform<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged
{
    public const int Length = 3 * Modes.Count;

    /// <summary>A_m = Σ u_c φ_m(c) over the corners, which is eight times the mode's coefficient.</summary>
    [MethodImpl(Inline)]
    public static void Gather(ElementBatch* batch, T* values, long stride, TLanes* modes)
    {
        for (int i = 0; i < 3; i++, values += stride, modes++)
        {
            TLanes u0 = Read(batch, values, 0), u1 = Read(batch, values, 1);
            TLanes u2 = Read(batch, values, 2), u3 = Read(batch, values, 3);
            TLanes u4 = Read(batch, values, 4), u5 = Read(batch, values, 5);
            TLanes u6 = Read(batch, values, 6), u7 = Read(batch, values, 7);
            TLanes x0 = u1 + u0, x1 = u1 - u0, x2 = u3 + u2, x3 = u3 - u2, x4 = u5 + u4, x5 = u5 - u4, x6 = u7 + u6, x7 = u7 - u6;
            TLanes y0 = x2 + x0, y1 = x3 + x1, y2 = x2 - x0, y3 = x3 - x1, y4 = x6 + x4, y5 = x7 + x5, y6 = x6 - x4, y7 = x7 - x5;
            modes[0] = y4 + y0;
            modes[3] = y5 + y1;
            modes[6] = y6 + y2;
            modes[9] = y7 + y3;
            modes[12] = y4 - y0;
            modes[15] = y5 - y1;
            modes[18] = y6 - y2;
            modes[21] = y7 - y3;
        }
    }

    /// <summary>The transpose: adds Σ F_m φ_m(c) to the node of each corner c. It spoils the modes.</summary>
    [MethodImpl(Inline)]
    public static void Scatter(ElementBatch* batch, TLanes* modes, T* values, long stride)
    {
        for (int i = 0; i < 3; i++, modes++)
        {
            TLanes z0 = modes[0] - modes[12], z1 = modes[3] - modes[15], z2 = modes[6] - modes[18], z3 = modes[9] - modes[21];
            TLanes z4 = modes[0] + modes[12], z5 = modes[3] + modes[15], z6 = modes[6] + modes[18], z7 = modes[9] + modes[21];
            TLanes y0 = z0 - z2, y1 = z1 - z3, y2 = z0 + z2, y3 = z1 + z3, y4 = z4 - z6, y5 = z5 - z7, y6 = z4 + z6, y7 = z5 + z7;
            T* component = values + i * stride;
            Add(batch, component, 0, y0 - y1);
            Add(batch, component, 2, y2 - y3);
            Add(batch, component, 4, y4 - y5);
            Add(batch, component, 6, y6 - y7);

            // The upper corners' nodes overlap those just written, and a read of them would wait. So they come last.
            modes[3] = y0 + y1;
            modes[9] = y2 + y3;
            modes[15] = y4 + y5;
            modes[21] = y6 + y7;
        }

        modes -= 3;
        for (int i = 0; i < 3; i++, modes++, values += stride)
        {
            Add(batch, values, 1, modes[3]);
            Add(batch, values, 3, modes[9]);
            Add(batch, values, 5, modes[15]);
            Add(batch, values, 7, modes[21]);
        }
    }

    [MethodImpl(Inline)]
    private static TLanes Read(ElementBatch* batch, T* values, int corner) => TLanes.Permute(
        *(TLanes*)(values + batch->FirstNodes[corner]), TLanes.LoadPermutation(batch->Permutations + corner * TLanes.Count));

    [MethodImpl(Inline)]
    private static void Add(ElementBatch* batch, T* values, int corner, TLanes force) =>
        *(TLanes*)(values + batch->FirstNodes[corner]) +=
            TLanes.Permute(force, TLanes.LoadPermutation(batch->Permutations + (8 + corner) * TLanes.Count));
}
