using Msmfe.Core.Algebra;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Biot;

/// <summary>
/// H, and the parts of J that go with it, at a batch whose normal forces are apart from its shear forces. A pore pressure then
/// changes the twelve normal forces alone, and stretches no spring.
/// </summary>
/// <param name="strains">α A I by cell: one component if all cells are isotropic, else six in Voigt order.</param>
/// <param name="reaches">At <c>[3c + d]</c>: how far a unit of pressure moves the face of the cell c that is normal to d.</param>
internal readonly unsafe struct NormalSwelling<TLanes>(CellVector<double> strains, TLanes* reaches)
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Size = 24;

    /// <summary>Writes the twelve normal jumps of J u.</summary>
    public static void TakeJumps(VertexBatch* batch, CellVector<double> u, TLanes* jumps)
    {
        TakeJumps(batch, u.Values, 0, jumps);
        TakeJumps(batch, u.Values + u.Stride, 1, jumps);
        TakeJumps(batch, u.Values + 2 * u.Stride, 2, jumps);
    }

    /// <summary>Adds factor·Jᵀt for the normal forces t, on the cells below the vertices along x or on those above.</summary>
    public static void SumForces(VertexBatch* batch, TLanes* t, int above, CellVector<double> sums, TLanes factor)
    {
        var cells = new FourCells<TLanes>(batch, above, factor);
        TLanes sign = TLanes.All(2 * above - 1), zero = default;
        TLanes* y = t + 4 + 2 * above, z = t + 8 + above;
        cells.Add((byte*)sums.Values, sign * t[0], sign * t[1], sign * t[2], sign * t[3]);
        cells.Add((byte*)sums.Component(1), zero - y[0], y[0], zero - y[1], y[1]);
        cells.Add((byte*)sums.Component(2), zero - z[0], zero - z[2], z[0], z[2]);
    }

    /// <summary>Makes this the batch in hand.</summary>
    public void Load(VertexBatch* batch)
    {
        var halfWidths = (TLanes*)batch->Factors;
        bool isIsotropic = strains.Components == 1;
        for (int c = 0; c < 8; c++)
        {
            TLanes x = Jumps<TLanes>.Gather(batch, strains.Values, c);
            TLanes y = isIsotropic ? x : Jumps<TLanes>.Gather(batch, strains.Component(1), c);
            TLanes z = isIsotropic ? x : Jumps<TLanes>.Gather(batch, strains.Component(2), c);
            reaches[3 * c] = halfWidths[c & 1] * x;
            reaches[3 * c + 1] = halfWidths[2 + ((c >> 1) & 1)] * y;
            reaches[3 * c + 2] = halfWidths[4 + (c >> 2)] * z;
        }
    }

    /// <summary>Writes the twelve jumps −H p.</summary>
    public void Swell(VertexBatch* batch, CellVector<double> p, TLanes* jumps)
    {
        TLanes p0 = Pressure(batch, p, 0), p1 = Pressure(batch, p, 1), p2 = Pressure(batch, p, 2), p3 = Pressure(batch, p, 3);
        TLanes p4 = Pressure(batch, p, 4), p5 = Pressure(batch, p, 5), p6 = Pressure(batch, p, 6), p7 = Pressure(batch, p, 7);
        Swell(0, p0, p1, jumps);
        Swell(1, p2, p3, jumps);
        Swell(2, p4, p5, jumps);
        Swell(3, p6, p7, jumps);
        Swell(4, p0, p2, jumps);
        Swell(5, p4, p6, jumps);
        Swell(6, p1, p3, jumps);
        Swell(7, p5, p7, jumps);
        Swell(8, p0, p4, jumps);
        Swell(9, p1, p5, jumps);
        Swell(10, p2, p6, jumps);
        Swell(11, p3, p7, jumps);
    }

    /// <summary>Writes Hᵀt for each of the eight cells.</summary>
    public void TakeContents(TLanes* t, TLanes* contents)
    {
        contents[0] = Content(t, 0);
        contents[1] = Content(t, 1);
        contents[2] = Content(t, 2);
        contents[3] = Content(t, 3);
        contents[4] = Content(t, 4);
        contents[5] = Content(t, 5);
        contents[6] = Content(t, 6);
        contents[7] = Content(t, 7);
    }

    [MethodImpl(Inline)]
    private static void TakeJumps(VertexBatch* batch, double* u, int d, TLanes* jumps)
    {
        jumps[4 * d] = Jump(batch, u, 4 * d);
        jumps[4 * d + 1] = Jump(batch, u, 4 * d + 1);
        jumps[4 * d + 2] = Jump(batch, u, 4 * d + 2);
        jumps[4 * d + 3] = Jump(batch, u, 4 * d + 3);
    }

    [MethodImpl(Inline)]
    private static TLanes Jump(VertexBatch* batch, double* u, int face) =>
        Jumps<TLanes>.Gather(batch, u, Quarters.UpperCell(face)) - Jumps<TLanes>.Gather(batch, u, Quarters.LowerCell(face));

    [MethodImpl(Inline)]
    private static TLanes Pressure(VertexBatch* batch, CellVector<double> p, int c) => Jumps<TLanes>.Gather(batch, p.Values, c);

    [MethodImpl(Inline)]
    private void Swell(int face, TLanes lower, TLanes upper, TLanes* jumps)
    {
        TLanes* across = reaches + (face >> 2);
        jumps[face] = default(TLanes)
            - TLanes.MulAdd(across[3 * Quarters.LowerCell(face)], lower, across[3 * Quarters.UpperCell(face)] * upper);
    }

    [MethodImpl(Inline)]
    private TLanes Content(TLanes* t, int c) => TLanes.MulAdd(
        reaches[3 * c],
        t[Quarters.Face(c, 0)],
        TLanes.MulAdd(reaches[3 * c + 1], t[Quarters.Face(c, 1)], reaches[3 * c + 2] * t[Quarters.Face(c, 2)]));
}
