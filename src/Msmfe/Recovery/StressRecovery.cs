using System.Numerics;
using Msmfe.Elimination;
using Msmfe.Incompressible;
using Msmfe.Model;
using Msmfe.Problems;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Recovery;

/// <summary>
/// Solves each vertex problem once more, and gathers stress, rotation and energy into the cells. No communication.
/// </summary>
internal sealed unsafe class StressRecovery<TLanes>(
    Body body, Loading loading, CellResults cells, RecoveryTotals totals, PressureCoupling<TLanes>? coupling, Arena scratch)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly LoadedVertices<TLanes> _vertices = new(body, loading, scratch, softens: coupling is not null);
    private readonly TLanes* _stress = scratch.TakeUnset<TLanes>(9);
    private readonly TLanes* _strain = scratch.TakeUnset<TLanes>(9);
    private readonly TLanes* _strainJumps = scratch.TakeUnset<TLanes>(Quarters.Forces);
    private readonly bool _vertexRotation = body.Problem.Method != Method.Msmfe0;

    // For each component of MSMFE-1's rotation, a bit for each corner at which it is determined.
    private readonly CellVector<double> _knownCorners = new(scratch, body, body.Problem.Method == Method.Msmfe0 ? 0 : 3);

    public void Run(VertexElimination<TLanes> elimination, double[] pressures)
    {
        TLanes one = TLanes.All(1);
        for (VertexBatch* batch = elimination.Batches; batch < elimination.Batches + elimination.Count; batch++)
        {
            _vertices.Solve(batch, cells.Unknowns);
            coupling?.AddStress(batch, pressures, _vertices.Forces);
            new Span<TLanes>(_strainJumps, Quarters.Forces).Clear();
            for (int c = 0; c < 8; c++)
            {
                RecoverCorner(batch, c);
            }

            for (int above = 0; above < 2; above++)
            {
                CellSums<TLanes>.AddForces(
                    batch, _vertices.Forces, above, (byte*)totals.Imbalance.Values, totals.Imbalance.Stride * sizeof(double),
                    &one);
            }

            for (int d = 0; d < 3; d++)
            {
                if (_vertexRotation)
                {
                    RecoverRotation(batch, d);
                }
                else if (body.HasRotationSprings)
                {
                    ShareSpringEnergy(batch, d);
                }
            }
        }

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

    private void RecoverCorner(VertexBatch* batch, int c)
    {
        VertexCompliance<TLanes> compliance = _vertices.Compliance;
        compliance.CornerStress(c, _vertices.Forces, _stress);
        compliance.Strain(c, _stress, _strain);
        TLanes work = default;
        for (int n = 0; n < 9; n++)
        {
            work = TLanes.MulAdd(_stress[n], _strain[n], work);
        }

        AddMean(batch, c, cells.Stress, _stress);
        Add(batch, c, cells.EnergyDensity, 0, work, 1.0 / 16);
        if (totals.Eigenstrain.Components > 0)
        {
            AddMean(batch, c, totals.Eigenstrain, _vertices.Eigenstrains + 9 * c);
        }

        // The vertex is the corner 7 − c of its cell c.
        for (int n = 0; n < 9 && cells.CornerStresses.Components > 0; n++)
        {
            Add(batch, c, cells.CornerStresses, 9 * (7 - c) + n, _stress[n], 1);
        }

        if (_vertexRotation)
        {
            compliance.AddJumps(c, _strain, 1, _strainJumps);
        }

        if (batch->TouchesSide)
        {
            totals.Sides.AddCorner(_vertices, c, _stress, _strain);
        }
    }

    // M t − jumps = lever·ω on the forces that are free.
    private void RecoverRotation(VertexBatch* batch, int p)
    {
        VertexCompliance<TLanes> compliance = _vertices.Compliance;
        TLanes projection = default, norm = default;
        for (int n = 0; n < 8; n++)
        {
            int force = Quarters.PairForce(p, n);
            TLanes lever = compliance.Levers[8 * p + n] * compliance.Free[force];
            projection = TLanes.MulAdd(lever, _strainJumps[force] - _vertices.Jumps[force], projection);
            norm = TLanes.MulAdd(lever, lever, norm);
        }

        TLanes inverse = TLanes.Inverse(norm), rotation = projection * inverse, known = norm * inverse;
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
        CellVector<double> rotation = cells.Rotation, scaled = cells.ScaledRotation, corners = cells.CornerRotations;
        for (int p = 0; p < 3; p++)
        {
            for (int entry = 0; entry < body.Count; entry++)
            {
                uint known = (uint)(int)(_knownCorners[p, entry] + 0.5);
                double share = 1.0 / Math.Max(1, BitOperations.PopCount(known));
                double mean = rotation[p, entry] *= share;
                if (scaled.Components > 0)
                {
                    mean = scaled[p, entry] *= share;
                }

                for (int corner = 0; corners.Components > 0 && corner < 8; corner++)
                {
                    corners[3 * corner + p, entry] += ((known >> corner) & 1) == 0 ? mean : 0;
                }
            }
        }
    }

    private void ShareSpringEnergy(VertexBatch* batch, int d)
    {
        VertexCompliance<TLanes> compliance = _vertices.Compliance;
        TLanes work = default;
        for (int p = 0; p < 3; p++)
        {
            work = TLanes.MulAdd(_vertices.Forces[Quarters.Moment(d, p)], _vertices.Jumps[Quarters.Moment(d, p)], work);
        }

        int lower = 7 - (1 << d);
        TLanes share = work * TLanes.Inverse(compliance.Solid[lower] + compliance.Solid[7]);
        Add(batch, lower, totals.SpringEnergy, 0, share, 0.5);
        Add(batch, 7, totals.SpringEnergy, 0, share, 0.5);
    }
}
