using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Problems;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Operators;

/// <summary>
/// The rows of A inside a block of one isotropic material on a uniform grid, which are all the same. They are even or odd
/// along each axis, so the entries towards the upper neighbours say it all.
/// </summary>
internal sealed unsafe class UniformStencil
{
    // In a smaller block the outermost cells, which the vertex kernel must do, are most of the work.
    private const int FewestCells = 16;

    private readonly double[] _entries = new double[6 * 6 * 8];

    /// <summary>Towards the component j of the neighbour that lies one step up along each axis whose bit is set.</summary>
    public double this[int i, int j, int steps] => _entries[8 * (6 * i + j) + steps];

    /// <summary>The cells that the stencil serves: all but the outermost, so that it needs neither supports nor ghosts.</summary>
    public static CellBox Interior(Body body) =>
        new(body.Block.Owned.Start + new Index3(1, 1, 1), body.Block.Owned.End - new Index3(1, 1, 1));

    /// <summary>Null if this rank's cells are not all alike.</summary>
    public static UniformStencil? Of<TLanes>(VertexElimination<TLanes> elimination)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        Body body = elimination.Body;
        if (elimination.IsSoftened || !IsUniform(body))
        {
            return null;
        }

        VertexBatch* inner = elimination.Batches;
        while (inner->TouchesSide || inner->TouchesGhosts)
        {
            inner++;
        }

        using var scratch = new Arena();
        var matrix = new VertexMatrix<TLanes>(body, scratch);
        matrix.Assemble(*inner, 1);
        var stencil = new UniformStencil();
        for (int n = 0; n < stencil._entries.Length; n++)
        {
            (int i, int j, int steps) = (n / 48, n / 8 % 6, n % 8);
            for (int cell = 0; cell < 8 && Math.Max(i, j) < body.UnknownsPerCell; cell++)
            {
                stencil._entries[n] += (cell & steps) == 0 ? matrix.At(0, cell, i, cell | steps, j) : 0;
            }
        }

        return stencil;
    }

    private static bool IsUniform(Body body)
    {
        Index3 size = body.Block.Owned.Size;
        ReadOnlySpan<CellMaterial> kinds = body.Materials.Kinds;
        bool isUniform = Math.Min(size.X, Math.Min(size.Y, size.Z)) >= FewestCells && body.Count == body.Block.Inside.Count
            && kinds.Length == 2 && kinds[1].Voigt is null
            && body.Problem is not { Method: Method.Msmfe0, Coupling: RotationCoupling.Exact };
        for (int d = 0; d < 3 && isUniform; d++)
        {
            isUniform = !body.Grid[d].Widths.ContainsAnyExcept(body.Grid[d].Widths[0]);
        }

        return isUniform;
    }
}
