using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// One batch's share of the reduced operator Jᵀ K J: from cell unknowns to jumps, from jumps to forces, and from forces
/// back to cells. A batch's factors are six half widths, MSMFE-0's springs, and then those of K. For isotropic cells
/// these are the normal forces', MSMFE-1's three pivots, the scaled method's twelve moment arms, and any κ of the shear
/// forces. Orthotropic cells have more for the normal forces, and end with MSMFE-0's shear compliances. Other anisotropic cells
/// have those of <see cref="AnisotropicForces{TLanes}"/> and <see cref="CornerTilts{TLanes}"/>, or what it takes to make them.
/// </summary>
internal readonly unsafe struct VertexKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int SpringsAt = 6;

    private readonly bool _exact;
    private readonly bool _hasArmsByFace;
    private readonly bool _hasSprings;

    public VertexKernel(MixedBody body)
    {
        _exact = body.Method.CouplesExactly;
        _hasSprings = body.Method.HasSprings;
        VertexRotation = !body.Method.HasCellRotations;

        // A support beside a void has a shorter moment arm than the faces between solid cells next to it.
        _hasArmsByFace = body.Method.ScalesRotation
            || (VertexRotation && body.Problem.Boundaries.Any(rule => !rule.IsOnSideOnly));
        ByEdges = !VertexRotation && !_exact && !body.HasCoupledCells;
        StiffnessAt = SpringsAt + (ByEdges ? SpringFactors<TLanes>.SizeByEdges : _hasSprings ? SpringFactors<TLanes>.Size : 0);
    }

    /// <summary>Whether the rotation is eliminated at the vertices, or else is a cell unknown.</summary>
    public bool VertexRotation { get; }

    /// <summary>
    /// Whether <see cref="EdgeKernel{TLanes}"/> applies the operator. That holds for all of a rank's batches or for none,
    /// or some quarters would count twice.
    /// </summary>
    public bool ByEdges { get; }

    public int StiffnessAt { get; }

    /// <summary>Where <see cref="FactorForm.PartlyHeld"/> goes on.</summary>
    public int ShearAt
    {
        [MethodImpl(Inline)]
        get => StiffnessAt + NormalForces<TLanes>.Size + (VertexRotation ? 3 : 0) + (_hasArmsByFace ? Quarters.Faces : 0);
    }

    private int OrthotropicShearAt
    {
        [MethodImpl(Inline)]
        get => ShearAt + OrthotropicForces<TLanes>.Size - NormalForces<TLanes>.Size;
    }

    private int TiltsAt => StiffnessAt + VertexPattern.Of(VertexRotation).Size;

    public int FactorCount(FactorForm form) => form switch
    {
        FactorForm.Plain => ShearAt,
        FactorForm.PartlyHeld => ShearAt + 2 * Quarters.Faces,
        FactorForm.Orthotropic => OrthotropicShearAt + 2 * Quarters.Faces + (VertexRotation ? 0 : 24),
        FactorForm.Refactored => StiffnessAt + Refactoring<TLanes>.RecipeSize(VertexRotation),
        FactorForm.Anisotropic => TiltsAt + (_hasSprings ? CornerTilts<TLanes>.AnisotropicSize : 0),
        _ => TiltsAt + CornerTilts<TLanes>.AnisotropicSize + CornerTilts<TLanes>.PressuresSize,
    };

    /// <summary>Gives a batch its form and its factors, in double precision.</summary>
    /// <param name="refactoring">Null if K is to be stored in any case.</param>
    public void Factor(
        VertexGroup group, VertexCompliance<TLanes> vertex, VertexBatch* batch, Arena arena, Refactoring<TLanes>* refactoring)
    {
        batch->Form = group.Form();
        if (batch->IsAnisotropic && _hasSprings && vertex.Pressures.Count > 0)
        {
            batch->Form = FactorForm.AnisotropicWithPressures;
        }
        else if (batch->IsAnisotropic && refactoring != null && vertex.Pressures.Count == 0 && !vertex.HasSpringSupports)
        {
            batch->Form = FactorForm.Refactored;
        }

        TLanes* factors = arena.Take<TLanes>(FactorCount(batch->Form));
        batch->Factors = factors;
        Buffer.MemoryCopy(vertex.HalfWidths, factors, 6 * sizeof(TLanes), 6 * sizeof(TLanes));
        if (_hasSprings)
        {
            new SpringFactors<TLanes>(factors + SpringsAt).Write(vertex, group, ByEdges);
        }

        if (batch->Form == FactorForm.Refactored)
        {
            Refactoring<TLanes>.WriteRecipe(refactoring, vertex, batch, StiffnessAt);
        }
        else if (batch->IsAnisotropic)
        {
            FactorAnisotropic(vertex, batch);
        }
        else
        {
            FactorApart(vertex, batch);
        }
    }

    /// <summary>A batch's factors with K among them. A refactored batch's last until another one's are asked for.</summary>
    [MethodImpl(Inline)]
    public TLanes* WholeFactors(VertexBatch* batch) => batch->Form == FactorForm.Refactored
        ? Refactoring<TLanes>.Factors((TLanes*)batch->Factors, StiffnessAt)
        : (TLanes*)batch->Factors;

    [MethodImpl(Inline)]
    public ShearForces<TLanes> Shear(VertexBatch* batch)
    {
        TLanes* own = (TLanes*)batch->Factors + (batch->Form == FactorForm.Orthotropic ? OrthotropicShearAt : ShearAt);
        TLanes* normal = (TLanes*)batch->Factors + StiffnessAt;
        return batch->Form == FactorForm.Plain ? new(normal, normal) : new(own, own + Quarters.Faces);
    }

    /// <param name="stride">The bytes from one component of the unknowns to the next.</param>
    [MethodImpl(Inline)]
    public void TakeJumps(VertexBatch* batch, void* unknowns, long stride, TLanes* jumps)
    {
        Jumps<TLanes>.OfDisplacement(batch, (byte*)unknowns, stride, jumps);
        if (!VertexRotation)
        {
            for (int d = 0; d < 3; d++)
            {
                Jumps<TLanes>.OfRotation(batch, (byte*)unknowns + (3 + d) * stride, d, jumps);
                if (_exact)
                {
                    ExactCoupling<TLanes>.AddJumps(batch, (byte*)unknowns + (3 + d) * stride, d, jumps);
                }
            }
        }
    }

    /// <summary>Turns the twelve normal jumps into forces, in place, where no cell couples them to the shear forces.</summary>
    [MethodImpl(Inline)]
    public void SolveNormalForces(VertexBatch* batch, TLanes* values)
    {
        var factors = (TLanes*)batch->Factors;
        if (batch->Form == FactorForm.Orthotropic)
        {
            OrthotropicForces<TLanes>.Solve(factors + StiffnessAt, values);
        }
        else
        {
            NormalForces<TLanes>.Solve(factors, factors + StiffnessAt, values);
        }
    }

    /// <summary>Turns the 36 jumps into forces, in place. Prescribed forces come out as zero.</summary>
    [MethodImpl(Inline)]
    public void Solve(VertexBatch* batch, TLanes* values)
    {
        var factors = (TLanes*)batch->Factors;
        if (batch->IsAnisotropic)
        {
            AnisotropicForces<TLanes>.Solve(VertexRotation, WholeFactors(batch) + StiffnessAt, values);
        }
        else
        {
            SolveNormalForces(batch, values);
            TLanes* pivots = Pivots(batch);
            TLanes* shear = values + Quarters.Faces;
            if (_hasArmsByFace)
            {
                Shear(batch).SolveWithArmsByFace(pivots + 3, pivots, shear);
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
    }

    public VertexSprings<TLanes> Springs(VertexBatch* batch, SpringFactors<TLanes> springs)
    {
        var factors = (TLanes*)batch->Factors;
        TLanes* compliances = batch->IsAnisotropic ? WholeFactors(batch) + TiltsAt
            : batch->Form == FactorForm.Orthotropic ? Shear(batch).OrthotropicCompliances
            : springs.ShearCompliances;
        return new(springs, new(batch->Form, factors, compliances, ByEdges ? 2 : 1));
    }

    /// <summary>After <see cref="Solve"/>: adds the springs' forces, and turns the rotations into their moments.</summary>
    [SkipLocalsInit]
    public void AddSprings(VertexBatch* batch, TLanes* values)
    {
        if (!_hasSprings)
        {
            Lanes.Clear(values + Quarters.Forces, Quarters.ForcesAndMoments - Quarters.Forces);
            return;
        }

        TLanes* added = stackalloc TLanes[Quarters.Forces + 1];
        StackRoom.Align(ref added);
        Springs(batch, new SpringFactors<TLanes>((TLanes*)batch->Factors + SpringsAt)).Respond(values, added);
        Solve(batch, added);
        Lanes.AddMultiple(TLanes.All(1), added, values, Quarters.Forces);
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
        if (_exact && above == 1)
        {
            for (int d = 0; d < 3; d++)
            {
                ExactCoupling<TLanes>.SumMoments(batch, forces, d, (byte*)sums + (3 + d) * stride, *factor);
            }
        }
    }

    [MethodImpl(Inline)]
    private TLanes* Pivots(VertexBatch* batch) => (TLanes*)batch->Factors + StiffnessAt
        + (batch->Form == FactorForm.Orthotropic ? OrthotropicForces<TLanes>.Size : NormalForces<TLanes>.Size);

    private void FactorAnisotropic(VertexCompliance<TLanes> vertex, VertexBatch* batch)
    {
        var factors = (TLanes*)batch->Factors;
        AnisotropicForces<TLanes>.Factor(vertex, VertexRotation, factors + StiffnessAt);
        var tilts = new CornerTilts<TLanes>(batch->Form, factors, factors + TiltsAt);
        for (int c = 0; c < 8 && _hasSprings; c++)
        {
            tilts.WriteRows(c, vertex.Voigt(c));
        }

        if (batch->Form == FactorForm.AnisotropicWithPressures)
        {
            using var scratch = new Arena();
            tilts.WritePressures(vertex, new PressureModes<TLanes>(this, batch, vertex, scratch));
        }
    }

    private void FactorOrthotropic(VertexCompliance<TLanes> vertex, VertexBatch* batch)
    {
        OrthotropicForces<TLanes>.Factor(vertex, (TLanes*)batch->Factors + StiffnessAt);
        ShearForces<TLanes> shear = Shear(batch);
        for (int n = 0; n < 2 * Quarters.Faces; n++)
        {
            shear.First[n] = vertex.OrthotropicSpring(Quarters.Faces + n);
        }

        for (int c = 0; c < 8 && !VertexRotation; c++)
        {
            TLanes scale = TLanes.Inverse(TLanes.All(ByEdges ? 2 : 1) * vertex.Volumes[c]);
            for (int p = 0; p < 3; p++)
            {
                shear.OrthotropicCompliances[8 * p + c] = scale * vertex.PairShear(c, p);
            }
        }
    }

    // For cells that keep the normal forces apart from the shear forces.
    private void FactorApart(VertexCompliance<TLanes> vertex, VertexBatch* batch)
    {
        TLanes* factors = (TLanes*)batch->Factors;
        TLanes* pivots = Pivots(batch);
        if (batch->Form == FactorForm.Orthotropic)
        {
            FactorOrthotropic(vertex, batch);
        }
        else
        {
            NormalForces<TLanes>.Factor(vertex, factors + StiffnessAt);
        }

        if (batch->Form == FactorForm.PartlyHeld)
        {
            for (int n = 0; n < 2 * Quarters.Faces; n++)
            {
                factors[ShearAt + n] = vertex.Spring(Quarters.Faces + n);
            }
        }

        if (VertexRotation)
        {
            Shear(batch).FactorRotations(vertex, pivots);
        }

        // The last four moment arms of the rotation about the axis after d are those of the faces normal to d.
        if (_hasArmsByFace)
        {
            for (int face = 0; face < Quarters.Faces; face++)
            {
                pivots[3 + face] = vertex.MomentArms[8 * Quarters.Next(face >> 2) + 4 + (face & 3)];
            }
        }
    }
}
