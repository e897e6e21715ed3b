using System.Runtime.InteropServices;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Mixed.Operators;

/// <summary>Each cell balances Jᵀ t against its body force, so b is that force less Jᵀ t at zero displacement.</summary>
internal static unsafe class RightHandSide
{
    // The forces of 2⁸ kinds of batch are remembered, which fit in the cache.
    private const int RememberedBits = 8;

    /// <summary>Whether b should be built again for each true residual, and not stored. That must cost about a product.</summary>
    public static bool IsCheap(Loading loading)
    {
        Load load = loading.Case.Load;
        return IsUniform(loading) && load.Gravity is null && (load.MeanStrain is null || load.Homogenizes)
            && load.BodyForce?.All(formula => formula.ConstantValue is not null) != false;
    }

    /// <summary>Adds b to a vector of zeros. Does not communicate.</summary>
    public static void Build<TLanes>(VertexElimination<TLanes> elimination, Loading loading, CellVector<double> b)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        MixedBody body = elimination.Body;
        BodyForce.AddTo(b, body, loading.Case);
        using var scratch = new Arena();
        var vertices = new LoadedVertices<TLanes>(body, loading, scratch, elimination.IsSoftened);
        LoadedSprings<TLanes>? springs = body.Method.HasSprings ? new(body, loading, vertices, scratch) : null;
        var kernel = new VertexKernel<TLanes>(body);

        // Under a uniform eigenstrain, batches that share their factors have the same forces too.
        bool isUniform = IsUniform(loading);
        nint* owners = scratch.Take<nint>(1 << RememberedBits);
        TLanes* remembered = scratch.TakeUnset<TLanes>(loading.HasEigenstrain ? Quarters.ForcesAndMoments << RememberedBits : 0);
        for (VertexBatch* batch = elimination.Batches; batch < elimination.Batches + elimination.Count; batch++)
        {
            bool hasBoundaryData = batch->HasBoundaryFaces && loading.Boundary.HasData;
            if (!loading.HasEigenstrain && !hasBoundaryData)
            {
                continue;
            }

            TLanes* forces = vertices.Forces;
            if (isUniform && !hasBoundaryData)
            {
                long slot = (long)(((ulong)batch->Factors * 0x9E3779B97F4A7C15) >> (64 - RememberedBits));
                forces = remembered + slot * Quarters.ForcesAndMoments;
                if (owners[slot] != (nint)batch->Factors)
                {
                    owners[slot] = (nint)batch->Factors;
                    Solve(batch, vertices, springs);
                    NativeMemory.Copy(vertices.Forces, forces, (nuint)(Quarters.ForcesAndMoments * sizeof(TLanes)));
                }
            }
            else
            {
                Solve(batch, vertices, springs);
            }

            kernel.SumForces(batch, forces, b.Values, b.Stride * sizeof(double), TLanes.All(-1));
        }

        b.ClearGhosts(body.Cells);
    }

    private static bool IsUniform(Loading loading) => loading is { Heat: null, PorePressure: null, InitialStress: null };

    private static void Solve<TLanes>(VertexBatch* batch, LoadedVertices<TLanes> vertices, LoadedSprings<TLanes>? springs)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        vertices.Solve(batch, null);
        if (springs is not null)
        {
            springs.Solve(batch);
            Lanes.AddMultiple(TLanes.All(1), springs.Forces, vertices.Forces, Quarters.ForcesAndMoments);
        }
    }
}
