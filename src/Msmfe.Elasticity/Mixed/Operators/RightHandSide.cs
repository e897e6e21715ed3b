using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Operators;

/// <summary>Each cell balances Jᵀ t against its body force, so b is that force less Jᵀ t at zero displacement.</summary>
internal static unsafe class RightHandSide
{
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
        for (VertexBatch* batch = elimination.Batches; batch < elimination.Batches + elimination.Count; batch++)
        {
            if (!loading.HasEigenstrain && !(batch->HasBoundaryFaces && loading.Boundary.HasData))
            {
                continue;
            }

            vertices.Solve(batch, null);
            if (springs is not null)
            {
                springs.Solve(batch);
                Lanes.AddMultiple(TLanes.All(1), springs.Forces, vertices.Forces, Quarters.ForcesAndMoments);
            }

            kernel.SumForces(batch, vertices.Forces, b.Values, b.Stride * sizeof(double), TLanes.All(-1));
        }

        b.ClearGhosts(body.Cells);
    }
}
