using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Operators;

/// <summary>Each cell balances Jᵀ t against its body force, so b is that force less Jᵀ t at zero displacement.</summary>
internal static unsafe class RightHandSide
{
    /// <summary>Adds b to a vector of zeros. Does not communicate.</summary>
    public static void Build<TLanes>(VertexElimination<TLanes> elimination, Loading loading, CellVector<double> b)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        Body body = elimination.Body;
        BodyForce.AddTo(b, body, loading.Case);
        using var scratch = new Arena();
        var vertices = new LoadedVertices<TLanes>(body, loading, scratch, elimination.IsSoftened);
        var kernel = new VertexKernel<TLanes>(body.Problem);
        bool hasBoundaryData = false;
        for (Side side = Side.XMinus; side <= Side.ZPlus; side++)
        {
            hasBoundaryData |= loading.Boundary.HasData(side);
            if (loading.Boundary.HasData(side) && body.HasRotationSprings)
            {
                AddCouples(body, loading, side, b);
            }
        }

        for (VertexBatch* batch = elimination.Batches; batch < elimination.Batches + elimination.Count; batch++)
        {
            if (loading.HasEigenstrain || (batch->TouchesSide && hasBoundaryData))
            {
                vertices.Solve(batch, null);
                kernel.SumForces(batch, vertices.Forces, b.Values, b.Stride * sizeof(double), TLanes.All(-1));
            }
        }

        b.ClearGhosts(body);
    }

    // The vertex rule puts a traction's force at the face's centre. A member one cell thick would lose its end couple.
    private static void AddCouples(Body body, Loading loading, Side side, CellVector<double> b)
    {
        foreach ((Index3 cell, _, int entry) in body.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
        {
            Vec3 couple = body.ThinAxes[entry] == 0 ? default : loading.Boundary.ThinCouple(cell, side);
            for (int p = 0; p < 3; p++)
            {
                b[3 + p, entry] += couple[p] / (body.Units.Force * body.Units.Length);
            }
        }
    }
}
