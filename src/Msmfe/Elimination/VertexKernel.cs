using Msmfe.Problems;
using Msmfe.Simd;

namespace Msmfe.Elimination;

/// <summary>
/// One batch's share of the reduced operator Jᵀ K J: from cell unknowns to jumps, from jumps to forces, and from forces
/// back to cells. A batch's factors are six half widths, MSMFE-0's nine springs, and then those of K. For isotropic cells
/// these are the normal forces', MSMFE-1's three pivots, the scaled method's twelve levers, and any κ of the shear forces.
/// </summary>
internal readonly unsafe struct VertexKernel<TLanes>(Problem problem)
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int SpringsAt = 6;

    private readonly bool _exact = problem is { Method: Method.Msmfe0, Coupling: RotationCoupling.Exact };
    private readonly bool _scaled = problem.Method == Method.Msmfe1Scaled;

    /// <summary>Whether the rotation is eliminated at the vertices, or else is a cell unknown.</summary>
    public bool VertexRotation { get; } = problem.Method != Method.Msmfe0;

    public int StiffnessAt
    {
        [MethodImpl(Inline)]
        get => VertexRotation ? SpringsAt : SpringsAt + 9;
    }

    /// <summary>Whether <see cref="FaceKernel{TLanes}"/> serves, if all cells are isotropic.</summary>
    public bool SharesFaceForces => !VertexRotation && !_exact;

    /// <summary>Where <see cref="FactorForm.PartlyHeld"/> goes on.</summary>
    public int ShearAt
    {
        [MethodImpl(Inline)]
        get => StiffnessAt + NormalForces<TLanes>.Size + (VertexRotation ? 3 : 0) + (_scaled ? Quarters.Faces : 0);
    }

    public int FactorCount(FactorForm form) => form switch
    {
        FactorForm.Plain => ShearAt,
        FactorForm.PartlyHeld => ShearAt + 2 * Quarters.Faces,
        _ => StiffnessAt + AnisotropicForces<TLanes>.Size,
    };

    /// <summary>Writes the factors of K, in double precision.</summary>
    public void Factor(VertexCompliance<TLanes> vertex, VertexBatch* batch)
    {
        TLanes* factors = (TLanes*)batch->Factors, stiffness = factors + StiffnessAt;
        TLanes* pivots = stiffness + NormalForces<TLanes>.Size;
        if (batch->IsAnisotropic)
        {
            AnisotropicForces<TLanes>.Factor(vertex, VertexRotation, stiffness);
            return;
        }

        NormalForces<TLanes>.Factor(vertex, stiffness);
        for (int n = 0; n < 2 * Quarters.Faces && batch->Form == FactorForm.PartlyHeld; n++)
        {
            factors[ShearAt + n] = vertex.Spring(Quarters.Faces + n);
        }

        if (VertexRotation)
        {
            Shear(batch).FactorRotations(vertex, pivots);
        }

        // The last four levers of the rotation about the axis after d are those of the faces normal to d.
        for (int face = 0; face < Quarters.Faces && _scaled; face++)
        {
            pivots[3 + face] = vertex.Levers[8 * Quarters.Next(face >> 2) + 4 + (face & 3)];
        }
    }

    [MethodImpl(Inline)]
    public ShearForces<TLanes> Shear(VertexBatch* batch)
    {
        TLanes* own = (TLanes*)batch->Factors + ShearAt, normal = (TLanes*)batch->Factors + StiffnessAt;
        return batch->Form == FactorForm.Plain ? new(normal, normal) : new(own, own + Quarters.Faces);
    }

    /// <param name="stride">The bytes from one component of the unknowns to the next.</param>
    [MethodImpl(Inline)]
    public void TakeJumps(VertexBatch* batch, void* unknowns, long stride, TLanes* jumps)
    {
        Jumps<TLanes>.OfDisplacement(batch, (byte*)unknowns, stride, jumps);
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
    [MethodImpl(Inline)]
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
            TLanes* pivots = stiffness + NormalForces<TLanes>.Size, shear = values + Quarters.Faces;
            if (_scaled)
            {
                Shear(batch).SolveWithScaledRotations(pivots + 3, pivots, shear);
            }
            else if (VertexRotation)
            {
                Shear(batch).SolveWithRotations(factors, pivots, shear);
            }
            else
            {
                Shear(batch).Solve(shear);
            }
        }

        for (int n = 0; n < 9 && !VertexRotation; n += 3)
        {
            TLanes* moments = values + Quarters.Forces + n, springs = factors + SpringsAt + n;
            moments[0] *= springs[0];
            moments[1] *= springs[1];
            moments[2] *= springs[2];
        }
    }

    /// <summary>Adds factor·Jᵀ forces to the sums.</summary>
    public void SumForces(VertexBatch* batch, TLanes* forces, void* sums, long stride, TLanes factor)
    {
        SumForces(batch, forces, 0, sums, stride, &factor);
        SumForces(batch, forces, 1, sums, stride, &factor);
    }

    /// <summary>
    /// The same for half of the cells: those below the vertices along x, or with <paramref name="above"/> = 1 the others.
    /// </summary>
    [MethodImpl(Inline)]
    public void SumForces(VertexBatch* batch, TLanes* forces, int above, void* sums, long stride, TLanes* factor)
    {
        CellSums<TLanes>.AddForces(batch, forces, above, (byte*)sums, stride, factor);
        if (VertexRotation)
        {
            return;
        }

        CellSums<TLanes>.AddMoments(batch, forces, above, (byte*)sums + 3 * stride, stride, factor);
        for (int d = 0; d < 3 && _exact && above == 1; d++)
        {
            ExactCoupling<TLanes>.SumMoments(batch, forces, d, (byte*)sums + (3 + d) * stride, *factor);
        }
    }
}
