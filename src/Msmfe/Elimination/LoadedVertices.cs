using Msmfe.Formulas;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Problems;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Elimination;

/// <summary>
/// The whole vertex problem of one load case, a batch at a time: M t = J x + data, with some of the forces t prescribed.
/// With x = 0 it gives the reduced system's right-hand side, and with the solution it gives the stress.
/// </summary>
internal sealed unsafe class LoadedVertices<TLanes>(Body body, Loading loading, Arena arena, bool softens)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly VertexKernel<TLanes> _kernel = new(body.Problem);
    private readonly TLanes* _prescribed = arena.Take<TLanes>(Quarters.Forces);
    private readonly PointBatch _corners = body.Fields.NewBatch();
    private readonly double[] _temperatures = new double[PointBatch.Capacity];
    private readonly double[] _pressures = new double[PointBatch.Capacity];

    public VertexGroup Group { get; } = new(body, TLanes.Count, arena);

    public VertexCompliance<TLanes> Compliance { get; } = new(body, arena, softens);

    /// <summary>J x plus the supports' displacements, less what the eigenstrain accounts for.</summary>
    public TLanes* Jumps { get; } = arena.TakeUnset<TLanes>(Quarters.ForcesAndMoments);

    public TLanes* Forces { get; } = arena.TakeUnset<TLanes>(Quarters.ForcesAndMoments);

    /// <summary>The strain that needs no stress, at <c>[9c + 3i + d]</c>.</summary>
    public TLanes* Eigenstrains { get; } = arena.Take<TLanes>(72);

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

        bool hasTractions = batch->TouchesSide && AddBoundaryData();
        new Span<TLanes>(Jumps, Quarters.ForcesAndMoments).CopyTo(new Span<TLanes>(Forces, Quarters.ForcesAndMoments));
        if (!hasTractions)
        {
            _kernel.Solve(batch, Forces);
            return;
        }

        // t = t̂ + K (jumps − M t̂), for any t̂ that has the prescribed values and meets MSMFE-1's symmetry constraints.
        for (int p = 0; p < 3 && _kernel.VertexRotation; p++)
        {
            BalanceMoment(p);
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

    private bool AddBoundaryData()
    {
        bool hasTractions = false;
        for (Side side = Side.XMinus; side <= Side.ZPlus; side++)
        {
            for (int lane = 0; lane < Group.Count && loading.Boundary.HasData(side); lane++)
            {
                for (int face = 4 * side.Axis(); face < 4 * side.Axis() + 4 && Group.IsOnSide(lane, side); face++)
                {
                    hasTractions |= Group.IsSurface(lane, face, out Index3 cell, out _) && AddFaceData(lane, face, cell, side);
                }
            }
        }

        return hasTractions;
    }

    private bool AddFaceData(int lane, int face, Index3 cell, Side side)
    {
        // The vertex in the face's own coordinates. The exact coupling weighs g by the vertex's bilinear function, and the
        // others take its mean.
        double s = 1 - 2 * (face & 1), t = 1 - (face & 2);
        double reach = body.Problem is { Method: Method.Msmfe0, Coupling: RotationCoupling.Exact } ? 1.0 / 3 : 0;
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

        if (body.HasRotationSprings && held != 0 && (face & 3) == 3)
        {
            Vec3 rotation = loading.Boundary.SupportRotation(cell, side);
            for (int p = 0; p < 3; p++)
            {
                Lane(Jumps + Quarters.Moment(side.Axis(), p), lane) += side.Sign() * rotation[p];
            }
        }

        return held != 7;
    }

    private void BalanceMoment(int p)
    {
        TLanes moment = default, norm = default;
        TLanes* levers = Compliance.Levers + 8 * p;
        for (int n = 0; n < 8; n++)
        {
            moment += levers[n] * _prescribed[Quarters.PairForce(p, n)];
            norm += levers[n] * levers[n] * Compliance.Free[Quarters.PairForce(p, n)];
        }

        TLanes amount = moment * TLanes.Inverse(norm);
        for (int n = 0; n < 8; n++)
        {
            _prescribed[Quarters.PairForce(p, n)] -= amount * levers[n] * Compliance.Free[Quarters.PairForce(p, n)];
        }
    }

    // ε* = expansion·T I + biot·p A I − mean strain, by the vertex rule.
    private void SubtractEigenstrain()
    {
        ReadOnlySpan<byte> voigtIndex = [0, 5, 4, 5, 1, 3, 4, 3, 2];
        for (int n = 0; n < 9; n++)
        {
            double mean = (loading.Case.Load.MeanStrain?[voigtIndex[n]] ?? 0) * ((n & 3) == 0 ? 1 : 0.5) / body.Units.Strain;
            for (int c = 0; c < 8; c++)
            {
                Eigenstrains[9 * c + n] = TLanes.All(-mean) * Compliance.Solid[c];
            }
        }

        if (loading.Expansion is not null || loading.Biot is not null)
        {
            SampleCorners();
            for (int n = 0, point = 0; n < 8 * Group.Count; n++)
            {
                int entry = Group.Entries[n];
                if (entry < 0)
                {
                    continue;
                }

                ref readonly CellMaterial material = ref body.Materials.At(_corners.Cell[point]);
                double thermal = (loading.Expansion?[entry] ?? 0) * _temperatures[point] / body.Units.Strain;
                double pressure = (loading.Biot?[entry] ?? 0) * _pressures[point++] / body.Units.Strain;
                for (int e = 0; e < 9; e += material.Voigt is null ? 4 : 1)
                {
                    double swelling = pressure * material.HydrostaticStrain(voigtIndex[e]);
                    Lane(Eigenstrains + 9 * (n & 7) + e, n >> 3) += (e & 3) == 0 ? thermal + swelling : swelling / 2;
                }
            }
        }

        for (int c = 0; c < 8; c++)
        {
            Compliance.AddJumps(c, Eigenstrains + 9 * c, -1, Jumps);
        }
    }

    private void SampleCorners()
    {
        _corners.Clear();
        for (int n = 0; n < 8 * Group.Count; n++)
        {
            if (Group.Entries[n] >= 0)
            {
                var corner = new Vec3(1 - 2 * (n & 1), 1 - (n & 2), 1 - (n & 4) / 2);
                body.Fields.Add(_corners, VertexGroup.CellAt(Group.Vertices[n >> 3], n & 7), corner);
            }
        }

        loading.Case.Load.Temperature?.Evaluate(_corners, _temperatures);
        loading.Case.Load.PorePressure?.Evaluate(_corners, _pressures);
    }
}
