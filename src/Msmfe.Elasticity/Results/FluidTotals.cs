using System.Runtime.InteropServices;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <param name="Point">The centre of the pore's first cell.</param>
internal sealed record PoreResult(double Volume, double Pressure, Vec3 Point);

/// <summary>The sealed pores of a solution.</summary>
/// <param name="MeanPressure">Weighted by volume.</param>
/// <param name="Largest">A few of the pores, the largest first.</param>
internal sealed record FluidTotals(
    long Count, double Volume, double MeanPressure, double LeastPressure, double GreatestPressure,
    IReadOnlyList<PoreResult> Largest)
{
    private const int MostListed = 10;

    /// <summary>Collective. Adds the fluid's energy, stress and forces to those of the solid.</summary>
    public static SolveSummary AddTo(SolveSummary summary, Body body, Loading loading)
    {
        if (loading.Boundary.FluidPressures is not { } pressures)
        {
            return summary;
        }

        Pores pores = body.Pores!;
        int[] own = [.. Enumerable.Range(0, pores.Count).Where(pore => pores.IsFirst[pore])];
        double[] sums =
        [
            own.Sum(pore => pores.Volumes[pore]),
            own.Sum(pore => pores.Volumes[pore] * pressures[pore]),
            own.Sum(pore => pores.Compliances[pore] * pressures[pore] * pressures[pore] / 2),
        ];
        body.World.AllReduce(sums, Reduction.Sum);
        double energy = summary.StrainEnergy + sums[2];
        return summary with
        {
            StrainEnergy = energy,
            StabilizationEnergyFraction = energy > 0 ? summary.StabilizationEnergyFraction * summary.StrainEnergy / energy : 0,
            MeanStress = [.. summary.MeanStress.Select((stress, n) => n < 3 ? stress - sums[1] / body.Grid.Volume : stress)],
            Sides = OnSides(summary.Sides, body, pressures),
            Boundaries = BoundaryTotals.WithLids(summary.Boundaries, body, loading.Fluid!.OnSides, pressures),
            Fluid = new FluidTotals(
                pores.TotalCount, sums[0], sums[1] / sums[0], body.World.Min(pressures.DefaultIfEmpty(double.MaxValue).Min()),
                body.World.Max(pressures.DefaultIfEmpty(double.MinValue).Max()), ListLargest(body, own, pressures)),
        };
    }

    /// <summary>The force of a side on the fluid behind one face.</summary>
    public static Vec3 ForceOn(Grid grid, Index3 cell, Side side, double pressure) =>
        Vec3.Along(side.Axis(), -side.Sign() * pressure * grid.FaceArea(cell, side.Axis()));

    private static SideResult[] OnSides(IReadOnlyList<SideResult> solid, Body body, double[] pressures)
    {
        var sums = new FaceResult[6];
        Pores pores = body.Pores!;
        foreach (Side side in Sides.All)
        {
            foreach ((Index3 cell, int place, _) in pores.Cells.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
            {
                Vec3 force = pores.PoreAt[place] < 0 ? default : ForceOn(body.Grid, cell, side, pressures[pores.PoreAt[place]]);
                sums[(int)side] += new FaceResult(force, body.Grid.FaceCentre(cell, side).Cross(force), default);
            }
        }

        body.World.AllReduce(MemoryMarshal.Cast<FaceResult, double>(sums.AsSpan()), Reduction.Sum);
        return [.. solid.Zip(
            sums, (side, sum) => side with { Force = side.Force + sum.Force, Moment = side.Moment + sum.Couple })];
    }

    // Volumes are compared in single precision, so that their rounding does not order pores of one size.
    private static List<PoreResult> ListLargest(Body body, int[] own, double[] pressures)
    {
        Pores pores = body.Pores!;
        double Size(int pore) => (float)(pores.Volumes[pore] / body.Grid.Volume);
        var waiting = new Queue<int>(own.OrderByDescending(Size).Take(MostListed));
        var largest = new List<PoreResult>();
        while (largest.Count < Math.Min(MostListed, pores.TotalCount))
        {
            int next = waiting.Count > 0 ? waiting.Peek() : -1;
            double size = body.World.Max(next < 0 ? 0 : Size(next));
            long key = body.World.Min(next >= 0 && Size(next) == size ? pores.Keys[next] : long.MaxValue);
            double[] values = next >= 0 && pores.Keys[next] == key ? [pores.Volumes[waiting.Dequeue()], pressures[next]] : [0, 0];
            body.World.AllReduce(values, Reduction.Sum);
            largest.Add(new PoreResult(values[0], values[1], body.Grid.Centre(body.Grid.Box.At(key))));
        }

        return largest;
    }
}
