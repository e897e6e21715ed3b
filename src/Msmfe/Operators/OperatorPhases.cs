using Msmfe.Elimination;
using Msmfe.Simd;

namespace Msmfe.Operators;

/// <summary>The three phases of the operator on one batch, by quarter faces or by whole ones.</summary>
/// <param name="byFaces">Must be the same for all of a rank's batches, or some quarters would count twice.</param>
internal readonly unsafe struct OperatorPhases<TLanes>(VertexKernel<TLanes> kernel, bool byFaces)
    where TLanes : unmanaged, ILanes<TLanes>
{
    [MethodImpl(Inline)]
    public void TakeJumps(VertexBatch* batch, byte* unknowns, long stride, TLanes* values)
    {
        if (byFaces)
        {
            FaceKernel<TLanes>.TakeJumps(batch, unknowns, stride, kernel.Shear(batch), values);
        }
        else
        {
            kernel.TakeJumps(batch, unknowns, stride, values);
        }
    }

    [MethodImpl(Inline)]
    public void Solve(VertexBatch* batch, TLanes* values)
    {
        if (byFaces)
        {
            NormalForces<TLanes>.Solve((TLanes*)batch->Factors, (TLanes*)batch->Factors + kernel.StiffnessAt, values);
        }
        else
        {
            kernel.Solve(batch, values);
        }
    }

    [MethodImpl(Inline)]
    public void SumForces(VertexBatch* batch, TLanes* forces, int above, byte* sums, long stride, TLanes* factor)
    {
        if (!byFaces)
        {
            kernel.SumForces(batch, forces, above, sums, stride, factor);
        }
        else if (above == 0)
        {
            FaceKernel<TLanes>.SumBelow(batch, forces, sums, stride, factor);
        }
        else
        {
            FaceKernel<TLanes>.SumAbove(batch, forces, sums, stride, factor);
        }
    }
}
