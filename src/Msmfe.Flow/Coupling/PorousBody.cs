using System.Collections;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Diffusion;
using Msmfe.Flow.Findings;

namespace Msmfe.Flow.Coupling;

/// <summary>
/// What a body needs beside its skeleton to hold a flowing fluid. Pressures are in the solver's unit of stress. Arrays are by
/// entry.
/// </summary>
internal sealed class PorousBody
{
    /// <summary>Collective. Refuses a model whose pressure is not determined.</summary>
    public PorousBody(Body body, FlowSettings flow)
    {
        Body = body;
        Biot = body.World.Together(() => MaterialProperty.Sample(body, material => material.Biot ?? 1));
        double[][] mobility = Coefficient.Sample(body, "mobility", material => material.Mobility);
        Conductances = new Conductances(body.Cells, body.Sizes, mobility);
        Faces = new FlowFaces(body, flow.Boundaries, Conductances);
        double[] leak = Leak();

        double[] ofPores = body.World.Together(() => PoreStorage(body));
        Storage = [.. ofPores];
        foreach ((Index3 cell, int place, int entry) in body.Cells.SolidIn(body.Block.Padded))
        {
            double bulkCompliance = 3 * body.Units.Modulus * body.Materials.At(place).Bulk;
            Storage[entry] += Biot[entry] * Biot[entry] * bulkCompliance * body.Sizes.Volume(cell);
        }

        bool startsUndrained = flow.Times[0] == 0;
        IsDry = new BitArray(body.Cells.Count);
        RequireStorage(flow, leak, startsUndrained);
        Held = new HeldPieces(this, ofPores, leak);
        if (Held.FirstFree(undrained: false) is { } free)
        {
            throw MsmfeException.BadInput(flow.Origin, new PressureIsFree(free, OnlyUndrained: false)).Everywhere();
        }

        if (startsUndrained && Held.FirstFree(undrained: true) is { } atFirst)
        {
            throw MsmfeException.BadInput(flow.Origin, new PressureIsFree(atFirst, OnlyUndrained: true)).Everywhere();
        }
    }

    public Body Body { get; }

    /// <summary>α.</summary>
    public double[] Biot { get; }

    /// <summary>
    /// D = (c₀ + α²/K) times the volume: the fluid that a unit of pressure stores while the stress stays the same.
    /// </summary>
    public double[] Storage { get; }

    public Conductances Conductances { get; }

    public FlowFaces Faces { get; }

    /// <summary>
    /// The owned cells that neither store nor conduct, as in a part of steel. They keep their initial pressure.
    /// </summary>
    public BitArray IsDry { get; }

    public HeldPieces Held { get; }

    /// <summary>Takes a volume of fluid to the user's units.</summary>
    public double VolumeUnit => Body.Units.Length * Body.Units.Length;

    /// <summary>Takes a volume in a unit of time to the user's units.</summary>
    public double RateUnit => Body.Units.Modulus;

    /// <summary>A span of the user's time, in the solver's units.</summary>
    public double Duration(double time) => time * RateUnit / VolumeUnit;

    /// <summary>The sum of each cell's conductances to the faces on which the pressure is prescribed.</summary>
    public double[] Leak()
    {
        double[] leak = new double[Body.Cells.Count];
        Array.ForEach(Faces.All, face => leak[face.Entry] += face.Conductance);
        return leak;
    }

    /// <summary>Collective. Of the cells that the ranks name, the first in the grid; null if there is none.</summary>
    public CellPlace? First(IEnumerable<Index3> cells)
    {
        long first = Body.World.Min(cells.Select(cell => Body.Grid.Box.Key(cell)).DefaultIfEmpty(long.MaxValue).Min());
        return first == long.MaxValue ? null : CellPlace.Of(Body.Grid, first);
    }

    // c₀ times the volume.
    private static double[] PoreStorage(Body body)
    {
        double[] storage = MaterialProperty.Sample(body, material => material.Storage ?? 0);
        foreach ((Index3 cell, int place, int entry) in body.Cells.SolidIn(body.Block.Padded))
        {
            if (storage[entry] < 0 && body.Block.Owned.Contains(cell))
            {
                string origin = body.Problem.Materials[body.Materials.At(place).Entry].Origin;
                throw MsmfeException.BadInput(origin, new NegativeStorage(storage[entry], CellPlace.Of(body.Grid, cell)));
            }

            storage[entry] *= body.Units.Modulus * body.Sizes.Volume(cell);
        }

        return storage;
    }

    // Cells that conduct and do not store take their pressure from others, which needs flow.
    private void RequireStorage(FlowSettings flow, double[] leak, bool startsUndrained)
    {
        List<Index3> conduits = [];
        foreach ((Index3 cell, int place, int entry) in Body.Cells.Owned)
        {
            if (Storage[entry] == 0 && leak[entry] + Conductances.ToNeighbours(place) > 0)
            {
                conduits.Add(cell);
            }
            else
            {
                IsDry[entry] = Storage[entry] == 0;
            }
        }

        if (First(conduits) is not { } first)
        {
            return;
        }

        (long count, long key) = Compartments.Unanchored(Conductances, entry => Storage[entry] + leak[entry] > 0);
        if (count > 0 || startsUndrained)
        {
            var finding = new CellsStoreNoFluid(count > 0 ? CellPlace.Of(Body.Grid, key) : first, OnlyUndrained: count == 0);
            throw MsmfeException.BadInput(flow.Origin, finding).Everywhere();
        }
    }
}
