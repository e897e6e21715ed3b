using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Tests.Trilinear;

/// <summary>
/// The trilinear stiffness matrix as a textbook assembles it: Bᵀ C B at 2×2×2 Gauss points, in the user's units. Its nodes are
/// found by joining the corners of cells, without the product's numbering.
/// </summary>
internal sealed class PlainMatrix
{
    private readonly Grid _grid;
    private readonly Body _body;

    // By 8·(the cell's offset in the grid) + corner: another corner at the same node, and at last the one that names it.
    private readonly int[] _joined;

    /// <param name="body">On one rank.</param>
    public PlainMatrix(Body body, bool welded)
    {
        _body = body;
        _grid = body.Grid;
        _joined = [.. Enumerable.Range(0, 8 * (int)_grid.Box.Count)];
        var neighbourhood = new CellBox(new Index3(-1, -1, -1), new Index3(2, 2, 2));
        foreach ((Index3 cell, _, _) in body.Cells.Owned)
        {
            foreach (Index3 step in neighbourhood.Cells().Where(step => body.Cells.EntryOf(cell + step) >= 0))
            {
                bool joins = welded || Math.Abs(step.X) + Math.Abs(step.Y) + Math.Abs(step.Z) == 1;
                for (int corner = 0; corner < 8 && joins; corner++)
                {
                    Index3 theirs = NodeNumbering.Corner(corner) - step;
                    if ((uint)theirs.X < 2 && (uint)theirs.Y < 2 && (uint)theirs.Z < 2)
                    {
                        _joined[NodeOf(cell, corner)] = NodeOf(cell + step, theirs.X + 2 * theirs.Y + 4 * theirs.Z);
                    }
                }
            }
        }
    }

    public int NodeOf(Index3 cell, int corner)
    {
        int node = 8 * _grid.Box.Offset(_grid.Wrap(cell)) + corner;
        while (_joined[node] != node)
        {
            node = _joined[node];
        }

        return node;
    }

    /// <summary>K u, by node.</summary>
    public Dictionary<int, Vec3> Multiply(Func<int, Vec3> displacement)
    {
        var forces = new Dictionary<int, Vec3>();
        foreach ((Index3 cell, _, _) in _body.Cells.Owned)
        {
            Vector<double> f = Element(cell) * Vector<double>.Build.Dense(24, n => displacement(NodeOf(cell, n / 3))[n % 3]);
            for (int corner = 0; corner < 8; corner++)
            {
                int node = NodeOf(cell, corner);
                forces[node] = forces.GetValueOrDefault(node) + new Vec3(f[3 * corner], f[3 * corner + 1], f[3 * corner + 2]);
            }
        }

        return forces;
    }

    private Matrix<double> Element(Index3 cell)
    {
        CellMaterial material = _body.MaterialOf(cell);
        Matrix<double> stiffness = Matrix<double>.Build.Dense(6, 6, material.Compliance).Inverse();
        Vec3 widths = _grid.Widths(cell);
        Matrix<double> element = Matrix<double>.Build.Dense(24, 24);
        for (int point = 0; point < 8; point++)
        {
            Matrix<double> b = Matrix<double>.Build.Dense(6, 24);
            for (int corner = 0; corner < 8; corner++)
            {
                // A corner's shape function is a product of three factors, each of which falls from 1 to 0 across the cell.
                double Factor(int d) => 0.5 + (((point ^ corner) >> d & 1) == 0 ? 0.5 : -0.5) / Math.Sqrt(3);
                for (int d = 0; d < 3; d++)
                {
                    double slope = (2 * (corner >> d & 1) - 1) / widths[d] * Factor((d + 1) % 3) * Factor((d + 2) % 3);
                    for (int i = 0; i < 3; i++)
                    {
                        b[i == d ? i : 6 - i - d, 3 * corner + i] = slope;
                    }
                }
            }

            element += widths.X * widths.Y * widths.Z / 8 * b.TransposeThisAndMultiply(stiffness * b);
        }

        return element;
    }
}
