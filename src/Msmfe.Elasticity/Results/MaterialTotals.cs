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

    private struct Integrals
    {
        public double Volume;
        public double Energy;
        public SymmetricTensor Stress;
        public SymmetricTensor Strain;
    }
}
