using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Flow.Coupling;

namespace Msmfe.Flow.Steps;

/// <summary>Keeps the fluid's accounts from step to step. They are all that a later step needs of the earlier ones.</summary>
internal sealed class FluidLedger(PorousBody porous, CellVector<double> content)
{
    // Since t = 0, in the user's units: what the sources have supplied, and then what has left by each boundary entry.
    private double[] _totals = new double[1 + porous.Faces.Names.Count];

    /// <summary>The fluid that each cell has gained since t = 0, in the solver's units.</summary>
    public CellVector<double> Content => content;

    public IReadOnlyList<double> Totals
    {
        get => _totals;
        set => _totals = [.. value];
    }

    private Body Body => porous.Body;

    /// <summary>Collective. The balance after a step, which is not yet entered. Also writes each cell's mean flux.</summary>
    /// <param name="duration">Of the step, in the solver's units. If it is zero, nothing flows.</param>
    /// <param name="p">With its ghosts.</param>
    /// <param name="after">The <see cref="Content"/> when the step ends.</param>
    /// <param name="fluxes">Zeros, which take the flux in the user's units.</param>
    public FluidBalance Review(
        double duration, FluidLoads loads, CellVector<double> p, CellVector<double> after, CellVector<double> fluxes)
    {
        using var scratch = new Arena();
        var inflows = new CellVector<double>(scratch, Body.Cells, 1);
        double[] rates = new double[_totals.Length];
        double largestFlow = duration == 0 ? 0 : SumFlows(loads, p, inflows, fluxes, rates);

        double stored = 0;
        double volume = 0;
        double pressureSum = 0;
        Span<double> greatest = [0, duration * largestFlow, double.NegativeInfinity, double.NegativeInfinity];
        foreach ((Index3 cell, _, int entry) in Body.Cells.Owned)
        {
            if (porous.IsDry[entry])
            {
                continue;
            }

            double pressure = (loads.Initial?[entry] ?? 0) + Body.Units.Stress * p[0, entry];
            double held = Math.Max(Math.Abs(after[0, entry]), Math.Abs(content[0, entry]));
            stored += after[0, entry];
            volume += Body.Sizes.Volume(cell);
            pressureSum += Body.Sizes.Volume(cell) * pressure;
            greatest[0] = Math.Max(greatest[0], Math.Abs(after[0, entry] - content[0, entry] - duration * inflows[0, entry]));
            greatest[1] = Math.Max(greatest[1], Math.Max(held, porous.Storage[entry] * Math.Abs(pressure) / Body.Units.Stress));
            greatest[2] = Math.Max(greatest[2], -pressure);
            greatest[3] = Math.Max(greatest[3], pressure);
        }

        double[] sums = [stored, volume, pressureSum, .. rates];
        Body.World.AllReduce(sums, Reduction.Sum);
        Body.World.AllReduce(greatest, Reduction.Max);
        bool hasFluid = sums[1] > 0;
        double Total(int n) => _totals[n] + porous.VolumeUnit * duration * sums[3 + n];
        return new FluidBalance
        {
            Stored = porous.VolumeUnit * sums[0],
            Supplied = Total(0),
            Boundaries =
                [.. porous.Faces.Names.Select((name, n) => new Drainage(name, porous.RateUnit * sums[4 + n], Total(1 + n)))],
            Error = greatest[0] <= FlowTuning.NegligibleLoad ? 0 : greatest[0] / Math.Max(greatest[0], greatest[1]),
            LeastPressure = hasFluid ? -greatest[2] + 0.0 : 0,
            GreatestPressure = hasFluid ? greatest[3] : 0,
            MeanPressure = hasFluid ? sums[2] / sums[1] : 0,
        };
    }

    /// <summary>Makes a step that was reviewed the last one.</summary>
    public void Enter(FluidBalance balance, CellVector<double> after)
    {
        content.CopyFrom(after);
        _totals = [balance.Supplied, .. balance.Boundaries.Select(boundary => boundary.Volume)];
    }

    // Returns the largest flow through any of this rank's faces. A cell's flux is the mean of those on two opposite faces.
    private double SumFlows(
        FluidLoads loads, CellVector<double> p, CellVector<double> inflows, CellVector<double> fluxes, double[] rates)
    {
        double largest = 0;
        foreach ((int number, FlowFace face) in porous.Faces.All.Index())
        {
            double outflow = loads.Outflow(number, p);
            inflows[0, face.Entry] -= outflow;
            fluxes[face.Side.Axis(), face.Entry] += face.Side.Sign() * outflow;
            rates[1 + porous.Faces.EntryOfRule[face.Rule]] += outflow;
            largest = Math.Max(largest, Math.Abs(outflow));
        }

        int[] entryAt = Body.Cells.EntryAt;
        Index3 strides = Body.Block.Strides;
        double toFlux = porous.RateUnit / (Body.Units.Length * Body.Units.Length);
        foreach ((Index3 cell, int place, int entry) in Body.Cells.Owned)
        {
            double source = loads.Sources?[entry] ?? 0;
            double perVolume = toFlux / Body.Sizes.Volume(cell);
            rates[0] += source;
            inflows[0, entry] += source;
            for (int d = 0; d < 3; d++)
            {
                int below = entryAt[place - strides[d]];
                int above = entryAt[place + strides[d]];
                double entering = below < 0 ? 0 : loads.Upwards(d, below, entry, p[0, below] - p[0, entry]);
                double leaving = above < 0 ? 0 : loads.Upwards(d, entry, above, p[0, entry] - p[0, above]);
                inflows[0, entry] += entering - leaving;
                fluxes[d, entry] = (fluxes[d, entry] + entering + leaving) * perVolume * Body.Sizes.HalfWidth(d, cell[d]);
                largest = Math.Abs(leaving) > largest ? Math.Abs(leaving) : largest;
            }
        }

        return largest;
    }
}
