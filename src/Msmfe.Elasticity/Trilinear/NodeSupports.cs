using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>The components of nodes whose displacement is prescribed, and the faces that rest on springs.</summary>
internal sealed class NodeSupports
{
    // At 3·node + component, in ascending order.
    private readonly int[] _fixed;
    private readonly SpringFace[] _springs;

    public NodeSupports(Body body, NodeNumbering nodes)
    {
        var held = new HashSet<int>();
        var springs = new List<SpringFace>();
        foreach (BoundaryFace face in body.Boundary.Faces)
        {
            if (face.Held == 0 || !nodes.TouchingCells.Contains(face.Cell))
            {
                continue;
            }

            int place = body.Block.Padded.Offset(face.Cell);
            int[] corners = new int[4];
            for (int n = 0; n < 4; n++)
            {
                corners[n] = nodes.NodeOf(place, CornerOf(face.Side, n));
            }

            for (int i = 0; i < 3; i++)
            {
                if (face.Give[i] > 0)
                {
                    double stiffness = body.Units.Length / (body.Units.Modulus * face.Give[i]);
                    springs.Add(new SpringFace(corners, i, stiffness * AreaOf(body, face)));
                }

                if (face.Fixes(i))
                {
                    for (int n = 0; n < 4; n++)
                    {
                        held.Add(3 * corners[n] + i);
                    }
                }
            }
        }

        _fixed = [.. held.Order()];
        _springs = [.. springs];
    }

    /// <summary>A face's corner n, which lies at the upper end of the axis s if n is odd, and of t if n is 2 or 3.</summary>
    /// <remarks>The axes s and t follow the face's normal cyclically, as in <see cref="Bilinear"/>.</remarks>
    public static int CornerOf(Side face, int n) =>
        (face.IsUpper() ? 1 << face.Axis() : 0) | (n & 1) << ((face.Axis() + 1) % 3) | (n >> 1) << ((face.Axis() + 2) % 3);

    /// <summary>In the solver's units.</summary>
    public static double AreaOf(Body body, BoundaryFace face) =>
        body.Sizes.Volume(face.Cell) / (2 * body.Sizes.HalfWidth(face.Side.Axis(), face.Cell[face.Side.Axis()]));

    /// <summary>Zeroes the prescribed components: all those of this rank's own nodes, and some of the ghosts'.</summary>
    public void ClearFixed<T>(CellVector<T> vector)
        where T : unmanaged
    {
        foreach (int index in _fixed)
        {
            vector[index % 3, index / 3] = default;
        }
    }

    /// <summary>y ← y + factor·S x. The springs' matrix S holds the integrals of k times two corners' shape functions.</summary>
    public void AddSpringForces<T>(double factor, CellVector<T> x, CellVector<T> y)
        where T : unmanaged, INumberBase<T>
    {
        foreach ((int[] corners, int i, double stiffness) in _springs)
        {
            for (int n = 0; n < 4; n++)
            {
                double sum = 4 * double.CreateTruncating(x[i, corners[n]]) + double.CreateTruncating(x[i, corners[n ^ 3]])
                    + 2 * double.CreateTruncating(x[i, corners[n ^ 1]] + x[i, corners[n ^ 2]]);
                y[i, corners[n]] += T.CreateTruncating(factor * stiffness / 36 * sum);
            }
        }
    }

    /// <summary>Adds the diagonal of S.</summary>
    public void AddSpringDiagonal(CellVector<float> diagonal)
    {
        foreach ((int[] corners, int i, double stiffness) in _springs)
        {
            foreach (int node in corners)
            {
                diagonal[i, node] += (float)(stiffness / 9);
            }
        }
    }

    /// <param name="Stiffness">Of the whole face.</param>
    private readonly record struct SpringFace(int[] Corners, int Component, double Stiffness);
}
