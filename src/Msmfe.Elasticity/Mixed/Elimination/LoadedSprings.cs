using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// <see cref="VertexSprings{TLanes}"/> in one load case. The eigenstrain and the supports' slopes set the springs' rest, and the
/// tractions' first moments work on the tilts.
/// </summary>
internal sealed unsafe class LoadedSprings<TLanes>(MixedBody body, Loading loading, LoadedVertices<TLanes> vertices, Arena arena)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int TwistsAt = VertexSprings<TLanes>.TwistsAt;

    private readonly VertexKernel<TLanes> _kernel = new(body);
    private readonly TLanes* _corners = arena.TakeUnset<TLanes>(CornerTilts<TLanes>.Count);
    private readonly TLanes* _twists = arena.TakeUnset<TLanes>(3);
    private readonly TLanes* _shares = arena.TakeUnset<TLanes>(24);

    // Of both ends of every edge, which a batch may not have stored.
    private readonly SpringFactors<TLanes> _factors = new(arena.TakeUnset<TLanes>(SpringFactors<TLanes>.Size));
    private readonly InitialMoments<TLanes>? _initial =
        loading.InitialStress is { HasSlopes: true } stress ? new(body, stress, vertices, arena) : null;
    private void* _factorsOf;

    public TLanes* Stretches { get; } = arena.TakeUnset<TLanes>(VertexSprings<TLanes>.Count);

    public TLanes* Moments { get; } = arena.TakeUnset<TLanes>(VertexSprings<TLanes>.Count);

    /// <summary><see cref="Moments"/>, and on the supports those of the initial stress too: what the reactions have.</summary>
    public TLanes* SupportMoments => _initial is null ? Moments : _initial.OnSupports;

    /// <summary>What the springs add to the vertex problem's forces, and their moments on the cells.</summary>
    public TLanes* Forces { get; } = arena.TakeUnset<TLanes>(Quarters.ForcesAndMoments);

    /// <summary>The moments on the corners' tilts, less those of the loads.</summary>
    public TLanes* OnTilts => _corners;

    private VertexGroup Group => vertices.Group;

    /// <summary>Follows <see cref="LoadedVertices{TLanes}.Solve"/>, before any pressures are added to its forces.</summary>
    public void Solve(VertexBatch* batch)
    {
        if (batch->Factors != _factorsOf)
        {
            _factors.Write(vertices.Compliance, Group, byEdges: false, _shares);
            _factorsOf = batch->Factors;
        }

        VertexSprings<TLanes> springs = _kernel.Springs(batch, _factors);
        springs.TakeStrains(vertices.Forces, _corners);
        if (loading.HasEigenstrain)
        {
            AddEigenstrains();
        }

        VertexSprings<TLanes>.TakeStretches(_corners, vertices.Jumps + Quarters.Forces, Stretches);
        if (loading.Heat?.HasSlopes == true || loading.PorePressure?.HasSlopes == true)
        {
            SubtractBowing();
        }

        foreach (SurfaceQuarter quarter in vertices.LoadedQuarters)
        {
            AddSupportSlopes(quarter);
        }

        springs.TakeMoments(Stretches, Moments);
        VertexSprings<TLanes>.Spread(Moments, _corners);
        new Span<TLanes>(Moments + TwistsAt, 3).CopyTo(new Span<TLanes>(_twists, 3));
        foreach (SurfaceQuarter quarter in vertices.LoadedQuarters)
        {
            SubtractTractionMoments(quarter);
        }

        _initial?.Load(Moments, _corners);
        VertexSprings<TLanes>.SumOnCells(_corners, _twists, Forces + Quarters.Forces);
        _initial?.AddTwists(Forces);
        springs.TakeJumps(_corners, Forces);
        _kernel.Solve(batch, Forces);
    }

    /// <summary>The first spring's share of a pair's stiffness.</summary>
    [MethodImpl(Inline)]
    public TLanes FirstShare(int tilt, int above) => _shares[4 * tilt + 2 * above];

    /// <summary>
    /// Writes the moments that bend the faces. Two cells that bend alike carry a pair's moment in proportion to their springs,
    /// however its mean is weighted.
    /// </summary>
    public void TakeBendingMoments(TLanes* bending)
    {
        for (int tilt = 0; tilt < 6; tilt++)
        {
            for (int above = 0; above < 2; above++)
            {
                int first = SpringFactors<TLanes>.Spring(tilt, above, 0);
                int second = SpringFactors<TLanes>.Spring(tilt, above, 1);
                TLanes* shares = _shares + 4 * tilt + 2 * above;
                TLanes shift = (shares[0] - shares[1]) * (Moments[first] + Moments[second]);
                bending[first] = Moments[first] + shift;
                bending[second] = Moments[second] - shift;
            }
        }
    }

    private static ref double Lane(TLanes* vector, int lane) => ref VertexCompliance<TLanes>.Lane(vector, lane);

    // The tilts are G = Aσ + γ + ε₀. This adds ε₀.
    private void AddEigenstrains()
    {
        for (int c = 0; c < 8; c++)
        {
            for (int tilt = 0; tilt < 6; tilt++)
            {
                _corners[6 * c + tilt] += vertices.Eigenstrains[9 * c + Quarters.TiltComponents[tilt]];
            }
        }
    }

    private void SubtractBowing()
    {
        for (int lane = 0; lane < Group.Count; lane++)
        {
            for (int c = 0; c < 8; c++)
            {
                int entry = Group.Entries[8 * lane + c];
                if (entry >= 0)
                {
                    SubtractBowing(lane, c, entry);
                }
            }
        }
    }

    // A swelling that grows along s tilts a cell's two faces normal to d apart, by (h_d/2) ∂ε₀_dd/∂x_s each.
    [MethodImpl(Inline)]
    private void SubtractBowing(int lane, int c, int entry)
    {
        int kind = Group.Signatures[lane].Kinds[c];
        ref readonly CellMaterial material = ref body.Materials.Kinds[kind];
        double[]? expansion = body.Materials.ExpansionOf(kind);
        Vec3 heat = loading.Heat?.Rise(entry) ?? default;
        Vec3 pressure = loading.PorePressure?.Rise(entry) ?? default;
        TLanes* widths = vertices.Compliance.HalfWidths;
        for (int tilt = 0; tilt < 6; tilt++)
        {
            int d = tilt >> 1, s = Quarters.TiltAxis(tilt);
            double rise = (heat[s] * (expansion?[d] ?? 1) + pressure[s] * material.HydrostaticStrain(d)) / body.Units.Strain;
            Lane(Stretches + 2 * Quarters.Face(c, d) + (tilt & 1), lane) -=
                rise * Lane(widths + 2 * d + Quarters.Bit(c, d), lane) / Lane(widths + 2 * s + Quarters.Bit(c, s), lane);
        }
    }

    // Where a component is a traction there is no spring, and its slopes count for nothing.
    private void AddSupportSlopes(SurfaceQuarter quarter)
    {
        (int lane, int face, Index3 cell, Side side) = quarter;
        int d = side.Axis(), s = Quarters.Next(d), t = Quarters.Previous(d);
        double perS = side.Sign() / body.Sizes.HalfWidth(s, cell[s]);
        double perT = side.Sign() / body.Sizes.HalfWidth(t, cell[t]);
        Bilinear normal = loading.Boundary.On(cell, side, d);
        Lane(Stretches + 2 * face, lane) += perS * normal.SlopeS;
        Lane(Stretches + 2 * face + 1, lane) += perT * normal.SlopeT;
        if (Quarters.CarriesTwist(face))
        {
            Lane(Stretches + TwistsAt + d, lane) +=
                (perS * loading.Boundary.On(cell, side, t).SlopeS - perT * loading.Boundary.On(cell, side, s).SlopeT) / 2;
        }
    }

    private void SubtractTractionMoments(SurfaceQuarter quarter)
    {
        (int lane, int face, Index3 cell, Side side) = quarter;
        int d = side.Axis();
        int s = Quarters.Next(d);
        int t = Quarters.Previous(d);
        int held = body.Boundary.Held(cell, side);
        Bilinear Traction(int i) => Quarters.Bit(held, i) == 1 ? default : loading.Boundary.On(cell, side, i);

        // A traction that rises by one from the face's centre to its edge has a third of this moment on each quarter.
        double halfS = body.Sizes.HalfWidth(s, cell[s]);
        double halfT = body.Sizes.HalfWidth(t, cell[t]);
        double third = halfS * halfT / (3 * body.Units.Stress);
        int c = side.IsUpper() ? Quarters.LowerCell(face) : Quarters.UpperCell(face);
        Lane(_corners + 6 * c + 2 * d, lane) -= third * halfS * Traction(d).SlopeS;
        Lane(_corners + 6 * c + 2 * d + 1, lane) -= third * halfT * Traction(d).SlopeT;
        if (Quarters.CarriesTwist(face))
        {
            Lane(_twists + d, lane) += side.Sign() * 4 * third * (halfS * Traction(t).SlopeS - halfT * Traction(s).SlopeT);
        }
    }
}
