using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Preconditioning;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed;

/// <summary>Predicts a solve's peak resident memory, in bytes. The coefficients are fitted to measured runs.</summary>
internal static class MemoryEstimate
{
    /// <summary>The .NET runtime and MPI.</summary>
    public const long ForEachRank = 55_000_000;

    // For each cell of the box: its material, entry, piece and outer corners, and then each field's value.
    private const int BoxCell = 16;
    private const int FieldValue = 10;

    // For each solid cell and each of its unknowns: the most that the set-up, the solve or the recovery holds.
    private const int SolidCell = 160;
    private const int Unknown = 43;

    // What the coarse levels add where they are not all alike, or not even regular.
    private const int VariedLevels = 170;
    private const int IrregularLevels = 300;

    // What smoothing whole lines of flat cells adds, if the cells have rotations and if they have none.
    private const int LinesWithRotations = 210;
    private const int LinesWithout = 80;

    // An anisotropic kind's compliance, turned and unturned, and its place in the list of known ones. Then a cell's copy from
    // which K is made anew, and what the set-up of the cycle holds for a while.
    private const int AnisotropicKind = 750;
    private const int CoupledCell = 550;

    // That copy again, for CG's products in single precision.
    private const int RoundedCompliance = 21 * sizeof(float);

    // What the solver for nearly incompressible materials adds: its Krylov basis, and the pressures.
    private const int BasisOfAnUnknown = 140;
    private const int PressuresOfACell = 1050;

    // Trilinear elements: for each cell of the box its nodes' numbers, and then for each solid cell and each node.
    private const int NodalBoxCell = 8;
    private const int NodalCell = 200;
    private const int Node = 200;

    // What they add where each cell has its own widths, its own material, or its own anisotropic material.
    private const int GradedElement = 80;
    private const int VariedElement = 150;
    private const int AnisotropicElement = 750;

    /// <summary>
    /// Summed over the ranks, before any cell is read: what one isotropic material on a uniform grid would take.
    /// </summary>
    public static long AtLeast(Problem problem, long solidCells, int ranks) =>
        ranks * ForEachRank + (long)Plain(problem, problem.Grid.Cells.Product, solidCells);

    /// <summary>Collective. What this rank takes beside <see cref="ForEachRank"/>.</summary>
    public static long ForBody(MixedBody body, ModelSummary model)
    {
        long withPressures = body.World.Sum(body.CellsWithPressures());
        bool rounds = withPressures == 0 && Discretization.SuitsRoundedProducts(body);
        FactorSample factors = FactorSample.Of(body, withPressures > 0, rounds);
        bool isRegular = Lattice.Of(body, body.Tuning) is not null;
        double perCell = isRegular ? VariedLevels * factors.DistinctShare : IrregularLevels;

        // Rounded products store the right-hand side. Cells that are mostly alike have stencils in their place.
        perCell += rounds ? sizeof(double) * body.Method.UnknownsPerCell * (isRegular ? factors.DistinctShare : 1) : 0;
        if (withPressures > 0)
        {
            perCell += BasisOfAnUnknown * body.Method.UnknownsPerCell
                + (double)PressuresOfACell * withPressures / model.SolidCells;
        }

        double kinds = 0;
        foreach (ref readonly CellMaterial kind in body.Materials.HasAnisotropicCells ? body.Kinds : default)
        {
            kinds += kind.Voigt is null ? 0 : AnisotropicKind;
        }

        perCell += ThinAxis.Of(body) is null ? 0 : body.Method.HasCellRotations ? LinesWithRotations : LinesWithout;
        perCell += body.HasCoupledCells && factors.DistinctShare > 0 ? CoupledCell + (rounds ? RoundedCompliance : 0) : 0;
        double plain = Plain(body.Problem, body.Block.Padded.Count, body.Cells.Count);
        return (long)(plain + perCell * body.Cells.Count + factors.Bytes + kinds);
    }

    /// <summary>The same for trilinear elements.</summary>
    public static long ForNodes(Body body, ModelSummary model)
    {
        double furtherNodes = Math.Max(0, model.Unknowns / (3.0 * model.SolidCells) - 1);
        double perCell = Node * furtherNodes + (body.Cells.HasVoids ? IrregularLevels : 0);

        // Elements are stored in batches, and one new material makes a batch a new one.
        double varied = Math.Min(1, 8.0 * body.Materials.Kinds.Length / Math.Max(1, body.Cells.OwnedCount));
        bool IsGraded(int axis) => body.Grid[axis].Widest > 1.001 * body.Grid[axis].Narrowest;
        perCell += Math.Max(
            varied * (body.Materials.HasAnisotropicCells ? AnisotropicElement : VariedElement),
            IsGraded(0) || IsGraded(1) || IsGraded(2) ? GradedElement : 0);
        return (long)(Plain(body.Problem, body.Block.Padded.Count, body.Cells.Count) + perCell * body.Cells.Count);
    }

    /// <summary>What each cell of the box takes, solid or not, whatever is solved.</summary>
    public static int ForBoxCell(Problem problem) => BoxCell + FieldValue * problem.Fields.Count;

    private static double Plain(Problem problem, double boxCells, double solidCells) =>
        boxCells * ForBoxCell(problem) + (problem.Traits.HasNodes
            ? boxCells * NodalBoxCell + solidCells * (NodalCell + Node)
            : solidCells * (SolidCell + Unknown * problem.Traits.UnknownsPerCell));
}
