using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// Cells with consecutive entries, one in each SIMD lane. The nodes at their corners c lie within one SIMD vector of entries,
/// so one load and one permutation bring them to the lanes.
/// </summary>
internal unsafe struct ElementBatch
{
    /// <summary>Among the coefficients, after 1/(8h) for the three half widths h: the volume times μ.</summary>
    public const int Shear = 3;

    /// <summary>Then the volume times λ, or times the 21 entries of C's lower triangle if the batch is anisotropic.</summary>
    public const int Stiffness = 4;

    public const int IsotropicCoefficients = Stiffness + 1;
    public const int AnisotropicCoefficients = Stiffness + 21;

    /// <summary>See <see cref="LanePermutations{TLanes}"/>.</summary>
    public byte* Permutations;

    /// <summary>SIMD vectors, which are zero in the lanes without a cell. Equal batches share them.</summary>
    public void* Coefficients;

    /// <summary>By corner: the node of the first cell.</summary>
    public fixed int FirstNodes[8];

    public int FirstCell;
    public short Cells;
    public bool IsAnisotropic;

    /// <summary>The index among the coefficients of an entry of C.</summary>
    [MethodImpl(Inline)]
    public static int Entry(int row, int column) =>
        Stiffness + (row >= column ? row * (row + 1) / 2 + column : column * (column + 1) / 2 + row);
}
