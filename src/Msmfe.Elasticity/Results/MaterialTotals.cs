using System.Runtime.InteropServices;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>Totals over the solved cells of one entry in the list of materials. A void has a volume, and zeros.</summary>
internal sealed record MaterialTotals(
    string? Name, double Volume, double StrainEnergy, SymmetricTensor MeanStress, SymmetricTensor MeanStrain)
{
    // The doubles in one material's integrals.
    private const int Sums = 14;

    public bool IsVoid { get; private init; }

    /// <summary>Collective. One for each entry.</summary>
    public static MaterialTotals[] Of(CellResults cells)
    {
        Body body = cells.Body;
        double[] sums = new double[Sums * body.Problem.Materials.Count];
        Span<Integrals> integrals = MemoryMarshal.Cast<double, Integrals>(sums.AsSpan());
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            ref Integrals own = ref integrals[body.Materials.At(place).Entry];
            double volume = body.Sizes.Volume(cell);
            own.Volume += volume;
            own.Energy += volume * cells.EnergyDensity[0, entry];
            own.Stress += volume * SymmetricTensor.At(cells.Stress, entry);
            own.Strain += volume * cells.StrainAt(place, entry);
        }

        body.World.AllReduce(sums, Reduction.Sum);
        IReadOnlyList<double>? voids = body.Cells.HasVoids ? Census.Of(body).MaterialVolumes : null;
        Units units = body.Units;
        var totals = new MaterialTotals[body.Problem.Materials.Count];
        for (int n = 0; n < totals.Length; n++)
        {
            Integrals own = integrals[n];
            bool isVoid = body.Problem.Materials[n].Elasticity is null;
            double perVolume = own.Volume == 0 ? 0 : 1 / own.Volume;
            totals[n] = new MaterialTotals(
                body.Problem.Materials[n].Name,
                isVoid ? voids?[n] ?? 0 : own.Volume * Math.Pow(units.Length, 3),
                own.Energy * units.Force,
                perVolume * units.Stress * own.Stress,
                perVolume * units.Strain * own.Strain)
            {
                IsVoid = isVoid,
            };
        }

        return totals;
    }

    /// <summary>Collective. Adds the cells that hold a fluid. Of their strain only the change in volume is known.</summary>
    public static MaterialTotals[] WithFluid(MaterialTotals[] solid, CellResults cells, Loading loading)
    {
        Body body = cells.Body;
        if (body.Pores is not { } pores)
        {
            return solid;
        }

        static SymmetricTensor Isotropic(double value) => new(new Vec3(value, value, value), default);
        var integrals = new Integrals[solid.Length];
        foreach ((Index3 cell, int place, int entry) in pores.Cells.Owned)
        {
            ref readonly CellMaterial kind = ref body.Materials.At(place);
            if (kind.IsFluid() || pores.PoreAt[place] >= 0)
            {
                ref Integrals own = ref integrals[kind.Entry];
                double volume = body.Sizes.Volume(cell) * Math.Pow(body.Units.Length, 3);
                double pressure = cells.FluidPressureAt(place);
                own.Volume += volume;
                own.Energy += volume * 1.5 * kind.Bulk * pressure * pressure;
                own.Stress += Isotropic(-volume * pressure);
                own.Strain += Isotropic(volume * ((loading.Fluid?.Swelling(entry) ?? 0) - kind.Bulk * pressure));
            }
        }

        body.World.AllReduce(MemoryMarshal.Cast<Integrals, double>(integrals.AsSpan()), Reduction.Sum);
        return [.. solid.Zip(integrals, (dry, wet) => wet.Volume == 0 ? dry : dry with
        {
            Volume = dry.Volume + wet.Volume,
            StrainEnergy = dry.StrainEnergy + wet.Energy,
            MeanStress = 1 / (dry.Volume + wet.Volume) * (dry.Volume * dry.MeanStress + wet.Stress),
            MeanStrain = 1 / (dry.Volume + wet.Volume) * (dry.Volume * dry.MeanStrain + wet.Strain),
        })];
    }

    private struct Integrals
    {
        public double Volume;
        public double Energy;
        public SymmetricTensor Stress;
        public SymmetricTensor Strain;
    }
}
