using Msmfe.Core.Multigrid;
using Msmfe.Core.Solvers;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The values in the mixed method's solver that were chosen by experiment, each with its default and its reason. They decide
/// how fast the solution is found and how it is rounded. None of them changes the discrete equations.
/// </summary>
internal sealed record MixedTuning
{
    public static MixedTuning Default { get; } = new();

    // ---- The finest level's Chebyshev smoother: its steps, and the ratio of the largest to the least eigenvalue that it damps.
    // The ranges are those that took the fewest iterations at ν = 0.3.

    /// <summary>With voids, or pressures on whole boxes. The vertices or the pressures set the pace, not a third step.</summary>
    public Smoothing ShortSmoothing { get; init; } = new(2, 4);

    /// <summary>In a barely connected solid, whose hinges leave more low eigenvalues to the smoother.</summary>
    public Smoothing TenuousSmoothing { get; init; } = new(2, 7);

    /// <summary>Without voids, where the aggregates need not be whole 2×2×2 boxes.</summary>
    public Smoothing IrregularSmoothing { get; init; } = new(3, 8);

    /// <summary>Where all aggregates are whole boxes, for MSMFE-0.</summary>
    public Smoothing BoxSmoothingWithCellRotations { get; init; } = new(3, 4.5);

    /// <summary>Where all aggregates are whole boxes, for MSMFE-1.</summary>
    public Smoothing BoxSmoothingWithVertexRotations { get; init; } = new(3, 7);

    /// <summary>With whole lines of flat cells as its blocks.</summary>
    public Smoothing LineSmoothing { get; init; } = new(3, 8);

    // ---- The coarse levels, where aggregates do not keep to boxes.

    /// <summary>With fewer joined faces for each cell, a solid is barely connected. A full grid has three.</summary>
    public double MostFacesOfTenuousCell { get; init; } = 1.8;

    /// <summary>
    /// In such a solid a poor pair ties together cells that can hinge, and a few of those set the pace. On a bone these smaller
    /// aggregates save a third of the iterations, but cost more time than that.
    /// </summary>
    public Tuning TenuousLevels { get; init; } =
        Tuning.Default with { GoodPair = 3.2f, WorstPair = 4, WorstAdoption = 2, BudgetShare = 1 };

    /// <summary>Without voids. Free aggregates have so many neighbours that the first level needs more to run twice.</summary>
    public Tuning IrregularLevels { get; init; } = Tuning.Default with { BudgetShare = 1 };

    // ---- The smoother's lines (ThinAxis, LineBlocks).

    /// <summary>Cells this many times as wide as they are thick are smoothed in lines.</summary>
    public double LeastAspectForLines { get; init; } = 3;

    /// <summary>Lines take work and memory for their voids too, so they need this share of the grid to be solid.</summary>
    public double LeastSolidForLines { get; init; } = 0.25;

    /// <summary>
    /// The share of each diagonal entry that is added to it. The entries are rounded to single precision, which could otherwise
    /// make a line of very flat cells indefinite.
    /// </summary>
    public float LineStiffening { get; init; } = 1e-5f;

    /// <summary>Whole turns of the surface pairs overlap with the lines, and raise the largest eigenvalue.</summary>
    public float SurfacePairShareInLines { get; init; } = 0.5f;

    // ---- The smoother's blocks (CellBlocks, SurfacePairs) and the network's springs between flat cells (MeanTilts).

    /// <summary>Poisson's effect, which the network's faces neglect, stiffens the normal springs by about this much.</summary>
    public float NormalStiffening { get; init; } = 1.3f;

    /// <summary>
    /// Multiplies a cell's own stiffness against turning when its block is inverted. A cell that hangs by a hinge would have a
    /// singular block with 1.
    /// </summary>
    public float HingeStiffening { get; init; } = 1.01f;

    /// <summary>
    /// Two cells at a free surface are turned as one if that is this many times softer than turning each alone. With a smaller
    /// gain the cells' own blocks do as well.
    /// </summary>
    public double LeastSurfacePairGain { get; init; } = 3;

    /// <summary>
    /// Up to this ratio of the greatest cell width to the least, cells count as cubes, which need no mean tilts.
    /// </summary>
    public double MostAspectWithoutMeanTilts { get; init; } = 1.2;

    /// <summary>
    /// The terms of a mean tilt add up before they are squared, so their separate springs need a margin. This one took the
    /// fewest iterations.
    /// </summary>
    public double MeanTiltMargin { get; init; } = 1.5;

    // ---- When aggregates keep to 2×2×2 boxes (Lattice).

    /// <summary>Of a cell's longest edge to its shortest. Flatter cells are better joined across their broad faces.</summary>
    public double MostAspectInBoxes { get; init; } = 1.5;

    /// <summary>Up to this ratio of the greatest shear modulus to the least, every box is taken as a good aggregate.</summary>
    public double MildContrast { get; init; } = 6;

    /// <summary>A face is extreme if the shear moduli of its two cells differ by more than this factor.</summary>
    public double ExtremeJump { get; init; } = 300;

    /// <summary>With a greater share of extreme faces, the aggregates follow the materials and not the boxes.</summary>
    public double MostExtremeFaceShare { get; init; } = 0.02;

    // ---- The coarse levels' bulk compliance 1/(3K), as a share of the shear compliance 1/(2μ) (NodeMaterial).

    /// <summary>That of ν = 0.45. Rigid aggregates cannot follow a flow that is more nearly incompressible.</summary>
    public double LeastCoarseBulk { get; init; } = 0.07;

    /// <summary>What is left to the displacements where the pressure is an unknown.</summary>
    public double SoftenedCoarseBulk { get; init; } = 0.15;

    // ---- When stencils replace the vertex kernel (BlockStencils, SideStencil, UniformRegions, CellOperator).

    /// <summary>
    /// Along each axis of a rank's block. In a smaller one the vertex kernel would still have most of the work.
    /// </summary>
    public int FewestCellsForStencils { get; init; } = 16;

    /// <summary>
    /// Of the cells that have one material all around them. With fewer, too, the vertex kernel has most of the work.
    /// </summary>
    public double LeastStencilShare { get; init; } = 0.4;

    /// <summary>
    /// A band on a side needs kernels of its own, so one with fewer lines of cells is left to the vertex kernel.
    /// </summary>
    public int FewestLinesInBand { get; init; } = 4;

    /// <summary>
    /// Stencils are dropped if a greater share of the batches would still need the vertex kernel. A stencil costs about a
    /// quarter of what that kernel does.
    /// </summary>
    public double MostRemainingBatchShare { get; init; } = 0.65;

    /// <summary>
    /// A material more than this many times as stiff as the softest has no stencil. Only the vertex kernel's rounding errors are
    /// in equilibrium, and a stencil's would pin a much stiffer body that should float.
    /// </summary>
    public double MostStencilStiffnessRatio { get; init; } = 1e4;

    /// <summary>
    /// Where a body's slenderness and contrast magnify a stencil's rounding, about 1e-15, by more than this, stencils serve the
    /// preconditioner only. The false forces in the solution thus stay below about 1e-8 of the load.
    /// </summary>
    public double MostStencilErrorGrowth { get; init; } = 1e7;

    // ---- When the solver takes cheaper operators (Discretization).

    /// <summary>Of a cell's longest edge to its shortest. Flatter cells need the true springs.</summary>
    public double MostAspectForPlainSprings { get; init; } = 1.5;

    /// <summary>A smaller body is solved in milliseconds in either precision.</summary>
    public int FewestCellsForRoundedProducts { get; init; } = 4000;

    /// <summary>Of a cell's longest edge to its shortest. The forces between flatter cells lose more to rounding.</summary>
    public double MostAspectForRoundedProducts { get; init; } = 6;

    // ---- Nearly incompressible corners (Softening).

    /// <summary>
    /// The bulk compliance that a group's leader gains, over its shear compliance. It keeps the vertex regular.
    /// </summary>
    public double SofteningGain { get; init; } = 4;

    /// <summary>A corner this much stiffer than a group is a wall to it, as steel is, and does not share its pressure.</summary>
    public double WallContrast { get; init; } = 32;

    // ---- The pressures' preconditioner (PressurePreconditioner, PressureSpace, HourglassMultigrid, SaddleSystem).
    // Its four parts overlap: all three cycles see the full checkerboard. Their weights centre the spectrum on one.

    /// <summary>Of the inverse diagonal.</summary>
    public double PressureDiagonalWeight { get; init; } = 0.7;

    /// <summary>Of each axis's multigrid cycle.</summary>
    public double PressureCycleWeight { get; init; } = 0.35;

    /// <summary>Of the checkerboard on each slice.</summary>
    public double PressureCheckerboardWeight { get; init; } = 0.35;

    /// <summary>Of the constant on each region.</summary>
    public double PressureConstantWeight { get; init; } = 0.7;

    /// <summary>
    /// Multiplies the whole preconditioner. Too short a step in the pressure costs little. Too long a one, beside a weak
    /// multigrid, makes restarts stall.
    /// </summary>
    public double PressureStep { get; init; } = 0.7;

    /// <summary>What the softened body opposes to a smooth pressure, in units of 2μ.</summary>
    public double SoftenedModulus { get; init; } = 2;

    /// <summary>No pressure is taken as less compliant than this, relative to its cells: rounding would drown it.</summary>
    public double LeastPressureCompliance { get; init; } = 1e-12;

    /// <summary>Under the exact coupling: how far a very flat cell yields to a twisting pressure, beside a uniform one.</summary>
    public double TwistCompliance { get; init; } = 0.4;
}
