using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>
/// Solves each vertex problem once more, and gathers stress, rotation and energy into the cells. No communication.
/// </summary>
internal sealed unsafe class StressRecovery<TLanes>(
    MixedBody body, Loading loading, MixedResults cells, RecoveryTotals totals, PressureCoupling<TLanes>? coupling, Arena scratch)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly LoadedVertices<TLanes> _vertices = new(body, loading, scratch, softens: coupling is not null);
    private readonly TLanes* _forces = scratch.TakeUnset<TLanes>(Quarters.Forces);
    private readonly TLanes* _stress = scratch.TakeUnset<TLanes>(9);
    private readonly TLanes* _strain = scratch.TakeUnset<TLanes>(9);
    private readonly TLanes* _strainJumps = scratch.TakeUnset<TLanes>(Quarters.Forces);
    private readonly bool _vertexRotation = !body.Method.HasCellRotations;

    // For each component of MSMFE-1's rotation, a bit for each corner at which it is determined.
    private readonly CellVector<double> _knownCorners = new(scratch, body.Cells, body.Method.HasCellRotations ? 0 : 3);

    public void Run(VertexElimination<TLanes> elimination, double[] pressures)
    {
        TLanes one = TLanes.All(1);
        LoadedSprings<TLanes>? springs = body.Method.HasSprings ? new(body, loading, _vertices, scratch) : null;
        cells.Prepare(loading);
        CornerPeaks<TLanes>? peaks = cells.HasMeansOnly ? null : new(elimination, cells.PeakVonMises, scratch);
        for (VertexBatch* batch = elimination.Batches; batch < elimination.Batches + elimination.Count; batch++)
        {
            peaks?.MoveTo(batch);
            _vertices.Solve(batch, cells.Unknowns);
            springs?.Solve(batch);
            coupling?.AddStress(batch, pressures, _vertices.Forces);

            // The strain and its energy are the vertex problem's own. The stress also has the forces that the springs add.
            new Span<TLanes>(_vertices.Forces, Quarters.Forces).CopyTo(new Span<TLanes>(_forces, Quarters.Forces));
            bool keepsCorners = cells.Corners.KeepsAny(_vertices.Group);
            if (springs is not null)
            {
                Lanes.AddMultiple(one, springs.Forces, _forces, Quarters.Forces);
                SpringEnergy<TLanes>.AddToCells(batch, springs, _vertices.Compliance, totals.SpringEnergy);
                peaks?.AddBending(batch, _vertices.Compliance, springs);
                if (keepsCorners)
                {
                    cells.Corners.AddBending(_vertices.Group, _vertices.Compliance, springs);
                }
            }

            Lanes.Clear(_strainJumps, Quarters.Forces);
            for (int c = 0; c < 8; c++)
            {
                RecoverCorner(batch, c, springs, keepsCorners);
                peaks?.AddCorner(batch, c, _stress);
            }

            for (int above = 0; above < 2; above++)
            {
                CellSums<TLanes>.AddForces(
                    batch, _forces, above, (byte*)totals.Imbalance.Values, totals.Imbalance.Stride * sizeof(double), &one);
            }

            if (_vertexRotation)
            {
                for (int p = 0; p < 3; p++)
                {
                    RecoverRotation(batch, p);
                }
            }
        }

        peaks?.Finish();
        if (_vertexRotation)
        {
            AverageRotations();
        }
    }

    private static void Add(VertexBatch* batch, int c, CellVector<double> field, int component, TLanes values, double weight) =>
        Jumps<TLanes>.Scatter(batch, field.Component(component), c, values, TLanes.All(weight));

    private static void AddMean(VertexBatch* batch, int c, CellVector<double> field, TLanes* tensor)
    {
        Add(batch, c, field, 0, tensor[0], 1.0 / 8);
        Add(batch, c, field, 1, tensor[4], 1.0 / 8);
        Add(batch, c, field, 2, tensor[8], 1.0 / 8);
        Add(batch, c, field, 3, tensor[1] + tensor[3], 1.0 / 16);
        Add(batch, c, field, 4, tensor[5] + tensor[7], 1.0 / 16);
        Add(batch, c, field, 5, tensor[2] + tensor[6], 1.0 / 16);
    }

    // Leaves the corner's stress in _stress.
    private void RecoverCorner(VertexBatch* batch, int c, LoadedSprings<TLanes>? springs, bool keepsCorners)
    {
        VertexCompliance<TLanes> compliance = _vertices.Compliance;
        compliance.CornerStress(c, _vertices.Forces, _stress);
        compliance.Strain(c, _stress, _strain);
        Add(batch, c, cells.EnergyDensity, 0, Lanes.Dot(_stress, _strain, 9), 1.0 / 16);
        if (_vertexRotation)
        {
            compliance.AddJumps(c, _strain, 1, _strainJumps);
            compliance.AddSupportJumps(c, _vertices.Forces, 1, _strainJumps);
        }

        compliance.CornerStress(c, _forces, _stress);
        AddMean(batch, c, cells.Stress, _stress);
        Lanes.AddMultiple(TLanes.All(1), _vertices.Eigenstrains + 9 * c, _strain, 9);
        if (cells.Strain.Components > 0)
        {
            AddMean(batch, c, cells.Strain, _strain);
        }

        if (keepsCorners)
        {
            cells.Corners.AddCorner(_vertices.Group, c, _stress, _strain);
        }

        if (batch->TouchesSide || batch->HasBoundaryFaces)
        {
            totals.Sides.AddCorner(_vertices.Group, c, _stress, _strain, springs is null ? null : springs.SupportMoments);
        }
    }

    // On each force t that no traction prescribes, M t − jumps = arm·ω, where the arm is the force's moment arm about
    // the axis p. The rotation ω is the least-squares solution of those equations.
    private void RecoverRotation(VertexBatch* batch, int p)
    {
        VertexCompliance<TLanes> compliance = _vertices.Compliance;
        TLanes projection = default;
        TLanes norm = default;
        for (int n = 0; n < 8; n++)
        {
            int force = Quarters.PairForce(p, n);
            TLanes arm = compliance.MomentArms[8 * p + n] * compliance.Free[force];
            projection = TLanes.MulAdd(arm, _strainJumps[force] - _vertices.Jumps[force], projection);
            norm = TLanes.MulAdd(arm, arm, norm);
        }

        TLanes inverse = TLanes.Inverse(norm);
        TLanes rotation = projection * inverse;
        TLanes known = norm * inverse;
        for (int c = 0; c < 8; c++)
        {
            Add(batch, c, cells.Rotation, p, rotation * compliance.RotationWeight(c, p), 1);
            Add(batch, c, _knownCorners, p, known, 1 << (7 - c));
            if (cells.ScaledRotation.Components > 0)
            {
                Add(batch, c, cells.ScaledRotation, p, rotation, 1);
            }

            if (cells.CornerRotations.Components > 0)
            {
                Add(batch, c, cells.CornerRotations, 3 * (7 - c) + p, rotation, 1);
            }
        }
    }

    // The rotation about a free edge is not determined. Those corners take the mean of the cell's others.
    private void AverageRotations()
    {
        CellVector<double> rotation = cells.Rotation;
        CellVector<double> scaled = cells.ScaledRotation;
        CellVector<double> corners = cells.CornerRotations;
        for (int p = 0; p < 3; p++)
        {
            for (int entry = 0; entry < body.Cells.Count; entry++)
            {
                uint known = (uint)(int)(_knownCorners[p, entry] + 0.5);
                double share = 1.0 / Math.Max(1, BitOperations.PopCount(known));
                rotation[p, entry] *= share;
                double mean = rotation[p, entry];
                if (scaled.Components > 0)
                {
                    scaled[p, entry] *= share;
                    mean = scaled[p, entry];
                }

                if (corners.Components > 0)
                {
                    for (int corner = 0; corner < 8; corner++)
                    {
                        corners[3 * corner + p, entry] += ((known >> corner) & 1) == 0 ? mean : 0;
                    }
                }
            }
        }
    }
}
