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
    private readonly VertexSignature* _loaded = arena.Take<VertexSignature>(TLanes.Count);

    // Whether the rest of each compliance is loaded too. Many batches never need it.
    private bool _hasCouplings;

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

    /// <summary>The same without the softening.</summary>
    public TLanes* TrueBulk { get; } = arena.Take<TLanes>(8);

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

    private static ReadOnlySpan<byte> OrthotropicEntries => [0, 6, 7, 12, 13, 14, 21, 28, 35];

    private static ReadOnlySpan<byte> CouplingEntries =>
        [1, 2, 3, 4, 5, 8, 9, 10, 11, 15, 16, 17, 18, 19, 20, 22, 23, 24, 25, 26, 27, 29, 30, 31, 32, 33, 34];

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
            Bulk[c] = TrueBulk[c] + Pressures.Gains[c];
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

    /// <summary>κ of a shear force between orthotropic cells, or zero if it is prescribed.</summary>
    public TLanes OrthotropicSpring(int force)
    {
        int face = force % Quarters.Faces;
        int about = force < 2 * Quarters.Faces ? Quarters.Previous(face >> 2) : Quarters.Next(face >> 2);
        int lower = Quarters.LowerCell(face);
        int upper = Quarters.UpperCell(face);
        TLanes mass = Volumes[lower] * PairShear(lower, about) + Volumes[upper] * PairShear(upper, about);
        return Free[force] * Areas[face] * Areas[face] * TLanes.Inverse(mass + Areas[face] * Give[force]);
    }

    /// <summary>A cell's 6×6 compliance, row by row, if <see cref="IsAnisotropic"/>.</summary>
    [MethodImpl(Inline)]
    public TLanes* Voigt(int cell)
    {
        if (!_hasCouplings)
        {
            LoadVoigt(CouplingEntries);
            _hasCouplings = true;
        }

        return OrthotropicPart(cell);
    }

    /// <summary>The same, if only the diagonal and the lower triangle of the normal block will be read.</summary>
    [MethodImpl(Inline)]
    public TLanes* OrthotropicPart(int cell) => _voigt + 36 * cell;

    /// <summary>As <see cref="CellMaterial.Normal"/>, without the softening.</summary>
    [MethodImpl(Inline)]
    public TLanes Normal(int cell, int axis) =>
        IsAnisotropic ? OrthotropicPart(cell)[7 * axis] : TLanes.All(1.0 / 3) * (Shear[cell] + Shear[cell] + TrueBulk[cell]);

    /// <summary>As <see cref="CellMaterial.PairShear"/>.</summary>
    [MethodImpl(Inline)]
    public TLanes PairShear(int cell, int about) =>
        IsAnisotropic ? TLanes.All(0.5) * OrthotropicPart(cell)[7 * (3 + about)] : Shear[cell];

    /// <summary>A cell's rotation about p for a unit of MSMFE-1's unknown, which for the scaled method is A⁻¹γ.</summary>
    public TLanes RotationWeight(int cell, int p) =>
        body.Method.ScalesRotation ? PairShear(cell, p) : Solid[cell];

    private void LoadVoigt(ReadOnlySpan<byte> entries)
    {
        ReadOnlySpan<CellMaterial> kinds = body.Kinds;
        double modulus = body.Units.Modulus;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            for (int c = 0; c < 8; c++)
            {
                ref readonly CellMaterial material = ref kinds[_loaded[lane].Kinds[c]];
                TLanes* voigt = _voigt + 36 * c;
                double[]? compliance = material.Voigt;
                foreach (int n in entries)
                {
                    Lane(voigt + n, lane) = modulus * (compliance is null ? material.Compliance(n / 6, n % 6) : compliance[n]);
                }
            }
        }
    }

    private void LoadLanes(VertexGroup group)
    {
        ReadOnlySpan<CellMaterial> kinds = body.Kinds;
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
                Lane(TrueBulk + c, lane) = modulus * material.Bulk;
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
            LoadVoigt(OrthotropicEntries);
            _hasCouplings = false;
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
