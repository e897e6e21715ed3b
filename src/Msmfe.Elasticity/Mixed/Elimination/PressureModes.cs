using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// What a batch's pressures do. The softening adds α y yᵀ to a vertex's mass matrix M, where yᵀt is the leader's mean stress.
/// With p = yᵀt, the true problem M t = e is t = K̃ e + z p for z = α K̃ y, together with zᵀe = c p for c = α (1 − yᵀz). As
/// ν → ½, z becomes σ = I and c the true bulk compliance. With several pressures at a vertex, c is a small matrix.
/// </summary>
internal readonly unsafe struct PressureModes<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // Each z, and then the lower triangle of c.
    private readonly TLanes* _factors;

    /// <summary>Needs the batch's K̃.</summary>
    public PressureModes(VertexKernel<TLanes> kernel, VertexBatch* batch, VertexCompliance<TLanes> compliance, Arena arena)
    {
        Count = compliance.Pressures.Count;
        Forces = batch->IsAnisotropic ? Quarters.Forces : Quarters.Faces;
        _factors = arena.Take<TLanes>(Count * Forces + (Count + 1) * (Count + 2) / 2);

        // One more mode, in which all of the pressures are one, gives the row sums of c.
        TLanes* modes = stackalloc TLanes[(Count + 1) * Quarters.Forces];
        for (int layer = 0; layer < Count; layer++)
        {
            TLanes* mode = modes + layer * Quarters.Forces;
            WriteSwelling(compliance, layer, mode);
            kernel.Solve(batch, mode);
            new Span<TLanes>(mode, Forces).CopyTo(new Span<TLanes>(Mode(layer), Forces));
            Lanes.AddMultiple(TLanes.All(1), mode, modes + Count * Quarters.Forces, Forces);
        }

        SumCompliance(compliance, modes);
    }

    /// <summary>The most pressures that any lane has.</summary>
    public int Count { get; }

    /// <summary>The length of a mode. Isotropic cells have only the normal forces.</summary>
    public int Forces { get; }

    /// <summary>Writes α y, the twelve normal jumps that a unit pressure makes by swelling its leader, and returns α.</summary>
    public static TLanes WriteSwelling(VertexCompliance<TLanes> compliance, int layer, TLanes* jumps)
    {
        Lanes.Clear(jumps, Quarters.Faces);
        TLanes added = default;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            int leader = compliance.Pressures.Leader(lane, layer);
            double gain = compliance.Pressures.Members(lane, layer) == 0 ? 0 : Lane(compliance.Pressures.Gains + leader, lane);
            Lane(&added, lane) = 3 * gain * Lane(compliance.Volumes + leader, lane);
            for (int d = 0; d < 3; d++)
            {
                Lane(jumps + Quarters.Face(leader, d), lane) =
                    gain * Lane(compliance.HalfWidths + 2 * d + Quarters.Bit(leader, d), lane);
            }
        }

        return added;
    }

    [MethodImpl(Inline)]
    public TLanes* Mode(int layer) => _factors + layer * Forces;

    [MethodImpl(Inline)]
    public TLanes* Compliance(int row, int column) =>
        Mode(Count) + (row < column ? column * (column + 1) / 2 + row : row * (row + 1) / 2 + column);

    [MethodImpl(Inline)]
    public TLanes* RowSum(int row) => Compliance(Count, row);

    /// <summary>Multiplies rows, one for each pressure and a stride apart, by c⁻¹. It uses up c.</summary>
    public void DivideByCompliance(TLanes* rows, int stride, int length)
    {
        for (int pivot = 0; pivot < Count; pivot++)
        {
            for (int row = pivot + 1; row < Count; row++)
            {
                TLanes multiplier = default(TLanes) - *Compliance(row, pivot) * TLanes.Inverse(*Compliance(pivot, pivot));
                Lanes.AddMultiple(multiplier, rows + pivot * stride, rows + row * stride, length);
                for (int column = pivot + 1; column <= row; column++)
                {
                    *Compliance(row, column) += multiplier * *Compliance(column, pivot);
                }
            }
        }

        for (int pivot = Count - 1; pivot >= 0; pivot--)
        {
            TLanes* own = rows + pivot * stride;
            for (int row = pivot + 1; row < Count; row++)
            {
                Lanes.AddMultiple(default(TLanes) - *Compliance(row, pivot), rows + row * stride, own, length);
            }

            TLanes inverse = TLanes.Inverse(*Compliance(pivot, pivot));
            for (int n = 0; n < length; n++)
            {
                own[n] *= inverse;
            }
        }
    }

    private static ref double Lane(TLanes* vector, int lane) => ref VertexCompliance<TLanes>.Lane(vector, lane);

    // Their part of zᵀM z.
    private void AddSpringSupports(VertexCompliance<TLanes> compliance, TLanes* modes)
    {
        for (int force = 0; force < Quarters.Forces; force++)
        {
            TLanes give = compliance.Give[force] * compliance.InverseAreas[force % Quarters.Faces];
            for (int row = 0; row <= Count; row++)
            {
                for (int layer = 0; layer <= row; layer++)
                {
                    *Compliance(row, layer) +=
                        give * modes[row * Quarters.Forces + force] * modes[layer * Quarters.Forces + force];
                }
            }
        }
    }

    // As it is defined, c would lose the digits that ν shares with ½. So it is summed as zᵀM z + α (1 − yᵀz)².
    private void SumCompliance(VertexCompliance<TLanes> compliance, TLanes* modes)
    {
        TLanes* terms = stackalloc TLanes[9 * (Count + 1)];
        TLanes* work = stackalloc TLanes[Quarters.Faces];
        for (int c = 0; c < 8; c++)
        {
            for (int row = 0; row <= Count; row++)
            {
                compliance.CornerStress(c, modes + row * Quarters.Forces, terms + 9 * row);
                compliance.Strain(c, terms + 9 * row, work);
                for (int layer = 0; layer <= row; layer++)
                {
                    *Compliance(row, layer) += compliance.Volumes[c] * Lanes.Dot(work, terms + 9 * layer, 9);
                }
            }
        }

        if (compliance.HasSpringSupports)
        {
            AddSpringSupports(compliance, modes);
        }

        for (int leader = 0; leader < Count; leader++)
        {
            TLanes added = WriteSwelling(compliance, leader, work);
            TLanes inverse = TLanes.Inverse(added);
            for (int row = 0; row <= Count; row++)
            {
                terms[row] = (row == leader || row == Count ? added : default)
                    - Lanes.Dot(work, modes + row * Quarters.Forces, Quarters.Faces);
                for (int layer = 0; layer <= row; layer++)
                {
                    *Compliance(row, layer) += terms[row] * inverse * terms[layer];
                }
            }
        }
    }
}
