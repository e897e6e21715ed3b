using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>Totals over the solved cells of one entry in the list of materials. A void has a volume, and zeros.</summary>
internal sealed record MaterialTotals(
    string? Name, double Volume, double StrainEnergy, SymmetricTensor MeanStress, SymmetricTensor MeanStrain)
{
    // The volume, the energy, and the integrals of stress and strain.
    private const int Sums = 14;

    public bool IsVoid { get; private init; }

    /// <summary>Collective. One for each entry.</summary>
    public static MaterialTotals[] Of(CellResults cells)
    {
        Body body = cells.Body;
        double[] sums = new double[Sums * body.Problem.Materials.Count];
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            Span<double> own = sums.AsSpan(Sums * body.Materials.At(place).Entry, Sums);
            double volume = body.Sizes.Volume(cell);
            own[0] += volume;
            own[1] += volume * cells.EnergyDensity[0, entry];
            for (int n = 0; n < 6; n++)
            {
                own[2 + n] += volume * cells.Stress[n, entry];
                own[8 + n] += volume * cells.Strain[n, entry];
            }
        }

        body.World.AllReduce(sums, Reduction.Sum);
        IReadOnlyList<double>? voids = body.Cells.HasVoids ? Census.Of(body).MaterialVolumes : null;
        Units units = body.Units;
        var totals = new MaterialTotals[body.Problem.Materials.Count];
        for (int n = 0; n < totals.Length; n++)
        {
            ReadOnlySpan<double> own = sums.AsSpan(Sums * n, Sums);
            bool isVoid = body.Problem.Materials[n].Elasticity is null;
            double perVolume = own[0] == 0 ? 0 : 1 / own[0];
            totals[n] = new MaterialTotals(
                body.Problem.Materials[n].Name,
                isVoid ? voids?[n] ?? 0 : own[0] * Math.Pow(units.Length, 3),
                own[1] * units.Force,
                perVolume * units.Stress * SymmetricTensor.Read(own[2..]),
                perVolume * units.Strain * SymmetricTensor.Read(own[8..]))
            {
                IsVoid = isVoid,
            };
        }

        return totals;
    }
}
