using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The map R from a vertex's forces to the shear strains (Aσ)_ds at its eight corners, at <c>[6c + tilt]</c>, and its transpose.
/// </summary>
/// <param name="factors">
/// For isotropic cells, <see cref="SpringFactors{TLanes}.ShearCompliances"/>, and for orthotropic ones
/// <see cref="ShearForces{TLanes}.OrthotropicCompliances"/>. Otherwise each cell's three rows of the compliance that give shear,
/// over twice its volume, and then what any pressures need.
/// </param>
/// <param name="ends">What orthotropic cells' compliances were divided by: 2 if they serve whole edges.</param>
internal readonly unsafe struct CornerTilts<TLanes>(FactorForm form, TLanes* halfWidths, TLanes* factors, int ends = 1)
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Count = 48;
    public const int AnisotropicSize = 8 * 18;

    /// <summary>For each pressure: the jumps of its swelling, and the strains for a unit of volume that it takes back.</summary>
    public const int PressuresSize = Softening.MostPressures * PressureSize;

    private const int PressureSize = Quarters.Faces + Count;

    private int Pressures => form == FactorForm.AnisotropicWithPressures ? Softening.MostPressures : 0;

    /// <summary>Writes the rows of one anisotropic cell from its 6×6 compliance.</summary>
    public void WriteRows(int c, TLanes* voigt)
    {
        TLanes volume = halfWidths[c & 1] * halfWidths[2 + Quarters.Bit(c, 1)] * halfWidths[4 + Quarters.Bit(c, 2)];
        TLanes scale = TLanes.Inverse(volume + volume);
        TLanes* rows = factors + 18 * c;
        for (int n = 0; n < 18; n++)
        {
            rows[n] = scale * voigt[18 + n];
        }
    }

    /// <summary>
    /// Lets R take the softened forces t and still give the true strain. The true forces add z p, with c p = swellingᵀt. Though p
    /// may be huge, R z c⁻¹ is not. It is zero for isotropic cells, whose z has no shear.
    /// </summary>
    public void WritePressures(VertexCompliance<TLanes> vertex, PressureModes<TLanes> modes)
    {
        var withoutPressures = new CornerTilts<TLanes>(FactorForm.Anisotropic, halfWidths, factors);
        for (int layer = 0; layer < modes.Count; layer++)
        {
            PressureModes<TLanes>.WriteSwelling(vertex, layer, Swelling(layer));
            withoutPressures.Apply(modes.Mode(layer), Swelling(layer) + Quarters.Faces);
        }

        modes.DivideByCompliance(Swelling(0) + Quarters.Faces, PressureSize, Count);
    }

    public void Apply(TLanes* forces, TLanes* strains)
    {
        for (int c = 0; c < 8; c++)
        {
            // The stresses times the corner's volume. The first letter names the force's direction, and the second its face.
            TLanes* x = forces + Quarters.Face(c, 0), y = forces + Quarters.Face(c, 1), z = forces + Quarters.Face(c, 2);
            TLanes hx = halfWidths[c & 1], hy = halfWidths[2 + Quarters.Bit(c, 1)], hz = halfWidths[4 + Quarters.Bit(c, 2)];
            TLanes yx = hx * x[12], zx = hx * x[24], zy = hy * y[12], xy = hy * y[24], xz = hz * z[12], yz = hz * z[24];
            TLanes* strain = strains + 6 * c;
            if (form < FactorForm.Anisotropic)
            {
                TLanes aboutX = ShearCompliance(c, 0), aboutY = ShearCompliance(c, 1), aboutZ = ShearCompliance(c, 2);
                strain[0] = aboutZ * xy;
                strain[1] = aboutY * xz;
                strain[2] = aboutX * yz;
                strain[3] = aboutZ * yx;
                strain[4] = aboutY * zx;
                strain[5] = aboutX * zy;
                continue;
            }

            // A row's diagonal element also acts on the skew part, and so on each of the pair's two stresses alone.
            TLanes* r = factors + 18 * c;
            TLanes xx = hx * x[0], yy = hy * y[0], zz = hz * z[0], half = TLanes.All(0.5);
            TLanes meanX = half * (yz + zy), meanY = half * (zx + xz), meanZ = half * (xy + yx);
            TLanes shared = TLanes.MulAdd(r[4], meanY, TLanes.MulAdd(r[5], meanZ, Sum(r[0], xx, r[1], yy, r[2], zz)));
            strain[2] = TLanes.MulAdd(r[3], yz, shared);
            strain[5] = TLanes.MulAdd(r[3], zy, shared);
            shared = TLanes.MulAdd(r[9], meanX, TLanes.MulAdd(r[11], meanZ, Sum(r[6], xx, r[7], yy, r[8], zz)));
            strain[4] = TLanes.MulAdd(r[10], zx, shared);
            strain[1] = TLanes.MulAdd(r[10], xz, shared);
            shared = TLanes.MulAdd(r[15], meanX, TLanes.MulAdd(r[16], meanY, Sum(r[12], xx, r[13], yy, r[14], zz)));
            strain[0] = TLanes.MulAdd(r[17], xy, shared);
            strain[3] = TLanes.MulAdd(r[17], yx, shared);
        }

        for (int layer = 0; layer < Pressures; layer++)
        {
            TLanes* swelling = Swelling(layer);
            Lanes.AddMultiple(Lanes.Dot(swelling, forces, Quarters.Faces), swelling + Quarters.Faces, strains, Count);
        }
    }

    /// <summary>Writes the 36 jumps that moments on the corners' tilts amount to.</summary>
    public void ApplyTransposed(TLanes* moments, TLanes* jumps)
    {
        Lanes.Clear(jumps, Quarters.Forces);
        for (int c = 0; c < 8; c++)
        {
            TLanes* x = jumps + Quarters.Face(c, 0), y = jumps + Quarters.Face(c, 1), z = jumps + Quarters.Face(c, 2);
            TLanes hx = halfWidths[c & 1], hy = halfWidths[2 + Quarters.Bit(c, 1)], hz = halfWidths[4 + Quarters.Bit(c, 2)];
            TLanes* m = moments + 6 * c;
            if (form < FactorForm.Anisotropic)
            {
                TLanes aboutX = ShearCompliance(c, 0), aboutY = ShearCompliance(c, 1), aboutZ = ShearCompliance(c, 2);
                AddShears(x, hx, aboutZ * m[3], aboutY * m[4]);
                AddShears(y, hy, aboutX * m[5], aboutZ * m[0]);
                AddShears(z, hz, aboutY * m[1], aboutX * m[2]);
                continue;
            }

            TLanes* r = factors + 18 * c;
            TLanes sumX = m[2] + m[5], sumY = m[4] + m[1], sumZ = m[0] + m[3], half = TLanes.All(0.5);
            x[0] = TLanes.MulAdd(hx, Sum(r[0], sumX, r[6], sumY, r[12], sumZ), x[0]);
            y[0] = TLanes.MulAdd(hy, Sum(r[1], sumX, r[7], sumY, r[13], sumZ), y[0]);
            z[0] = TLanes.MulAdd(hz, Sum(r[2], sumX, r[8], sumY, r[14], sumZ), z[0]);
            TLanes sharedX = half * TLanes.MulAdd(r[9], sumY, r[15] * sumZ);
            TLanes sharedY = half * TLanes.MulAdd(r[4], sumX, r[16] * sumZ);
            TLanes sharedZ = half * TLanes.MulAdd(r[5], sumX, r[11] * sumY);
            AddShears(x, hx, TLanes.MulAdd(r[17], m[3], sharedZ), TLanes.MulAdd(r[10], m[4], sharedY));
            AddShears(y, hy, TLanes.MulAdd(r[3], m[5], sharedX), TLanes.MulAdd(r[17], m[0], sharedZ));
            AddShears(z, hz, TLanes.MulAdd(r[10], m[1], sharedY), TLanes.MulAdd(r[3], m[2], sharedX));
        }

        for (int layer = 0; layer < Pressures; layer++)
        {
            TLanes* swelling = Swelling(layer);
            Lanes.AddMultiple(Lanes.Dot(swelling + Quarters.Faces, moments, Count), swelling, jumps, Quarters.Faces);
        }
    }

    [MethodImpl(Inline)]
    private static TLanes Sum(TLanes a, TLanes x, TLanes b, TLanes y, TLanes c, TLanes z) =>
        TLanes.MulAdd(a, x, TLanes.MulAdd(b, y, c * z));

    // Along a face's first and second tangents.
    [MethodImpl(Inline)]
    private static void AddShears(TLanes* face, TLanes reach, TLanes first, TLanes second)
    {
        face[12] = TLanes.MulAdd(reach, first, face[12]);
        face[24] = TLanes.MulAdd(reach, second, face[24]);
    }

    [MethodImpl(Inline)]
    private TLanes ShearCompliance(int c, int about) =>
        form == FactorForm.Orthotropic ? TLanes.All(ends) * factors[8 * about + c] : factors[c];

    private TLanes* Swelling(int layer) => factors + AnisotropicSize + layer * PressureSize;
}
