using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Operators;

/// <summary>The three phases of the operator on one batch, by quarter faces, by whole edges or by whole faces.</summary>
/// <param name="byFaces">Whether <see cref="FaceKernel{TLanes}"/> stands for the true operator of isotropic cells.</param>
internal readonly unsafe struct OperatorPhases<TLanes>(VertexKernel<TLanes> kernel, bool byFaces = false)
    where TLanes : unmanaged, ILanes<TLanes>
{
    [MethodImpl(Inline)]
    public void TakeJumps(VertexBatch* batch, byte* unknowns, long stride, TLanes* values)
    {
        if (byFaces)
        {
            TLanes* normal = (TLanes*)batch->Factors + kernel.StiffnessAt;
            FaceKernel<TLanes>.TakeJumps(batch, unknowns, stride, normal, kernel.Shear(batch), values);
        }
        else if (kernel.ByEdges)
        {
            EdgeKernel<TLanes>.TakeJumps(batch, unknowns, stride, kernel.Shear(batch), values);
        }
        else
        {
            kernel.TakeJumps(batch, unknowns, stride, values);
        }
    }

    [MethodImpl(Inline)]
    public void Solve(VertexBatch* batch, TLanes* values)
    {
        if (kernel.ByEdges)
        {
            kernel.SolveNormalForces(batch, values);
        }
        else
        {
            kernel.Solve(batch, values);
            if (!kernel.VertexRotation)
            {
                kernel.AddSprings(batch, values);
            }
        }
    }

    [MethodImpl(Inline)]
    public void SumForces(VertexBatch* batch, TLanes* forces, int above, byte* sums, long stride, TLanes* factor)
    {
        if (byFaces && above == 0)
        {
            FaceKernel<TLanes>.SumBelow(batch, forces, sums, stride, factor);
        }
        else if (byFaces)
        {
            FaceKernel<TLanes>.SumAbove(batch, forces, sums, stride, factor);
        }
        else if (!kernel.ByEdges)
        {
            kernel.SumForces(batch, forces, above, sums, stride, factor);
        }
        else if (above == 0)
        {
            EdgeKernel<TLanes>.SumBelow(batch, forces, sums, stride, factor);
        }
        else
        {
            EdgeKernel<TLanes>.SumAbove(batch, forces, sums, stride, factor);
        }
    }
}
