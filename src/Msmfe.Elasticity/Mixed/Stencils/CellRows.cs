using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>One cell's rows of A, over the unknowns of the 27 cells around it.</summary>
internal sealed unsafe class CellRows
{
    private readonly double[] _entries = new double[6 * 6 * 27];

    // For a difference of rows: those whose size sets its rounding.
    private CellRows? _whole;

    /// <summary>The steps from a cell to itself and to its neighbours.</summary>
    public static CellBox Steps { get; } = new(new Index3(-1, -1, -1), new Index3(2, 2, 2));

    /// <summary>In the equation i, towards the component j of the cell that lies one step away.</summary>
    public double this[int i, int j, Index3 step] => _entries[Place(i, j, step)];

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
            var batches = new ReadOnlySpan<VertexBatch>(elimination.Batches, elimination.Count);
            int found = batches.BinarySearch(new StartsAt(vertex, vertices));
            VertexBatch batch = batches[found < 0 ? ~found - 1 : found];
            int lane = vertex - vertices.Offset(batch.Start);
            matrix.Assemble(batch, 1);
            for (int n = 0; n < 8 * unknowns * unknowns; n++)
            {
                int other = n % 8;
                int i = n / 8 % unknowns;
                int j = n / 8 / unknowns;
                Index3 step = Corner(other) - Corner(own);
                rows._entries[Place(i, j, step)] += inside.Contains(cell + step) ? matrix.At(lane, own, i, other, j) : 0;
            }
        }

        return rows;
    }

    /// <summary>
    /// These rows less some others, from which they differ only within the cell's own layer and the one towards a side.
    /// Entries that differ by rounding alone leave nothing.
    /// </summary>
    public CellRows Less(CellRows others, Side side)
    {
        var rows = new CellRows { _whole = this };
        for (int n = 0; n < _entries.Length; n++)
        {
            if (Steps.At(n % 27)[side.Axis()] != -side.Sign())
            {
                rows._entries[n] = WithoutRounding(_entries[n] - others._entries[n], n / 27 / 6, n / 27 % 6, 1e-30);
            }
        }

        return rows;
    }

    /// <summary>
    /// Of the entries towards one component. What is only rounding is dropped: it would tie every such cell to the ground,
    /// and a slender body moves far enough for that to show in its reactions.
    /// </summary>
    public double Sum(int i, int j) => (_whole ?? this).WithoutRounding(Steps.Cells().Sum(step => this[i, j, step]), i, j, 1e-26);

    private double WithoutRounding(double entry, int i, int j, double squaredShare) =>
        entry * entry <= squaredShare * this[i, i, 0] * this[j, j, 0] ? 0 : entry;

    private static Index3 Corner(int bits) => VertexGroup.CellAt(new Index3(1, 1, 1), bits);

    private static int Place(int i, int j, Index3 step) => 27 * (6 * i + j) + Steps.Offset(step);

    private sealed record StartsAt(int Vertex, CellBox Vertices) : IComparable<VertexBatch>
    {
        public int CompareTo(VertexBatch other) => Vertex.CompareTo(Vertices.Offset(other.Start));
    }
}
