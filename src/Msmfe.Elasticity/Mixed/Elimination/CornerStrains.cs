using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// Applies a <see cref="VertexCompliance{TLanes}"/> one cell's corner at a time: from forces to stress, strain and jumps.
/// </summary>
internal static unsafe class CornerStrains
{
    /// <summary>Writes σ_id at <c>[3i + d]</c>.</summary>
    public static void CornerStress<TLanes>(this VertexCompliance<TLanes> vertex, int cell, TLanes* forces, TLanes* stress)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        ReadOnlySpan<byte> unknowns = Quarters.CornerForces.Slice(9 * cell, 9);
        for (int d = 0; d < 3; d++)
        {
            TLanes perArea = vertex.InverseAreas[unknowns[4 * d]];
            stress[d] = perArea * forces[unknowns[d]];
            stress[3 + d] = perArea * forces[unknowns[3 + d]];
            stress[6 + d] = perArea * forces[unknowns[6 + d]];
        }
    }

    /// <summary>Aσ, for any 3×3 matrix σ, without the softening.</summary>
    public static void Strain<TLanes>(this VertexCompliance<TLanes> vertex, int cell, TLanes* stress, TLanes* strain)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (vertex.IsAnisotropic)
        {
            AnisotropicStrain(vertex.Voigt(cell), stress, strain);
            return;
        }

        TLanes third = TLanes.All(1.0 / 3);
        TLanes shear = vertex.Shear[cell];
        for (int n = 1; n < 8; n++)
        {
            strain[n] = shear * stress[n];
        }

        // Made of differences, the deviator has no trace even when a pressure is 1e9 times its size.
        TLanes xy = stress[0] - stress[4];
        TLanes yz = stress[4] - stress[8];
        TLanes zx = stress[8] - stress[0];
        TLanes swelling = vertex.TrueBulk[cell] * (stress[0] + stress[4] + stress[8]);
        strain[0] = third * TLanes.MulAdd(shear, xy - zx, swelling);
        strain[4] = third * TLanes.MulAdd(shear, yz - xy, swelling);
        strain[8] = third * TLanes.MulAdd(shear, zx - yz, swelling);
    }

    /// <summary>Adds the jumps in displacement that a strain in one cell's corner makes, times a factor.</summary>
    public static void AddJumps<TLanes>(
        this VertexCompliance<TLanes> vertex, int cell, TLanes* strain, double factor, TLanes* jumps)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        ReadOnlySpan<byte> unknowns = Quarters.CornerForces.Slice(9 * cell, 9);
        for (int d = 0; d < 3; d++)
        {
            TLanes reach = TLanes.All(factor) * vertex.HalfWidth(cell, d);
            for (int n = d; n < 9; n += 3)
            {
                jumps[unknowns[n]] = TLanes.MulAdd(reach, strain[n], jumps[unknowns[n]]);
            }
        }
    }

    /// <summary>
    /// Adds the jumps that the forces on one cell's corner make, times a factor: its share of the softened mass matrix.
    /// </summary>
    [SkipLocalsInit]
    public static void AddCornerProduct<TLanes>(
        this VertexCompliance<TLanes> vertex, int cell, TLanes* forces, double factor, TLanes* jumps)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes* stress = stackalloc TLanes[18 + 1];
        StackRoom.Align(ref stress);
        TLanes* strain = stress + 9;
        vertex.CornerStress(cell, forces, stress);
        vertex.Strain(cell, stress, strain);
        if (vertex.Pressures.Count > 0)
        {
            // The softening swells the corner, on the diagonal of its strain, by its gain times the mean stress.
            TLanes swelling = TLanes.All(1.0 / 3) * vertex.Pressures.Gains[cell] * (stress[0] + stress[4] + stress[8]);
            for (int d = 0; d < 3; d++)
            {
                strain[4 * d] += swelling;
            }
        }

        vertex.AddJumps(cell, strain, factor, jumps);
        vertex.AddSupportJumps(cell, forces, factor, jumps);
    }

    /// <summary>Adds what the springs under one cell's corner yield to the forces, times a factor.</summary>
    public static void AddSupportJumps<TLanes>(
        this VertexCompliance<TLanes> vertex, int cell, TLanes* forces, double factor, TLanes* jumps)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (!vertex.HasSpringSupports)
        {
            return;
        }

        foreach (byte force in Quarters.CornerForces.Slice(9 * cell, 9))
        {
            TLanes give = TLanes.All(factor) * vertex.Solid[cell] * vertex.Give[force];
            jumps[force] += give * vertex.InverseAreas[force % Quarters.Faces] * forces[force];
        }
    }

    private static void AnisotropicStrain<TLanes>(TLanes* voigt, TLanes* stress, TLanes* strain)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes half = TLanes.All(0.5);
        TLanes yz = half * (stress[5] + stress[7]);
        TLanes xz = half * (stress[2] + stress[6]);
        TLanes xy = half * (stress[1] + stress[3]);
        for (int row = 0; row < 6; row++)
        {
            TLanes* s = voigt + 6 * row;
            TLanes value = s[0] * stress[0] + s[1] * stress[4] + s[2] * stress[8] + s[3] * yz + s[4] * xz + s[5] * xy;
            if (row < 3)
            {
                strain[4 * row] = value;
                continue;
            }

            int i = Quarters.Next(row - 3), j = Quarters.Previous(row - 3);
            TLanes skew = half * s[row] * (stress[3 * i + j] - stress[3 * j + i]);
            strain[3 * i + j] = half * (value + skew);
            strain[3 * j + i] = half * (value - skew);
        }
    }
}
