using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>What the recovery gathers only for the summary, and the sums over the body that make that summary.</summary>
internal sealed class RecoveryTotals(MixedBody body, Loading loading, MixedResults cells, Arena scratch)
{
    /// <summary>Jᵀ t: what the body force must balance in each cell.</summary>
    public CellVector<double> Imbalance { get; } = new(scratch, body.Cells, 3);

    public CellVector<double> SpringEnergy { get; } = new(scratch, body.Cells, body.Method.HasSprings ? 1 : 0);

    public SideIntegrals Sides { get; } = new(body, loading, cells);

    /// <summary>Collective. Also adds the springs' energy to the cells' density.</summary>
    /// <param name="largestLoad">The largest entry of the reduced right-hand side, on any rank.</param>
    public SolveSummary Summarize(Convergence convergence, double largestLoad)
    {
        ForceScale.RequireRepresentable(largestLoad);
        BendingPeak? hiddenBending = cells.HasMeansOnly ? null : FindHiddenBending();
        BodyForce.AddTo(Imbalance, body, loading.Case, -1);
        CellVector<double> stress = cells.Stress;
        CellVector<double> density = cells.EnergyDensity;
        double energy = 0;
        double springs = 0;
        var scale = new ForceScale(body);
        Vec3 normalSum = default;
        Vec3 shearSum = default;
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            double volume = body.Sizes.Volume(cell);
            double spring = SpringEnergy.Components == 0 ? 0 : SpringEnergy[0, entry];
            density[0, entry] += spring / volume;
            energy += volume * density[0, entry];
            springs += spring;
            normalSum += volume * stress.VectorAt(entry);
            shearSum += volume * stress.VectorAt(entry, 3);
            scale.AddImbalance(Imbalance.VectorAt(entry));
            scale.AddCell(cells, cell, place, entry);
        }

        Units units = body.Units;
        double toIntegral = units.Stress * Math.Pow(units.Length, 3);
        shearSum += 1 / toIntegral * Sides.ShearInSprings;
        double[] sums = [energy, springs, normalSum.X, normalSum.Y, normalSum.Z, shearSum.X, shearSum.Y, shearSum.Z];
        body.World.AllReduce(sums, Reduction.Sum);
        energy = sums[0];
        springs = sums[1];
        (bool isStrained, double equilibriumError) = scale.Judge(energy, largestLoad);
        double toMeanStress = toIntegral / body.Grid.Volume;
        (double tractionWork, double inSupports) = Sides.Energies();
        var summary = new SolveSummary
        {
            Convergence = convergence,
            StrainEnergy = energy * units.Force,
            StabilizationEnergyFraction = isStrained && energy > 0 ? springs / energy : 0,
            HiddenBending = isStrained ? hiddenBending : null,
            Sides = Sides.Finish(),
            Boundaries = Sides.ByEntry(),
            TractionWork = tractionWork,
            SupportSpringEnergy = inSupports,
            EquilibriumError = equilibriumError,
            MeanStress = Array.ConvertAll(sums[2..], sum => sum * toMeanStress),
            Probes = Probes.Evaluate(body, cells, loading),
        };
        summary = FluidTotals.AddTo(summary, body, loading);
        cells.Complete(loading);
        return cells.HasMeansOnly
            ? summary with { Extremes = LargestDisplacement(), Materials = MaterialTotals.Of(cells) }
            : DerivedTotals.AddTo(summary, cells, loading, isStrained);
    }

    // A bracket judges by it whether the body is strained. The places and the stresses stay unknown.
    private Extremes LargestDisplacement()
    {
        double square = 0;
        SymmetricTensor imposed = body.Units.Strain * cells.ImposedStrain;
        foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
        {
            Vec3 moved = cells.Displacement.VectorAt(entry) + imposed.Times(body.Grid.Centre(cell));
            square = Math.Max(square, moved.Dot(moved));
        }

        var unknown = new Extreme(double.NaN, new Vec3(double.NaN, double.NaN, double.NaN));
        return new Extremes(unknown, unknown, unknown, unknown, unknown with { Value = Math.Sqrt(body.World.Max(square)) });
    }

    // A stress σ has the energy density σ²/2E if it is uniform, and σ²/6E if it is the peak of a bending.
    private BendingPeak? FindHiddenBending()
    {
        if (!body.Method.HasSprings)
        {
            return null;
        }

        double uniform = 0;
        double bending = 0;
        Index3 peak = default;
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            ref readonly CellMaterial material = ref body.Materials.At(place);
            double young = 3 / (body.Units.Modulus * (2 * material.Shear + material.Bulk));
            double volume = body.Sizes.Volume(cell);
            uniform = Math.Max(uniform, 2 * young * cells.EnergyDensity[0, entry]);
            if (6 * young * SpringEnergy[0, entry] > bending * volume)
            {
                bending = 6 * young * SpringEnergy[0, entry] / volume;
                peak = cell;
            }
        }

        double greatest = body.World.Max(bending);
        if (!(greatest > body.World.Max(uniform)))
        {
            return null;
        }

        long key = body.World.Min(bending == greatest ? body.Grid.Box.Key(peak) : long.MaxValue);
        return new BendingPeak(body.Grid.Centre(body.Grid.Box.At(key)), body.Units.Stress * Math.Sqrt(greatest));
    }
}
