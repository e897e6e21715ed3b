using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Biot;

/// <summary>
/// H at any batch. A pore pressure shears a coupled cell too, and so tilts its faces and stretches the springs.
/// </summary>
/// <param name="strains">As for <see cref="NormalSwelling{TLanes}"/>.</param>
internal sealed unsafe class WholeSwelling<TLanes>(MixedBody body, CellVector<double> strains, Arena arena)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly VertexKernel<TLanes> _kernel = new(body);

    // α A I, at [9c + 3i + d].
    private readonly TLanes* _tensors = arena.Take<TLanes>(72);
    private readonly TLanes* _pressures = arena.TakeUnset<TLanes>(8);
    private readonly TLanes* _springs = arena.TakeUnset<TLanes>(VertexSprings<TLanes>.Count);
    private readonly TLanes* _added = arena.TakeUnset<TLanes>(Quarters.Forces);

    /// <summary>After <see cref="Solve"/>: the springs' moments on the corners' tilts. Null without springs.</summary>
    public TLanes* OnTilts { get; } = body.Method.HasSprings ? arena.TakeUnset<TLanes>(CornerTilts<TLanes>.Count) : null;

    /// <summary>Makes this the batch in hand, with no pressure.</summary>
    public void Load(VertexBatch* batch)
    {
        Lanes.Clear(_pressures, 8);
        for (int c = 0; c < 8; c++)
        {
            TLanes* tensor = _tensors + 9 * c;
            for (int d = 0; d < 3; d++)
            {
                tensor[4 * d] = Jumps<TLanes>.Gather(batch, strains.Component(d % strains.Components), c);
                if (strains.Components > 1)
                {
                    int s = Quarters.Next(d), t = Quarters.Previous(d);
                    tensor[3 * s + t] = TLanes.All(0.5) * Jumps<TLanes>.Gather(batch, strains.Component(3 + d), c);
                    tensor[3 * t + s] = tensor[3 * s + t];
                }
            }
        }
    }

    /// <summary>Writes the jumps −H p, and zero for the rotations that follow them.</summary>
    public void Swell(VertexBatch* batch, CellVector<double> p, TLanes* jumps)
    {
        Lanes.Clear(jumps, Quarters.ForcesAndMoments);
        for (int c = 0; c < 8; c++)
        {
            _pressures[c] = Jumps<TLanes>.Gather(batch, p.Values, c);
            ReadOnlySpan<byte> forces = Quarters.CornerForces.Slice(9 * c, 9);
            for (int n = 0; n < 9; n++)
            {
                jumps[forces[n]] -= HalfWidth(batch, c, n % 3) * _tensors[9 * c + n] * _pressures[c];
            }
        }
    }

    /// <summary>Turns jumps and rotations into forces and moments, in place, as the loaded vertex problem does.</summary>
    public void Solve(VertexBatch* batch, TLanes* values)
    {
        _kernel.Solve(batch, values);
        if (OnTilts is null)
        {
            Lanes.Clear(values + Quarters.Forces, Quarters.ForcesAndMoments - Quarters.Forces);
            return;
        }

        var factors = new SpringFactors<TLanes>((TLanes*)batch->Factors + VertexKernel<TLanes>.SpringsAt);
        VertexSprings<TLanes> springs = _kernel.Springs(batch, factors);
        springs.TakeStrains(values, OnTilts);
        for (int c = 0; c < 8; c++)
        {
            for (int tilt = 0; tilt < 6; tilt++)
            {
                OnTilts[6 * c + tilt] += _tensors[9 * c + Quarters.TiltComponents[tilt]] * _pressures[c];
            }
        }

        VertexSprings<TLanes>.TakeStretches(OnTilts, values + Quarters.Forces, _springs);
        springs.TakeMoments(_springs, _springs);
        VertexSprings<TLanes>.Spread(_springs, OnTilts);
        VertexSprings<TLanes>.SumOnCells(OnTilts, _springs + VertexSprings<TLanes>.TwistsAt, values + Quarters.Forces);
        springs.TakeJumps(OnTilts, _added);
        _kernel.Solve(batch, _added);
        Lanes.AddMultiple(TLanes.All(1), _added, values, Quarters.Forces);
    }

    /// <summary>
    /// Writes Hᵀt for each of the eight cells, less the work of the moments on the tilts that a pressure makes.
    /// </summary>
    /// <param name="onTilts">Null for none.</param>
    public void TakeContents(VertexBatch* batch, TLanes* t, TLanes* onTilts, TLanes* contents)
    {
        for (int c = 0; c < 8; c++)
        {
            TLanes sum = default;
            ReadOnlySpan<byte> forces = Quarters.CornerForces.Slice(9 * c, 9);
            for (int n = 0; n < 9; n++)
            {
                sum = TLanes.MulAdd(HalfWidth(batch, c, n % 3) * _tensors[9 * c + n], t[forces[n]], sum);
            }

            for (int tilt = 0; tilt < 6 && onTilts is not null; tilt++)
            {
                sum -= _tensors[9 * c + Quarters.TiltComponents[tilt]] * onTilts[6 * c + tilt];
            }

            contents[c] = sum;
        }
    }

    [MethodImpl(Inline)]
    private static TLanes HalfWidth(VertexBatch* batch, int c, int d) => ((TLanes*)batch->Factors)[2 * d + Quarters.Bit(c, d)];
}
