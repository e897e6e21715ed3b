using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The vertex rule's mass form (Aσ, τ) for a group of vertices, in the solver's units and in double precision.
/// A cell's corner has a volume |E|/8 and a stress whose column d is the force on its quarter face d over that face's area.
/// </summary>
/// <param name="softens">Whether nearly incompressible corners get a <see cref="Softening"/>.</param>
internal sealed unsafe class VertexCompliance<TLanes>(MixedBody body, Arena arena, bool softens)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly TLanes* _voigt = arena.TakeUnset<TLanes>(8 * 36);
    private readonly TLanes* _trueBulk = arena.Take<TLanes>(8);
    private readonly TLanes* _scratch = arena.TakeUnset<TLanes>(18);
    private readonly VertexSignature* _loaded = arena.Take<VertexSignature>(TLanes.Count);

    /// <summary>Of the cells below and above the vertex along d, at <c>[2d]</c> and <c>[2d + 1]</c>.</summary>
    public TLanes* HalfWidths { get; } = arena.Take<TLanes>(6);

    public TLanes* Areas { get; } = arena.Take<TLanes>(Quarters.Faces);

    public TLanes* InverseAreas { get; } = arena.Take<TLanes>(Quarters.Faces);

    public TLanes* Volumes { get; } = arena.Take<TLanes>(8);

    /// <summary>By cell: one or zero.</summary>
    public TLanes* Solid { get; } = arena.Take<TLanes>(8);

    /// <summary>By cell: <see cref="CellMaterial.Shear"/>.</summary>
    public TLanes* Shear { get; } = arena.Take<TLanes>(8);

    /// <summary>By cell: <see cref="CellMaterial.Bulk"/>, once softened.</summary>
    public TLanes* Bulk { get; } = arena.Take<TLanes>(8);

    public VertexPressures<TLanes> Pressures { get; } = new(body, arena);

    /// <summary>By force: one, or zero where a traction prescribes it.</summary>
    public TLanes* Free { get; } = arena.Take<TLanes>(Quarters.Forces);

    /// <summary>
    /// MSMFE-1's signed moment arms: the jump that a unit rotation makes at <see cref="Quarters.PairForce"/>(p, n),
    /// at <c>[8p + n]</c>.
    /// </summary>
    public TLanes* MomentArms { get; } = arena.Take<TLanes>(24);

    /// <summary>By force: how far a support's springs yield to a unit traction, on top of the half cell itself.</summary>
    public TLanes* Give { get; } = arena.Take<TLanes>(Quarters.Forces);

    /// <summary>Whether <see cref="Give"/> is anywhere other than zero.</summary>
    public bool HasSpringSupports { get; private set; }

    public bool IsAnisotropic { get; private set; }

    public static ref double Lane(TLanes* vector, int lane) => ref ((double*)vector)[lane];

    public void Load(VertexGroup group)
    {
        int bytes = TLanes.Count * sizeof(VertexSignature);
        if (new ReadOnlySpan<byte>(group.Signatures, bytes).SequenceEqual(new ReadOnlySpan<byte>(_loaded, bytes)))
        {
            return;
        }

        LoadLanes(group);
        LoadSpringSupports(group);
        if (softens)
        {
            Pressures.Load(group.Signatures, body.Materials.Kinds, body.Units.Modulus);
        }

        for (int face = 0; face < Quarters.Faces; face++)
        {
            int s = Quarters.Next(face >> 2), t = Quarters.Previous(face >> 2);
            Areas[face] = HalfWidths[2 * s + (face & 1)] * HalfWidths[2 * t + ((face >> 1) & 1)];
            InverseAreas[face] = TLanes.Inverse(Areas[face]);
        }

        for (int c = 0; c < 8; c++)
        {
            Volumes[c] = HalfWidth(c, 0) * HalfWidth(c, 1) * HalfWidth(c, 2);
            Bulk[c] = _trueBulk[c] + Pressures.Gains[c];
        }

        if (!body.Method.HasCellRotations)
        {
            WriteMomentArms();
        }
    }

    [MethodImpl(Inline)]
    public TLanes HalfWidth(int cell, int axis) => HalfWidths[2 * axis + Quarters.Bit(cell, axis)];

    /// <summary>κ of an isotropic force: one over its mass less the rank-one terms, or zero if it is prescribed.</summary>
    public TLanes Spring(int force)
    {
        int face = force % Quarters.Faces;
        int lower = Quarters.LowerCell(face);
        int upper = Quarters.UpperCell(face);
        TLanes mass = Volumes[lower] * Shear[lower] + Volumes[upper] * Shear[upper] + Areas[face] * Give[force];
        return Free[force] * Areas[face] * Areas[face] * TLanes.Inverse(mass);
    }

    /// <summary>A cell's 6×6 compliance, row by row, if <see cref="IsAnisotropic"/>.</summary>
    public TLanes* Voigt(int cell) => _voigt + 36 * cell;

    /// <summary>As <see cref="CellMaterial.Normal"/>, without the softening.</summary>
    [MethodImpl(Inline)]
    public TLanes Normal(int cell, int axis) =>
        IsAnisotropic ? Voigt(cell)[7 * axis] : TLanes.All(1.0 / 3) * (Shear[cell] + Shear[cell] + _trueBulk[cell]);

    /// <summary>As <see cref="CellMaterial.PairShear"/>.</summary>
    [MethodImpl(Inline)]
    public TLanes PairShear(int cell, int about) => IsAnisotropic ? TLanes.All(0.5) * Voigt(cell)[7 * (3 + about)] : Shear[cell];

    /// <summary>A cell's rotation about p for a unit of MSMFE-1's unknown, which for the scaled method is A⁻¹γ.</summary>
    public TLanes RotationWeight(int cell, int p) =>
        body.Method.ScalesRotation ? PairShear(cell, p) : Solid[cell];

    /// <summary>Writes σ_id at <c>[3i + d]</c>.</summary>
    public void CornerStress(int cell, TLanes* forces, TLanes* stress)
    {
        ReadOnlySpan<byte> unknowns = Quarters.CornerForces.Slice(9 * cell, 9);
        for (int d = 0; d < 3; d++)
        {
            TLanes perArea = InverseAreas[unknowns[4 * d]];
            stress[d] = perArea * forces[unknowns[d]];
            stress[3 + d] = perArea * forces[unknowns[3 + d]];
            stress[6 + d] = perArea * forces[unknowns[6 + d]];
        }
    }

    /// <summary>Aσ, for any 3×3 matrix σ, without the softening.</summary>
    public void Strain(int cell, TLanes* stress, TLanes* strain)
    {
        if (IsAnisotropic)
        {
            AnisotropicStrain(Voigt(cell), stress, strain);
            return;
        }

        TLanes third = TLanes.All(1.0 / 3);
        TLanes shear = Shear[cell];
        for (int n = 1; n < 8; n++)
        {
            strain[n] = shear * stress[n];
        }

        // Made of differences, the deviator has no trace even when a pressure is 1e9 times its size.
        TLanes xy = stress[0] - stress[4];
        TLanes yz = stress[4] - stress[8];
        TLanes zx = stress[8] - stress[0];
        TLanes swelling = _trueBulk[cell] * (stress[0] + stress[4] + stress[8]);
        strain[0] = third * TLanes.MulAdd(shear, xy - zx, swelling);
        strain[4] = third * TLanes.MulAdd(shear, yz - xy, swelling);
        strain[8] = third * TLanes.MulAdd(shear, zx - yz, swelling);
    }

    /// <summary>Adds the jumps in displacement that a strain in one cell's corner makes, times a factor.</summary>
    public void AddJumps(int cell, TLanes* strain, double factor, TLanes* jumps)
    {
        ReadOnlySpan<byte> unknowns = Quarters.CornerForces.Slice(9 * cell, 9);
        for (int d = 0; d < 3; d++)
        {
            TLanes reach = TLanes.All(factor) * HalfWidth(cell, d);
            for (int n = d; n < 9; n += 3)
            {
                jumps[unknowns[n]] = TLanes.MulAdd(reach, strain[n], jumps[unknowns[n]]);
            }
        }
    }

    /// <summary>
    /// Adds the jumps that the forces on one cell's corner make, times a factor: its share of the softened mass matrix.
    /// </summary>
    public void AddCornerProduct(int cell, TLanes* forces, double factor, TLanes* jumps)
    {
        CornerStress(cell, forces, _scratch);
        Strain(cell, _scratch, _scratch + 9);
        if (Pressures.Count > 0)
        {
            // The softening swells the corner, on the diagonal of its strain, by its gain times the mean stress.
            TLanes swelling = TLanes.All(1.0 / 3) * Pressures.Gains[cell] * (_scratch[0] + _scratch[4] + _scratch[8]);
            for (int d = 0; d < 3; d++)
            {
                _scratch[9 + 4 * d] += swelling;
            }
        }

        AddJumps(cell, _scratch + 9, factor, jumps);
        AddSupportJumps(cell, forces, factor, jumps);
    }

    /// <summary>Adds what the springs under one cell's corner yield to the forces, times a factor.</summary>
    public void AddSupportJumps(int cell, TLanes* forces, double factor, TLanes* jumps)
    {
        if (!HasSpringSupports)
        {
            return;
        }

        foreach (byte force in Quarters.CornerForces.Slice(9 * cell, 9))
        {
            jumps[force] += TLanes.All(factor) * Solid[cell] * Give[force] * InverseAreas[force % Quarters.Faces] * forces[force];
        }
    }

    private static void AnisotropicStrain(TLanes* voigt, TLanes* stress, TLanes* strain)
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

    [MethodImpl(Inline)]
    private static void LoadVoigt(in CellMaterial material, double modulus, TLanes* voigt, int lane)
    {
        for (int row = 0; row < 6; row++)
        {
            for (int column = 0; column < 6; column++)
            {
                double compliance = material.Voigt?[6 * row + column] ?? material.Compliance(row, column);
                Lane(voigt + 6 * row + column, lane) = modulus * compliance;
            }
        }
    }

    private void LoadLanes(VertexGroup group)
    {
        ReadOnlySpan<CellMaterial> kinds = body.Materials.Kinds;
        double modulus = body.Units.Modulus;
        IsAnisotropic = false;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            VertexSignature* signature = group.Signatures + lane;
            for (long changed = signature->Free ^ _loaded[lane].Free; changed != 0; changed &= changed - 1)
            {
                int force = System.Numerics.BitOperations.TrailingZeroCount(changed);
                Lane(Free + force, lane) = (signature->Free >> force) & 1;
            }

            _loaded[lane] = *signature;
            for (int c = 0; c < 8; c++)
            {
                ref readonly CellMaterial material = ref kinds[signature->Kinds[c]];
                Lane(Solid + c, lane) = material.IsVoid ? 0 : 1;
                Lane(Shear + c, lane) = modulus * material.Shear;
                Lane(_trueBulk + c, lane) = modulus * material.Bulk;
                IsAnisotropic |= material.Voigt is not null;
            }

            for (int d = 0; d < 3; d++)
            {
                int node = lane < group.Count ? group.Vertices[lane][d] : 0;
                Lane(HalfWidths + 2 * d, lane) = body.Sizes.HalfWidth(d, node - 1);
                Lane(HalfWidths + 2 * d + 1, lane) = body.Sizes.HalfWidth(d, node);
            }
        }

        if (IsAnisotropic)
        {
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                for (int c = 0; c < 8; c++)
                {
                    LoadVoigt(kinds[group.Signatures[lane].Kinds[c]], modulus, _voigt + 36 * c, lane);
                }
            }
        }
    }

    private void LoadSpringSupports(VertexGroup group)
    {
        if (HasSpringSupports)
        {
            Lanes.Clear(Give, Quarters.Forces);
            HasSpringSupports = false;
        }

        for (int lane = 0; lane < group.Count; lane++)
        {
            if (group.Signatures[lane].SpringSupports == 0)
            {
                continue;
            }

            HasSpringSupports = true;
            for (int face = 0; face < Quarters.Faces; face++)
            {
                bool isSurface = group.IsSurface(lane, face, out Index3 cell, out Side side);
                Vec3 give = isSurface ? body.Boundary.Give(cell, side) : default;
                for (int i = 0; i < 3; i++)
                {
                    Lane(Give + Quarters.Force(face, i), lane) = body.Units.Stress * give[i];
                }
            }
        }
    }

    // A rotation moves each side of a face by that cell's half width across the face.
    private void WriteMomentArms()
    {
        for (int p = 0; p < 3; p++)
        {
            for (int n = 0; n < 8; n++)
            {
                int face = Quarters.PairForce(p, n) % Quarters.Faces;
                int d = face >> 2;
                int lower = Quarters.LowerCell(face);
                int upper = Quarters.UpperCell(face);
                TLanes arm = HalfWidths[2 * d] * RotationWeight(lower, p) + HalfWidths[2 * d + 1] * RotationWeight(upper, p);
                MomentArms[8 * p + n] = n < 4 ? default(TLanes) - arm : arm;
            }
        }
    }
}
