using Msmfe.Problems;
using Msmfe.Simd;

namespace Msmfe.Elimination;

/// <summary>
/// One batch's share of the reduced operator Jᵀ K J: from cell unknowns to jumps, from jumps to forces, and from forces
/// back to cells. A batch's factors are six half widths, MSMFE-0's nine springs, and then those of K.
/// </summary>
internal readonly unsafe struct VertexKernel<TLanes>(Problem problem)
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int SpringsAt = 6;

    private readonly bool _exact = problem is { Method: Method.Msmfe0, Coupling: RotationCoupling.Exact };

    /// <summary>Whether the rotation is eliminated at the vertices, or else is a cell unknown.</summary>
    public bool VertexRotation { get; } = problem.Method != Method.Msmfe0;

    public int StiffnessAt => VertexRotation ? SpringsAt : SpringsAt + 9;

    public int FactorCount(bool anisotropic) =>
        StiffnessAt + (anisotropic ? AnisotropicForces<TLanes>.Size : NormalForces<TLanes>.Size + ShearForces<TLanes>.Size(VertexRotation));

    /// <param name="stride">The bytes from one component of the unknowns to the next.</param>
    public void TakeJumps(VertexBatch* batch, void* unknowns, long stride, TLanes* jumps)
    {
        for (int d = 0; d < 3; d++)
        {
            Jumps<TLanes>.OfDisplacement(batch, (byte*)unknowns + d * stride, d, jumps);
        }

        for (int d = 0; d < 3 && !VertexRotation; d++)
        {
            Jumps<TLanes>.OfRotation(batch, (byte*)unknowns + (3 + d) * stride, d, jumps);
            if (_exact)
            {
                ExactCoupling<TLanes>.AddJumps(batch, (byte*)unknowns + (3 + d) * stride, d, jumps);
            }
        }
    }

    /// <summary>Turns jumps into forces, in place. Prescribed forces come out as zero.</summary>
    public void Solve(VertexBatch* batch, TLanes* values)
    {
        var factors = (TLanes*)batch->Factors;
        TLanes* stiffness = factors + StiffnessAt;
        if (batch->IsAnisotropic)
        {
            AnisotropicForces<TLanes>.Solve(stiffness, values);
        }
        else
        {
            NormalForces<TLanes>.Solve(factors, stiffness, values);
            if (VertexRotation)
            {
                ShearForces<TLanes>.SolveWithRotation(stiffness + NormalForces<TLanes>.Size, values + Quarters.Faces);
            }
            else
            {
                ShearForces<TLanes>.Solve(stiffness + NormalForces<TLanes>.Size, values + Quarters.Faces);
            }
        }

        for (int n = 0; n < 9 && !VertexRotation; n++)
        {
            values[Quarters.Forces + n] *= factors[SpringsAt + n];
        }
    }

    /// <summary>Adds factor·Jᵀ forces to the sums.</summary>
    public void SumForces(VertexBatch* batch, TLanes* forces, void* sums, long stride, TLanes factor)
    {
        for (int d = 0; d < 3; d++)
        {
            Jumps<TLanes>.SumForces(batch, forces, d, (byte*)sums + d * stride, factor);
        }

        for (int d = 0; d < 3 && !VertexRotation; d++)
        {
            Jumps<TLanes>.SumMoments(batch, forces, d, (byte*)sums + (3 + d) * stride, factor);
            if (_exact)
            {
                ExactCoupling<TLanes>.SumMoments(batch, forces, d, (byte*)sums + (3 + d) * stride, factor);
            }
        }
    }
}
