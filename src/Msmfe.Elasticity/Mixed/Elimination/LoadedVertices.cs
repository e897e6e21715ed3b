using System.Runtime.InteropServices;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>A quarter face at one of a batch's vertices that lies on the surface, and its solid cell.</summary>
internal readonly record struct SurfaceQuarter(int Lane, int Face, Index3 Cell, Side Side);

/// <summary>
/// The whole vertex problem of one load case, a batch at a time: M t = J x + data, with some of the forces t prescribed.
/// With x = 0 it gives the reduced system's right-hand side, and with the solution it gives the stress.
/// </summary>
internal sealed unsafe class LoadedVertices<TLanes>(MixedBody body, Loading loading, Arena arena, bool softens)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly VertexKernel<TLanes> _kernel = new(body);
    private readonly TLanes* _prescribed = arena.Take<TLanes>(Quarters.Forces);
    private readonly TLanes* _initialStress = arena.TakeUnset<TLanes>(9);
    private readonly TLanes* _initialStrain = arena.TakeUnset<TLanes>(9);
    private readonly List<SurfaceQuarter> _loadedQuarters = [];

    public VertexGroup Group { get; } = new(body, TLanes.Count, arena);

    public VertexCompliance<TLanes> Compliance { get; } = new(body, arena, softens);

    /// <summary>J x plus the supports' displacements, less what the eigenstrain accounts for. Then the rotations.</summary>
    public TLanes* Jumps { get; } = arena.TakeUnset<TLanes>(Quarters.ForcesAndMoments);

    /// <summary>The moments that follow them are zero.</summary>
    public TLanes* Forces { get; } = arena.TakeUnset<TLanes>(Quarters.ForcesAndMoments);

    /// <summary>The strain that needs no stress, at <c>[9c + 3i + d]</c>.</summary>
    public TLanes* Eigenstrains { get; } = arena.Take<TLanes>(72);

    /// <summary>The batch's quarter faces whose boundary data differ from zero.</summary>
    public ReadOnlySpan<SurfaceQuarter> LoadedQuarters => CollectionsMarshal.AsSpan(_loadedQuarters);

    // By component 3i + d of a symmetric tensor: its index in Voigt's order xx, yy, zz, yz, xz, xy.
    private static ReadOnlySpan<byte> VoigtIndex => [0, 5, 4, 5, 1, 3, 4, 3, 2];

    public void Solve(VertexBatch* batch, CellVector<double>? unknowns)
    {
        Group.Load(batch->Start);
        Compliance.Load(Group);
        if (unknowns is { } x)
        {
            _kernel.TakeJumps(batch, x.Values, x.Stride * sizeof(double), Jumps);
        }
        else
        {
            new Span<TLanes>(Jumps, Quarters.ForcesAndMoments).Clear();
        }

        if (loading.HasEigenstrain)
        {
            SubtractEigenstrain();
        }

        FindLoadedQuarters(batch);
        bool hasTractions = false;
        foreach (SurfaceQuarter quarter in LoadedQuarters)
        {
            hasTractions |= AddBoundaryData(quarter);
        }

        new Span<TLanes>(Jumps, Quarters.Forces).CopyTo(new Span<TLanes>(Forces, Quarters.Forces));
        Lanes.Clear(Forces + Quarters.Forces, Quarters.ForcesAndMoments - Quarters.Forces);
        if (!hasTractions)
        {
            _kernel.Solve(batch, Forces);
            return;
        }

        // t = t̂ + K (jumps − M t̂), for any t̂ that has the prescribed values and meets MSMFE-1's symmetry constraints.
        if (_kernel.VertexRotation)
        {
            for (int p = 0; p < 3; p++)
            {
                BalanceMoment(p);
            }
        }

        for (int c = 0; c < 8; c++)
        {
            Compliance.AddCornerProduct(c, _prescribed, -1, Forces);
        }

        _kernel.Solve(batch, Forces);
        for (int n = 0; n < Quarters.Forces; n++)
        {
            Forces[n] += _prescribed[n];
            _prescribed[n] = default;
        }
    }

    private static ref double Lane(TLanes* vector, int lane) => ref VertexCompliance<TLanes>.Lane(vector, lane);

    // The diagonal of a 3×3 tensor is at 0, 4 and 8.
    [MethodImpl(Inline)]
    private static bool IsDiagonal(int component) => (component & 3) == 0;

    private void FindLoadedQuarters(VertexBatch* batch)
    {
        _loadedQuarters.Clear();
        if (!batch->HasBoundaryFaces || !loading.Boundary.HasData)
        {
            return;
        }

        for (int lane = 0; lane < Group.Count; lane++)
        {
            for (int face = 0; face < Quarters.Faces; face++)
            {
                if (Group.IsSurface(lane, face, out Index3 cell, out Side side) && loading.Boundary.IsLoaded(cell, side))
                {
                    _loadedQuarters.Add(new SurfaceQuarter(lane, face, cell, side));
                }
            }
        }
    }

    // Tells whether any component is a traction.
    private bool AddBoundaryData(SurfaceQuarter quarter)
    {
        (int lane, int face, Index3 cell, Side side) = quarter;

        // The vertex in the face's own coordinates. The exact coupling weighs g by the vertex's bilinear function, and the
        // others take its mean.
        double s = 1 - 2 * (face & 1);
        double t = 1 - (face & 2);
        double reach = body.Method.CouplesExactly ? 1.0 / 3 : 0;
        int held = body.Boundary.Held(cell, side);
        for (int i = 0; i < 3; i++)
        {
            Bilinear value = loading.Boundary.On(cell, side, i);
            if (Quarters.Bit(held, i) == 1)
            {
                Lane(Jumps + Quarters.Force(face, i), lane) += side.Sign() * value.At(reach * s, reach * t);
            }
            else
            {
                Lane(_prescribed + Quarters.Force(face, i), lane) =
                    side.Sign() * Lane(Compliance.Areas + face, lane) * value.At(s, t) / body.Units.Stress;
            }
        }

        return held != Quarters.AllComponents;
    }

    // Gives the free shear forces of t̂ the least values that cancel the prescribed ones' moment about p.
    private void BalanceMoment(int p)
    {
        TLanes moment = default;
        TLanes norm = default;
        TLanes* arms = Compliance.MomentArms + 8 * p;
        for (int n = 0; n < 8; n++)
        {
            moment += arms[n] * _prescribed[Quarters.PairForce(p, n)];
            norm += arms[n] * arms[n] * Compliance.Free[Quarters.PairForce(p, n)];
        }

        TLanes amount = moment * TLanes.Inverse(norm);
        for (int n = 0; n < 8; n++)
        {
            _prescribed[Quarters.PairForce(p, n)] -= amount * arms[n] * Compliance.Free[Quarters.PairForce(p, n)];
        }
    }

    // Each corner takes its cell's mean swelling. The vertex rule could not relieve a variation within the cell, and would turn
    // it into a false stress.
    private void SubtractEigenstrain()
    {
        for (int n = 0; n < 9; n++)
        {
            // Voigt's shear strains are twice the tensor's.
            double share = IsDiagonal(n) ? 1 : 0.5;
            double mean = (loading.Case.Load.MeanStrain?[VoigtIndex[n]] ?? 0) * share / body.Units.Strain;
            for (int c = 0; c < 8; c++)
            {
                Eigenstrains[9 * c + n] = TLanes.All(-mean) * Compliance.Solid[c];
            }
        }

        if (loading.Heat is not null || loading.PorePressure is not null)
        {
            AddSwelling();
        }

        for (int c = 0; c < 8; c++)
        {
            if (loading.InitialStress is { } initial)
            {
                SubtractInitialStrain(initial, c);
            }

            Compliance.AddJumps(c, Eigenstrains + 9 * c, -1, Jumps);
        }
    }

    // With ε₀ = −A σ₀ at each corner itself, the forces of a σ₀ whose tractions are continuous solve the vertex problem at rest.
    private void SubtractInitialStrain(InitialStress initial, int c)
    {
        Lanes.Clear(_initialStress, 9);
        for (int lane = 0; lane < Group.Count; lane++)
        {
            int entry = Group.Entries[8 * lane + c];
            for (int n = 0; n < 9 && entry >= 0; n++)
            {
                Lane(_initialStress + n, lane) = initial.At(entry, 7 - c, n / 3, n % 3);
            }
        }

        Compliance.Strain(c, _initialStress, _initialStrain);
        Lanes.AddMultiple(TLanes.All(-1 / body.Units.Stress), _initialStrain, Eigenstrains + 9 * c, 9);
    }

    // What heat and pore pressure add to the eigenstrains. Most bodies swell alike in all directions, and need no table.
    private void AddSwelling()
    {
        bool isIsotropic = !Compliance.IsAnisotropic && loading.Heat is null;
        TLanes pressures = default;
        for (int c = 0; c < 8; c++)
        {
            for (int lane = 0; lane < Group.Count; lane++)
            {
                if (isIsotropic)
                {
                    int entry = Group.Entries[8 * lane + c];
                    Lane(&pressures, lane) = entry < 0 ? 0 : loading.PorePressure!.Mean(entry);
                }
                else
                {
                    AddSwelling(lane, c);
                }
            }

            TLanes strain = pressures * Compliance.TrueBulk[c] * TLanes.All(1 / body.Units.Stress);
            for (int n = 0; n < 9; n += 4)
            {
                Eigenstrains[9 * c + n] += strain;
            }
        }
    }

    // The same for one corner. A pressure shears only an anisotropic cell.
    [MethodImpl(Inline)]
    private void AddSwelling(int lane, int c)
    {
        int entry = Group.Entries[8 * lane + c];
        if (entry < 0)
        {
            return;
        }

        int kind = Group.Signatures[lane].Kinds[c];
        ref readonly CellMaterial material = ref body.Materials.Kinds[kind];
        double[]? expansion = body.Materials.ExpansionOf(kind);
        double thermal = (loading.Heat?.Mean(entry) ?? 0) / body.Units.Strain;
        double pressure = (loading.PorePressure?.Mean(entry) ?? 0) / body.Units.Strain;
        int step = material.Voigt is null && expansion is null ? 4 : 1;
        for (int n = 0; n < 9; n += step)
        {
            double swelling = thermal * (expansion?[VoigtIndex[n]] ?? (IsDiagonal(n) ? 1 : 0))
                + pressure * material.HydrostaticStrain(VoigtIndex[n]);
            Lane(Eigenstrains + 9 * c + n, lane) += IsDiagonal(n) ? swelling : swelling / 2;
        }
    }
}
