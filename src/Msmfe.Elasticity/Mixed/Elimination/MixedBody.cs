using Msmfe.Core.Algebra;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Supports;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>A body, with the mixed method that discretizes it.</summary>
/// <remarks>
/// Words that the mixed method's code uses throughout:
///     place    A cell's offset in the rank's padded block, which counts voids and ghosts too.
///     entry    A solid cell's index in the vectors, which skip the voids.
///     lane     One number of a SIMD vector. In the vertex kernels each lane serves one vertex.
///     batch    The vertices that fill the lanes of one SIMD vector.
///     corner   The eighth of a cell that lies at one of its vertices.
///     quarter  The quarter of a face that lies at one of its vertices; see <see cref="Quarters"/>.
///     jump     The displacement on the upper side of a face less that on its lower side.
///     tilt     The slope ∂u_d/∂x_s of the normal displacement of a face that is normal to d.
/// </remarks>
internal sealed class MixedBody : Body
{
    private CellMaterial[]? _otherKinds;

    /// <summary>Collective.</summary>
    public MixedBody(Body body, MixedTuning? tuning = null)
        : base(body)
    {
        Tuning = tuning ?? MixedTuning.Default;
        Method = body.Problem.Traits;
        Layout = new VectorLayout(body.Cells, Method.UnknownsPerCell);
        OuterCorners = Method.HasSprings ? Elimination.OuterCorners.Find(body) : new ushort[body.Block.Padded.Count];
        HasCoupledCells = Materials.HasAnisotropicCells && AnyIsCoupled(Kinds);
    }

    public MethodTraits Method { get; }

    public MixedTuning Tuning { get; }

    /// <inheritdoc cref="LoosePieces.Pistons"/>
    public Pistons? Pistons { get; init; }

    public AnisotropyTuning Anisotropy { get; init; } = AnisotropyTuning.Default;

    /// <summary>Of the reduced system's unknowns and loads.</summary>
    public VectorLayout Layout { get; }

    /// <summary>By place: see <see cref="Elimination.OuterCorners"/>.</summary>
    public ushort[] OuterCorners { get; }

    /// <summary>The materials that the vertices are eliminated with: the true ones, but for <see cref="WithKinds"/>.</summary>
    public ReadOnlySpan<CellMaterial> Kinds
    {
        [MethodImpl(Inline)]
        get => _otherKinds is null ? Materials.Kinds : _otherKinds;
    }

    /// <summary>Whether any of this rank's <see cref="Kinds"/> <see cref="CellMaterial.IsCoupled"/>.</summary>
    public bool HasCoupledCells { get; private set; }

    /// <summary>The same body for the vertex kernels, with other materials in place of its kinds.</summary>
    public MixedBody WithKinds(CellMaterial[] kinds)
    {
        var other = (MixedBody)MemberwiseClone();
        other._otherKinds = kinds;
        other.HasCoupledCells = AnyIsCoupled(kinds);
        return other;
    }

    /// <summary>The greatest ratio of two widths of one cell, in the whole grid.</summary>
    public double Aspect()
    {
        double Along(int d) => Grid[d].Widest / Math.Min(Grid[Quarters.Next(d)].Narrowest, Grid[Quarters.Previous(d)].Narrowest);
        return Math.Max(Along(0), Math.Max(Along(1), Along(2)));
    }

    private static bool AnyIsCoupled(ReadOnlySpan<CellMaterial> kinds)
    {
        foreach (ref readonly CellMaterial kind in kinds)
        {
            if (kind.IsCoupled)
            {
                return true;
            }
        }

        return false;
    }
}
