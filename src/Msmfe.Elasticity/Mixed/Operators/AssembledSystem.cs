using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed.Operators;

/// <summary>The reduced system as rows of a matrix, for export. Only two layers of rows are held at a time.</summary>
internal sealed unsafe class AssembledSystem<TLanes> : IReducedSystem
    where TLanes : unmanaged, ILanes<TLanes>
{
    // Contributions that cancel leave rounding behind, which is no part of the stencil.
    private const double Negligible = 1e-14;

    private readonly VertexElimination<TLanes> _elimination;
    private readonly MixedBody _body;
    private readonly CellVector<double> _rightHandSide;
    private readonly long[] _cellNumbers;
    private readonly int _n;

    /// <summary>Collective.</summary>
    public AssembledSystem(VertexElimination<TLanes> elimination, CellVector<double> rightHandSide)
    {
        _elimination = elimination;
        _body = elimination.Body;
        _rightHandSide = rightHandSide;
        _n = _body.Method.UnknownsPerCell;
        _cellNumbers = NumberCells();
    }

    public long Unknowns => _n * _body.Cells.TotalCount;

    public double RotationLength => _body.Units.Length;

    public void VisitRows(RowVisitor visit)
    {
        using var scratch = new Arena();
        var group = new VertexGroup(_body, TLanes.Count, scratch);
        var local = new VertexMatrix<TLanes>(_body, scratch);
        var stencils = new Dictionary<int, double[]>();
        int layer = _body.Block.Owned.Start.Z;
        void* assembled = null;
        for (VertexBatch* batch = _elimination.Batches; batch < _elimination.Batches + _elimination.Count; batch++)
        {
            if (batch->Factors != assembled)
            {
                local.Assemble(*batch, _body.Units.Force);
                assembled = batch->Factors;
            }

            group.Load(batch->Start);
            for (int lane = 0; lane < group.Count; lane++)
            {
                for (; layer < group.Vertices[lane].Z - 1; layer++)
                {
                    VisitLayer(layer, stencils, visit);
                }

                AddVertex(group, lane, local, stencils);
            }
        }

        for (; layer < _body.Block.Owned.End.Z; layer++)
        {
            VisitLayer(layer, stencils, visit);
        }
    }

    private long[] NumberCells()
    {
        Block block = _body.Block;
        int across = block.Partition.Blocks.X, column = block.Partition.PositionOf(block.World.Rank).X;
        long[] numbers = new long[_body.Cells.Count], runs = new long[across * block.Grid.Y.Cells];
        long next = 0;
        for (int k = 0; k < block.Grid.Z.Cells; k++)
        {
            Array.Clear(runs);
            foreach ((Index3 cell, _, _) in _body.Cells.SolidIn(OwnedLayer(k)))
            {
                runs[across * cell.Y + column]++;
            }

            block.World.AllReduce(runs, Reduction.Sum);
            for (int run = 0; run < runs.Length; run++)
            {
                (runs[run], next) = (next, next + runs[run]);
            }

            foreach ((Index3 cell, _, int entry) in _body.Cells.SolidIn(OwnedLayer(k)))
            {
                numbers[entry] = runs[across * cell.Y + column]++;
            }
        }

        _body.Cells.Halo.Update<long>(numbers);
        return numbers;
    }

    private CellBox OwnedLayer(int k)
    {
        CellBox owned = _body.Block.Owned;
        return k < owned.Start.Z || k >= owned.End.Z ? default : new CellBox(owned.Start.With(2, k), owned.End.With(2, k + 1));
    }

    private void AddVertex(VertexGroup group, int lane, VertexMatrix<TLanes> local, Dictionary<int, double[]> stencils)
    {
        for (int a = 0; a < 8; a++)
        {
            int entry = group.Entries[8 * lane + a];
            if (entry < 0 || !_body.Block.Owned.Contains(VertexGroup.CellAt(group.Vertices[lane], a)))
            {
                continue;
            }

            if (!stencils.TryGetValue(entry, out double[]? stencil))
            {
                stencils[entry] = stencil = new double[27 * _n * _n];
            }

            for (int b = 0; b < 8; b++)
            {
                int neighbour = 13 + (b & 1) - (a & 1)
                    + 3 * (Quarters.Bit(b, 1) - Quarters.Bit(a, 1)) + 9 * ((b >> 2) - (a >> 2));
                for (int i = 0; i < _n; i++)
                {
                    for (int j = 0; j < _n; j++)
                    {
                        stencil[(27 * i + neighbour) * _n + j] += local.At(lane, a, i, b, j);
                    }
                }
            }
        }
    }

    private void VisitLayer(int k, Dictionary<int, double[]> stencils, RowVisitor visit)
    {
        Span<long> columns = stackalloc long[27 * _n], numbers = stackalloc long[27];
        Span<double> values = stackalloc double[27 * _n];
        Span<int> order = stackalloc int[27];
        foreach ((Index3 cell, _, int entry) in _body.Cells.SolidIn(OwnedLayer(k)))
        {
            int neighbours = 0;
            for (int n = 0; n < 27; n++)
            {
                if (_body.Cells.EntryOf(cell + new Index3(n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1)) is >= 0 and int other)
                {
                    numbers[neighbours] = _cellNumbers[other];
                    order[neighbours++] = n;
                }
            }

            numbers[..neighbours].Sort(order[..neighbours]);
            stencils.Remove(entry, out double[]? stencil);
            for (int i = 0; i < _n; i++)
            {
                int count = Compress(stencil.AsSpan(27 * _n * i, 27 * _n), numbers[..neighbours], order, i, columns, values);
                double load = _body.Units.Force * _rightHandSide[i, entry];
                visit(_n * _cellNumbers[entry] + i, columns[..count], values[..count], load);
            }
        }
    }

    private int Compress(
        Span<double> row, Span<long> numbers, Span<int> order, int component, Span<long> columns, Span<double> values)
    {
        double negligible = Negligible * row[13 * _n + component];
        int count = 0;
        for (int n = 0; n < numbers.Length; n++)
        {
            // On a periodic axis of one or two cells, a cell is a neighbour more than once.
            bool recurs = n + 1 < numbers.Length && numbers[n + 1] == numbers[n];
            for (int j = 0; j < _n; j++)
            {
                double value = row[_n * order[n] + j];
                if (recurs)
                {
                    row[_n * order[n + 1] + j] += value;
                }
                else if (Math.Abs(value) > negligible)
                {
                    columns[count] = _n * numbers[n] + j;
                    values[count++] = value;
                }
            }
        }

        return count;
    }
}
