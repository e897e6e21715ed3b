using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>How much a batch's factors must hold. Each form can express those before it.</summary>
internal enum FactorForm : byte
{
    /// <summary>Isotropic cells, and one spring κ for all three forces on a face.</summary>
    Plain,

    /// <summary>Isotropic cells, and a face that is held in some directions only. The shear forces have their own κ.</summary>
    PartlyHeld,

    /// <summary>Cells that are orthotropic along the grid's axes. The normal and the shear forces are still apart.</summary>
    Orthotropic,

    /// <summary>A cell that <see cref="Model.CellMaterial.IsCoupled"/>, so that all 36 forces are solved for together.</summary>
    Anisotropic,

    /// <summary>The same, but K is not stored: see <see cref="Refactoring{TLanes}"/>.</summary>
    Refactored,

    /// <summary>Anisotropic cells with springs, and a nearly incompressible corner, whose pressure then shears them.</summary>
    AnisotropicWithPressures,
}

/// <summary>What the kernels need to know of a group of vertices. Equal patterns and factors are shared.</summary>
internal unsafe struct VertexBatch
{
    /// <summary>For each of the eight cells, the first entry of a SIMD vector that holds all of the lanes' values.</summary>
    public fixed int FirstEntries[8];

    /// <summary>Sixteen lane permutations, a byte a lane: for each cell from entries to lanes, then for each back.</summary>
    public byte* Permutations;

    /// <summary>See <see cref="VertexKernel{TLanes}"/>.</summary>
    public void* Factors;

    /// <summary>Where <see cref="VertexGroup.Load"/> finds these vertices.</summary>
    public Index3 Start;

    /// <summary>Bit c is set if the cell c is solid in some lane.</summary>
    public byte SolidCells;

    public FactorForm Form;

    /// <summary>Whether no earlier batch has these factors, which must then come from main memory.</summary>
    public bool HasNewFactors;

    public bool TouchesGhosts;

    /// <summary>Whether a vertex lies on a side of the grid.</summary>
    public bool TouchesSide;

    /// <summary>Whether a cell has a face with a boundary condition.</summary>
    public bool HasBoundaryFaces;

    /// <summary>Whether the normal forces are coupled to the shear forces.</summary>
    public readonly bool IsAnisotropic
    {
        [MethodImpl(Inline)]
        get => Form >= FactorForm.Anisotropic;
    }

    /// <summary>The form of <see cref="VertexKernel{TLanes}.WholeFactors"/>.</summary>
    public readonly FactorForm WholeForm => Form == FactorForm.Refactored ? FactorForm.Anisotropic : Form;
}
