using System.Runtime.InteropServices;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Results;

/// <summary>
/// Pistoia's estimate. A cell's effective strain is √(2U/E), with U the energy density of its mean stress and E its largest
/// Young's modulus.
/// </summary>
/// <param name="EffectiveStrain">The one that the critical share of the volume reaches under the present load.</param>
/// <param name="Factor">By which all loads may grow; infinite if that strain is zero.</param>
internal sealed record FailureLoad(FailureCriterion Criterion, double EffectiveStrain, double Factor)
{
    // The weight of the whole box. No sum of cells' weights overflows, and even a tiny cell's has many digits.
    private const double BoxWeight = 1L << 61;

    /// <summary>The factor times the force on the one boundary that is moved, or else pushed; null if there is none.</summary>
    public Vec3? Force { get; private init; }

    /// <summary>The size of that force along the direction in which the boundary is moved or pushed.</summary>
    public double? Load { get; private init; }

    /// <summary>Collective. Refuses a criterion that counts no cell.</summary>
    public static void RequireCells(Body body)
    {
        if (body.Problem.Failure is { Where: not null } criterion)
        {
            VisitCells(body, criterion, (_, _, _) => { });
        }
    }

    /// <summary>Collective. Null unless the problem asks for it.</summary>
    /// <param name="isStrained">False if the stress is only the solver's error.</param>
    public static FailureLoad? Of(CellResults cells, IReadOnlyList<BoundaryResult> boundaries, bool isStrained)
    {
        if (cells.Body.Problem.Failure is not { } criterion)
        {
            return null;
        }

        double strain = isStrained ? CriticalCellsStrain(cells, criterion) : 0;
        var failure = new FailureLoad(criterion, strain, criterion.CriticalStrain / strain);

        // Just those boundaries have a stiffness that are moved, or pushed by a total force.
        BoundaryResult[] driven = [.. boundaries.Where(entry => entry.Stiffness is not null)];
        BoundaryResult? driver = driven.Length == 1 ? driven[0] : CompressionTest.OneMoved(boundaries);
        if (driver is null || strain == 0)
        {
            return failure;
        }

        Vec3 force = failure.Factor * driver.Force;
        Vec3 direction = driver.PrescribedDisplacement == default ? driver.Force : driver.PrescribedDisplacement;
        return failure with { Force = force, Load = Math.Abs(force.Dot(direction)) / direction.Length };
    }

    private static double CriticalCellsStrain(CellResults cells, FailureCriterion criterion)
    {
        Body body = cells.Body;
        var strains = new List<double>(body.Cells.OwnedCount);
        var weights = new List<long>(body.Cells.OwnedCount);
        double[] compliances = new double[body.Materials.Kinds.Length];
        double perVolume = BoxWeight * Math.Pow(body.Units.Length, 3) / body.Grid.Volume;
        VisitCells(body, criterion, (cell, place, entry) =>
        {
            ref readonly CellMaterial material = ref body.Materials.At(place);
            ref double compliance = ref compliances[body.Materials.KindAt[place]];
            compliance = compliance == 0 ? StiffestDirection.Compliance(material) : compliance;
            double work = Hooke.Work(material, body.Units.Stress * SymmetricTensor.At(cells.Stress, entry));
            strains.Add(Math.Sqrt(work * compliance));
            weights.Add(Math.Max(1, (long)(perVolume * body.Sizes.Volume(cell))));
        });
        return Quantile.FromAbove(
            CollectionsMarshal.AsSpan(strains), CollectionsMarshal.AsSpan(weights), criterion.CriticalVolume, body.World);
    }

    // Collective. Gives the index, the place and the entry of each of this rank's cells that count.
    private static void VisitCells(Body body, FailureCriterion criterion, Action<Index3, int, int> visit)
    {
        Formula where = criterion.Where ?? 1;
        PointBatch batch = body.Fields.NewBatch();
        var waiting = new Index3[PointBatch.Capacity];
        double[] counts = new double[PointBatch.Capacity];
        bool hasCells = false;
        body.World.Together(() =>
        {
            foreach ((Index3 cell, _, _) in body.Cells.Owned)
            {
                waiting[batch.Count] = cell;
                body.Fields.Add(batch, cell);
                if (batch.IsFull)
                {
                    Flush();
                }
            }

            Flush();
        });
        if (!body.World.Any(hasCells))
        {
            throw MsmfeException.BadInput(where.Origin, new FailureCountsNoCell()).Everywhere();
        }

        void Flush()
        {
            where.Evaluate(batch, counts);
            for (int n = 0; n < batch.Count; n++)
            {
                if (counts[n] != 0)
                {
                    hasCells = true;
                    visit(waiting[n], batch.Cell[n], body.Cells.EntryAt[batch.Cell[n]]);
                }
            }

            batch.Clear();
        }
    }
}
