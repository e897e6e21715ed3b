using Msmfe.Core.Algebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>What the recovery gathers only for the summary, and the sums over the body that make that summary.</summary>
internal sealed class RecoveryTotals(MixedBody body, Loading loading, MixedResults cells, Arena scratch)
{
    // Face forces this far below the load, with strains this far below the displacement, are the solver's error in a state
    // that is free of stress. The forces alone cannot tell: a stiff part that is moved makes the load as large as it likes.
    private const double StressFree = 1e-6;

    // The solvers square the residual, which is many digits below the load.
    private const double SmallestLoad = 1e-130;

    /// <summary>Jᵀ t: what the body force must balance in each cell.</summary>
    public CellVector<double> Imbalance { get; } = new(scratch, body.Cells, 3);

    public CellVector<double> SpringEnergy { get; } = new(scratch, body.Cells, body.Method.HasSprings ? 1 : 0);

    public SideIntegrals Sides { get; } = new(body, loading, cells);

    /// <summary>Collective. Also adds the springs' energy to the cells' density.</summary>
    /// <param name="largestLoad">The largest entry of the reduced right-hand side, on any rank.</param>
    public SolveSummary Summarize(Convergence convergence, double largestLoad)
    {
        if (largestLoad is > 0 and < SmallestLoad)
        {
            throw new MsmfeException(FailureKind.NotConverged, new ForcesUnderflow()).Everywhere();
        }

        BendingPeak? hiddenBending = FindHiddenBending();
        BodyForce.AddTo(Imbalance, body, loading.Case, -1);
        CellVector<double> stress = cells.Stress;
        CellVector<double> density = cells.EnergyDensity;
        double energy = 0;
        double springs = 0;
        double imbalance = 0;
        double faceForce = 0;
        double stretch = 0;
        double strain = 0;
        double displacement = 0;
        Vec3 normalSum = default;
        Vec3 shearSum = default;
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            Vec3 widths = 2 * new Vec3(
                body.Sizes.HalfWidth(0, cell.X), body.Sizes.HalfWidth(1, cell.Y), body.Sizes.HalfWidth(2, cell.Z));
            double volume = widths.X * widths.Y * widths.Z;
            double spring = SpringEnergy.Components == 0 ? 0 : SpringEnergy[0, entry];
            density[0, entry] += spring / volume;
            energy += volume * density[0, entry];
            springs += spring;
            Vec3 normal = stress.VectorAt(entry);
            Vec3 shear = stress.VectorAt(entry, 3);
            Vec3 unbalanced = Imbalance.VectorAt(entry);
            normalSum += volume * normal;
            shearSum += volume * shear;
            imbalance = Math.Max(imbalance, unbalanced.Dot(unbalanced));

            // The mean of the forces on two opposite faces, which is at most the larger one.
            Vec3 onX = widths.Y * widths.Z * new Vec3(normal.X, shear.X, shear.Z);
            Vec3 onY = widths.X * widths.Z * new Vec3(shear.X, normal.Y, shear.Y);
            Vec3 onZ = widths.X * widths.Y * new Vec3(shear.Z, shear.Y, normal.Z);
            double force = Math.Max(onX.Dot(onX), Math.Max(onY.Dot(onY), onZ.Dot(onZ)));
            faceForce = Math.Max(faceForce, force);

            // A cell in pure bending is strained, though no face force stretches it.
            double compliance = body.Materials.At(place).Shear * body.Units.Modulus;
            Vec3 moved = cells.Unknowns.VectorAt(entry);
            stretch = Math.Max(stretch, force * compliance * compliance);
            strain = Math.Max(strain, 2 * density[0, entry] * compliance);
            displacement = Math.Max(displacement, moved.Dot(moved));
        }

        Units units = body.Units;
        double toIntegral = units.Stress * Math.Pow(units.Length, 3);
        shearSum += 1 / toIntegral * Sides.ShearInSprings;
        double[] sums = [energy, springs, normalSum.X, normalSum.Y, normalSum.Z, shearSum.X, shearSum.Y, shearSum.Z];
        body.World.AllReduce(sums, Reduction.Sum);
        energy = sums[0];
        springs = sums[1];
        if (!double.IsFinite(energy))
        {
            throw new MsmfeException(FailureKind.NotConverged, new EnergyOverflows()).Everywhere();
        }

        Span<double> squares = [imbalance, faceForce, stretch, strain, displacement];
        body.World.AllReduce(squares, Reduction.Max);
        imbalance = Math.Sqrt(squares[0]);
        faceForce = Math.Sqrt(squares[1]);
        stretch = squares[2];
        strain = squares[3];
        displacement = squares[4];
        double noise = StressFree * StressFree * displacement;
        bool hasForces = faceForce > StressFree * largestLoad || stretch > noise;
        bool isStrained = hasForces || strain > noise;
        double scale = hasForces ? faceForce : largestLoad;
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
            EquilibriumError = scale == 0 ? 0 : imbalance / scale,
            MeanStress = Array.ConvertAll(sums[2..], sum => sum * toMeanStress),
            Probes = Probes.Evaluate(body, cells, loading),
        };
        return WithQuotedNumbers(summary, isStrained);
    }

    private SolveSummary WithQuotedNumbers(SolveSummary summary, bool isStrained)
    {
        cells.Complete(loading);
        MaterialTotals[] materials = MaterialTotals.Of(cells);
        BoundaryResult? moved = CompressionTest.OneMoved(summary.Boundaries);
        return summary with
        {
            Extremes = Extremes.Of(cells, isStrained),
            Materials = materials,
            MeanStrain = BoxStrain.Of(cells, loading, summary.Sides, materials),
            Compression = isStrained ? CompressionTest.Of(moved, body.Grid, loading.Case.Load) : null,
            Failure = FailureLoad.Of(cells, summary.Boundaries, isStrained),
        };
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
