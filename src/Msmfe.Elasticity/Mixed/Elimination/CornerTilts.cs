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

    /// <summary>Writes the rows of one anisotropic cell from its 6×6 compliance, in double precision.</summary>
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

    [SkipLocalsInit]
    public void Apply(TLanes* forces, TLanes* strains)
    {
        TLanes* moments = stackalloc TLanes[9];
        for (int c = 0; c < 8; c++)
        {
            // The stress σ_id, at [3i + d], times the corner's volume.
            ReadOnlySpan<byte> unknowns = Quarters.CornerForces.Slice(9 * c, 9);
            for (int d = 0; d < 3; d++)
            {
                TLanes reach = halfWidths[2 * d + Quarters.Bit(c, d)];
                moments[d] = reach * forces[unknowns[d]];
                moments[3 + d] = reach * forces[unknowns[3 + d]];
                moments[6 + d] = reach * forces[unknowns[6 + d]];
            }

            if (form >= FactorForm.Anisotropic)
            {
                ApplyRows(factors + 18 * c, moments, strains + 6 * c);
                continue;
            }

            for (int tilt = 0; tilt < 6; tilt++)
            {
                strains[6 * c + tilt] = ShearCompliance(c, tilt) * moments[Quarters.TiltComponents[tilt]];
            }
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
        TLanes* strain = stackalloc TLanes[9];
        Lanes.Clear(jumps, Quarters.Forces);
        for (int c = 0; c < 8; c++)
        {
            if (form >= FactorForm.Anisotropic)
            {
                ApplyRowsTransposed(factors + 18 * c, moments + 6 * c, strain);
            }
            else
            {
                for (int tilt = 0; tilt < 6; tilt++)
                {
                    strain[Quarters.TiltComponents[tilt]] = ShearCompliance(c, tilt) * moments[6 * c + tilt];
                }
            }

            ReadOnlySpan<byte> unknowns = Quarters.CornerForces.Slice(9 * c, 9);
            for (int d = 0; d < 3; d++)
            {
                TLanes reach = halfWidths[2 * d + Quarters.Bit(c, d)];
                jumps[unknowns[d]] = TLanes.MulAdd(reach, strain[d], jumps[unknowns[d]]);
                jumps[unknowns[3 + d]] = TLanes.MulAdd(reach, strain[3 + d], jumps[unknowns[3 + d]]);
                jumps[unknowns[6 + d]] = TLanes.MulAdd(reach, strain[6 + d], jumps[unknowns[6 + d]]);
            }
        }

        for (int layer = 0; layer < Pressures; layer++)
        {
            TLanes* swelling = Swelling(layer);
            Lanes.AddMultiple(Lanes.Dot(swelling + Quarters.Faces, moments, Count), swelling, jumps, Quarters.Faces);
        }
    }

    // The row p gives the pair of axes i, j that follow p. Its diagonal element also acts on that pair's skew part.
    private static void ApplyRows(TLanes* rows, TLanes* stress, TLanes* strains)
    {
        TLanes half = TLanes.All(0.5);
        TLanes yz = half * (stress[5] + stress[7]), xz = half * (stress[2] + stress[6]), xy = half * (stress[1] + stress[3]);
        for (int p = 0; p < 3; p++, rows += 6)
        {
            int i = Quarters.Next(p), j = Quarters.Previous(p);
            TLanes symmetric = TLanes.MulAdd(rows[0], stress[0], TLanes.MulAdd(rows[1], stress[4], rows[2] * stress[8]))
                + TLanes.MulAdd(rows[3], yz, TLanes.MulAdd(rows[4], xz, rows[5] * xy));
            TLanes skew = half * rows[3 + p] * (stress[3 * i + j] - stress[3 * j + i]);
            strains[2 * i] = symmetric + skew;
            strains[2 * j + 1] = symmetric - skew;
        }
    }

    private static void ApplyRowsTransposed(TLanes* rows, TLanes* moments, TLanes* strain)
    {
        TLanes yz = moments[2] + moments[5], xz = moments[4] + moments[1], xy = moments[0] + moments[3], half = TLanes.All(0.5);
        for (int p = 0; p < 3; p++)
        {
            int i = Quarters.Next(p), j = Quarters.Previous(p);
            TLanes symmetric = TLanes.MulAdd(rows[3 + p], yz, TLanes.MulAdd(rows[9 + p], xz, rows[15 + p] * xy));
            TLanes skew = rows[7 * p + 3] * (moments[2 * i] - moments[2 * j + 1]);
            strain[4 * p] = TLanes.MulAdd(rows[p], yz, TLanes.MulAdd(rows[6 + p], xz, rows[12 + p] * xy));
            strain[3 * i + j] = half * (symmetric + skew);
            strain[3 * j + i] = half * (symmetric - skew);
        }
    }

    // The tilts 0 to 5 lie in the planes normal to z, y, x, z, y and x.
    [MethodImpl(Inline)]
    private TLanes ShearCompliance(int c, int tilt) =>
        form == FactorForm.Orthotropic ? TLanes.All(ends) * factors[8 * (tilt < 3 ? 2 - tilt : 5 - tilt) + c] : factors[c];

    private TLanes* Swelling(int layer) => factors + AnisotropicSize + layer * PressureSize;
}
