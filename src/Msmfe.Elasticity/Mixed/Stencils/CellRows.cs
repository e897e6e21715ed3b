using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>One cell's rows of A, over the unknowns of the 27 cells around it.</summary>
internal sealed unsafe class CellRows
{
    // Below these shares of the product of two diagonal coefficients, a square is only rounding: that of a difference of two
    // coefficients, and that of a sum of 27.
    private const double RoundingOfDifference = 1e-30;
    private const double RoundingOfSum = 1e-26;

    private readonly double[] _coefficients = new double[6 * 6 * 27];

    // For a difference of rows: those whose size sets its rounding.
    private CellRows? _whole;

    /// <summary>The steps from a cell to itself and to its neighbours.</summary>
    public static CellBox Steps { get; } = new(new Index3(-1, -1, -1), new Index3(2, 2, 2));

    /// <summary>In the equation i, towards the component j of the cell that lies one step away.</summary>
    public double this[int i, int j, Index3 step] => _coefficients[IndexOf(i, j, step)];

    /// <summary>The same, for one step up along each axis whose bit is set.</summary>
    public double this[int i, int j, int bits] => this[i, j, Corner(bits)];

    /// <summary>Sums the matrices of the cell's vertices. The block must have no voids.</summary>
    public static CellRows Of<TLanes>(Index3 cell, VertexElimination<TLanes> elimination, VertexMatrix<TLanes> matrix)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        var rows = new CellRows();
        int unknowns = elimination.Body.Method.UnknownsPerCell;
        CellBox owned = elimination.Body.Block.Owned;
        CellBox inside = elimination.Body.Block.Inside;
        CellBox vertices = owned with { End = owned.End + new Index3(1, 1, 1) };
        for (int own = 0; own < 8; own++)
        {
            int vertex = vertices.Offset(cell + Corner(7 - own));
            VertexBatch batch = *BatchOf(vertex, vertices, elimination.Batches, elimination.Count);
            int lane = vertex - vertices.Offset(batch.Start);
            matrix.Assemble(batch, 1);
            for (int other = 0; other < 8; other++)
            {
                Index3 step = Corner(other) - Corner(own);
                if (!inside.Contains(cell + step))
                {
                    continue;
                }

                for (int i = 0; i < unknowns; i++)
                {
                    for (int j = 0; j < unknowns; j++)
                    {
                        rows._coefficients[IndexOf(i, j, step)] += matrix.At(lane, own, i, other, j);
                    }
                }
            }
        }

        return rows;
    }

    /// <summary>
    /// These rows less some others, from which they differ only within the cell's own layer and the one towards a side.
    /// Coefficients that differ by rounding alone leave nothing.
    /// </summary>
    public CellRows Less(CellRows others, Side side)
    {
        var rows = new CellRows { _whole = this };
        foreach (Index3 step in Steps.Cells())
        {
            if (step[side.Axis()] == -side.Sign())
            {
                continue;
            }

            for (int i = 0; i < 6; i++)
            {
                for (int j = 0; j < 6; j++)
                {
                    double difference = this[i, j, step] - others[i, j, step];
                    rows._coefficients[IndexOf(i, j, step)] = WithoutRounding(difference, i, j, RoundingOfDifference);
                }
            }
        }

        return rows;
    }

    /// <summary>
    /// Of the coefficients towards one component. What is only rounding is dropped: it would tie every such cell to the ground,
    /// and a slender body moves far enough for that to show in its reactions.
    /// </summary>
    public double Sum(int i, int j)
    {
        double sum = 0;
        foreach (double coefficient in _coefficients.AsSpan(IndexOf(i, j, Steps.Start), 27))
        {
            sum += coefficient;
        }

        return (_whole ?? this).WithoutRounding(sum, i, j, RoundingOfSum);
    }

    private double WithoutRounding(double value, int i, int j, double squaredShare) =>
        value * value <= squaredShare * this[i, i, 0] * this[j, j, 0] ? 0 : value;

    private static Index3 Corner(int bits) => VertexGroup.CellAt(new Index3(1, 1, 1), bits);

    private static int IndexOf(int i, int j, Index3 step) => 27 * (6 * i + j) + Steps.Offset(step);

    // The last batch that starts no later than a vertex, by bisection.
    private static VertexBatch* BatchOf(int vertex, CellBox vertices, VertexBatch* batches, int count)
    {
        while (count > 1)
        {
            int half = count / 2;
            batches += vertices.Offset(batches[half].Start) <= vertex ? half : 0;
            count -= half;
        }

        return batches;
    }
}
