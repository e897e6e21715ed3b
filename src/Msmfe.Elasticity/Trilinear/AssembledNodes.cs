using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// The trilinear system as rows of a matrix, for export. A prescribed component keeps only its diagonal entry, and has that
/// times its value as its load. So the matrix is symmetric, and the solution is the whole displacement.
/// </summary>
internal sealed class AssembledNodes : INodalSystem
{
    // Contributions that cancel leave rounding behind, which is no part of the stencil.
    private const double Negligible = 1e-14;

    private readonly Body _body;
    private readonly NodeNumbering _nodes;
    private readonly Stiffnesses _stiffnesses;
    private readonly long[] _numbers;

    // At 3·node + component: whether it is prescribed, and then its value; else its load f − K g.
    private readonly bool[] _isFixed;
    private readonly double[] _data;

    // The rows of one node: a 3×3 block for each neighbour, of which there are at most as many as its cells have corners.
    private readonly List<int> _neighbours = [];
    private readonly List<long> _neighbourNumbers = [];
    private readonly double[] _blocks = new double[9 * 8 * 8];

    // C_ikjl of one kind of material, at 9·(3i + j) + 3k + l.
    private readonly double[] _tensor = new double[81];
    private int _kind = -1;

    /// <summary>Collective. Copies the loads, so that the solve need not outlive this.</summary>
    public AssembledNodes(TrilinearSolve solve, INullSpace? nullSpace)
    {
        TrilinearSystem system = solve.System;
        _body = solve.Body;
        _nodes = system.Nodes;
        _stiffnesses = system.Stiffnesses;
        _numbers = GlobalNumbers.Of(_nodes);

        using var scratch = new Arena();
        var traffic = new ProfileEntry("halo");
        var loads = new CellVector<double>(scratch, _nodes, 3);
        var prescribed = new CellVector<double>(scratch, _nodes, 3);
        var free = new CellVector<double>(scratch, _nodes, 3);
        solve.AddLoads(loads);
        system.Supports.ClearFixed(loads);
        solve.Prescribed.AddTo(prescribed);
        system.Elements.Operator.AddProduct(-1, prescribed, loads, traffic);
        nullSpace?.BalanceLoad(loads, _body.World);

        _isFixed = new bool[3 * _nodes.Count];
        _data = new double[_isFixed.Length];
        for (int n = 0; n < _data.Length; n++)
        {
            free[n % 3, n / 3] = 1;
        }

        system.Supports.ClearFixed(free);
        free.UpdateGhosts(_nodes, traffic);
        for (int n = 0; n < _data.Length; n++)
        {
            _isFixed[n] = free[n % 3, n / 3] == 0;
            _data[n] = (_isFixed[n] ? prescribed : loads)[n % 3, n / 3];
        }
    }

    public long Unknowns => 3 * _nodes.TotalCount;

    public double RotationLength => _body.Units.Length;

    public void VisitRows(RowVisitor visit) => VisitNodes((vertex, node) =>
    {
        _neighbours.Clear();
        _neighbourNumbers.Clear();
        Array.Clear(_blocks);
        for (int corner = 0; corner < 8; corner++)
        {
            Index3 cell = vertex - NodeNumbering.Corner(corner);
            if (_body.Cells.EntryOf(cell) >= 0 && _nodes.NodeOf(_body.Block.Padded.Offset(cell), corner) == node)
            {
                AddElement(cell, corner);
                AddSprings(cell, corner);
            }
        }

        VisitRowsOf(node, visit);
    });

    public void VisitPositions(Action<long, double> visit) => VisitNodes((vertex, node) =>
    {
        for (int i = 0; i < 3; i++)
        {
            visit(3 * _numbers[node] + i, _body.Grid[i].Nodes[vertex[i]]);
        }
    });

    // Over a cell of width 2h: the integral of the linear functions of its ends a and b, each or its derivative.
    private static double Integral(double h, int a, bool slopeOfA, int b, bool slopeOfB) => (slopeOfA, slopeOfB) switch
    {
        (true, true) => (a == b ? 0.5 : -0.5) / h,
        (true, false) => a - 0.5,
        (false, true) => b - 0.5,
        _ => (a == b ? 2 : 1) * h / 3,
    };

    private void VisitNodes(Action<Index3, int> visit)
    {
        foreach (Index3 vertex in _nodes.OwnedVertices.Cells())
        {
            (int first, int end) = _nodes.NodesAt(_body.Block.Padded.Offset(vertex));
            for (int node = first; node < end; node++)
            {
                visit(vertex, node);
            }
        }
    }

    // The entry of u_i at the corner a and u_j at b is Σ C_ikjl ∫ ∂_k N_a ∂_l N_b.
    private void AddElement(Index3 cell, int corner)
    {
        int place = _body.Block.Padded.Offset(cell);
        TurnToKind(_body.Materials.KindAt[place]);
        Index3 a = NodeNumbering.Corner(corner);
        for (int other = 0; other < 8; other++)
        {
            Index3 b = NodeNumbering.Corner(other);
            Span<double> block = BlockOf(_nodes.NodeOf(place, other));
            for (int kl = 0; kl < 9; kl++)
            {
                double integral = 1;
                for (int d = 0; d < 3; d++)
                {
                    integral *= Integral(_body.Sizes.HalfWidth(d, cell[d]), a[d], d == kl / 3, b[d], d == kl % 3);
                }

                for (int ij = 0; ij < 9; ij++)
                {
                    block[ij] += _tensor[9 * ij + kl] * integral;
                }
            }
        }
    }

    private void AddSprings(Index3 cell, int corner)
    {
        int place = _body.Block.Padded.Offset(cell);
        for (int d = 0; d < 3; d++)
        {
            Side side = Sides.Of(d, NodeNumbering.Corner(corner)[d] == 1);
            Vec3 give = _body.Boundary.Give(cell, side);
            if (give != default)
            {
                for (int n = 0; n < 4; n++)
                {
                    // Two corners' shape functions overlap by a ninth of the face, and half as much for each step between them.
                    int other = NodeSupports.CornerOf(side, n);
                    double area = _body.Sizes.Volume(cell) / (2 * _body.Sizes.HalfWidth(d, cell[d]));
                    double overlap = area / (9 << int.PopCount(corner ^ other));
                    Span<double> block = BlockOf(_nodes.NodeOf(place, other));
                    for (int i = 0; i < 3; i++)
                    {
                        block[4 * i] += give[i] > 0 ? overlap * _body.Units.Length / (_body.Units.Modulus * give[i]) : 0;
                    }
                }
            }
        }
    }

    private void TurnToKind(int kind)
    {
        if (kind != _kind)
        {
            for (int n = 0; n < _tensor.Length; n++)
            {
                _tensor[n] = _stiffnesses.Voigt(kind, VoigtMatrix.Index(n / 27, n / 3 % 3), VoigtMatrix.Index(n / 9 % 3, n % 3));
            }
        }

        _kind = kind;
    }

    // By global number, since a periodic axis of one or two cells makes a node a neighbour more than once.
    private Span<double> BlockOf(int neighbour)
    {
        int index = _neighbourNumbers.IndexOf(_numbers[neighbour]);
        if (index < 0)
        {
            index = _neighbours.Count;
            _neighbours.Add(neighbour);
            _neighbourNumbers.Add(_numbers[neighbour]);
        }

        return _blocks.AsSpan(9 * index, 9);
    }

    private void VisitRowsOf(int node, RowVisitor visit)
    {
        Span<long> columns = stackalloc long[3 * _neighbours.Count];
        Span<double> values = stackalloc double[columns.Length];
        double unit = _body.Units.Force;
        for (int i = 0; i < 3; i++)
        {
            long row = 3 * _numbers[node] + i;
            double diagonal = BlockOf(node)[4 * i];
            bool isFixed = _isFixed[3 * node + i];
            int count = 0;
            for (int n = 0; n < columns.Length; n++)
            {
                long column = 3 * _neighbourNumbers[n / 3] + n % 3;
                double value = _blocks[9 * (n / 3) + 3 * i + n % 3];
                bool couples = !isFixed && !_isFixed[3 * _neighbours[n / 3] + n % 3] && Math.Abs(value) > Negligible * diagonal;
                if (couples || column == row)
                {
                    columns[count] = column;
                    values[count++] = unit * value;
                }
            }

            columns[..count].Sort(values[..count]);
            visit(row, columns[..count], values[..count], unit * _data[3 * node + i] * (isFixed ? diagonal : 1));
        }
    }
}
