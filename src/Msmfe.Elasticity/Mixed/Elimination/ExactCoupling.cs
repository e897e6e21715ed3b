using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// What MSMFE-0's exactly integrated (γ, τ) adds to the vertex rule's. As ∫τ_ij = ∮(τn)_i (x_j − x̄_j), a quarter face's
/// force acts not at the face's centre but a third of the way from there to the vertex.
/// </summary>
internal static unsafe class ExactCoupling<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Adds (upper rotation − lower rotation) × offset to the jumps, for the rotation about p.</summary>
    public static void AddJumps(VertexBatch* batch, void* rotation, int p, TLanes* jumps)
    {
        for (int face = 0; face < Quarters.Faces; face++)
        {
            TLanes turn = Jumps<TLanes>.Gather(batch, rotation, Quarters.UpperCell(face))
                - Jumps<TLanes>.Gather(batch, rotation, Quarters.LowerCell(face));
            jumps[Quarters.Force(face, Quarters.Previous(p))] += turn * Offset(batch, face, Quarters.Next(p));
            jumps[Quarters.Force(face, Quarters.Next(p))] -= turn * Offset(batch, face, Quarters.Previous(p));
        }
    }

    /// <summary>The transpose of <see cref="AddJumps"/>.</summary>
    public static void SumMoments(VertexBatch* batch, TLanes* forces, int p, void* sums, TLanes factor)
    {
        for (int face = 0; face < Quarters.Faces; face++)
        {
            TLanes moment = forces[Quarters.Force(face, Quarters.Previous(p))] * Offset(batch, face, Quarters.Next(p))
                - forces[Quarters.Force(face, Quarters.Next(p))] * Offset(batch, face, Quarters.Previous(p));
            Jumps<TLanes>.Scatter(batch, sums, Quarters.UpperCell(face), moment, factor);
            Jumps<TLanes>.Scatter(batch, sums, Quarters.LowerCell(face), default(TLanes) - moment, factor);
        }
    }

    private static TLanes Offset(VertexBatch* batch, int face, int axis)
    {
        int above = Quarters.Bit(Quarters.LowerCell(face), axis);
        return axis == face >> 2 ? default : TLanes.All((1 - 2 * above) / 3.0) * ((TLanes*)batch->Factors)[2 * axis + above];
    }
}
