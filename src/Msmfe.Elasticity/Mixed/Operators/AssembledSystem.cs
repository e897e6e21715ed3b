using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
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

    // A cell's stencil is the 3×3×3 cells around it, x fastest.
    private const int Neighbours = 27;
    private const int Centre = 13;

    private readonly VertexElimination<TLanes> _elimination;
    private readonly MixedBody _body;
    private readonly CellVector<double> _rightHandSide;
    private readonly long[] _cellNumbers;
    private readonly int _components;

    /// <summary>Collective.</summary>
    public AssembledSystem(VertexElimination<TLanes> elimination, CellVector<double> rightHandSide)
    {
        _elimination = elimination;
        _body = elimination.Body;
        _rightHandSide = rightHandSide;
        _components = _body.Method.UnknownsPerCell;
        _cellNumbers = GlobalNumbers.Of(_body.Cells);
    }

    public long Unknowns => _components * _body.Cells.TotalCount;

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
                stencil = new double[Neighbours * _components * _components];
                stencils[entry] = stencil;
            }

            for (int b = 0; b < 8; b++)
            {
                int neighbour = Centre + Quarters.Bit(b, 0) - Quarters.Bit(a, 0)
                    + 3 * (Quarters.Bit(b, 1) - Quarters.Bit(a, 1)) + 9 * (Quarters.Bit(b, 2) - Quarters.Bit(a, 2));
                for (int i = 0; i < _components; i++)
                {
                    for (int j = 0; j < _components; j++)
                    {
                        stencil[(Neighbours * i + neighbour) * _components + j] += local.At(lane, a, i, b, j);
                    }
                }
            }
        }
    }

    private void VisitLayer(int k, Dictionary<int, double[]> stencils, RowVisitor visit)
    {
        Span<long> columns = stackalloc long[Neighbours * _components];
        Span<long> numbers = stackalloc long[Neighbours];
        Span<double> values = stackalloc double[Neighbours * _components];
        Span<int> order = stackalloc int[Neighbours];
        var steps = new CellBox(new Index3(-1, -1, -1), new Index3(2, 2, 2));
        foreach ((Index3 cell, _, int entry) in _body.Cells.SolidIn(OwnedLayer(k)))
        {
            int neighbours = 0;
            for (int n = 0; n < Neighbours; n++)
            {
                int other = _body.Cells.EntryOf(cell + steps.At(n));
                if (other >= 0)
                {
                    numbers[neighbours] = _cellNumbers[other];
                    order[neighbours++] = n;
                }
            }

            numbers[..neighbours].Sort(order[..neighbours]);
            stencils.Remove(entry, out double[]? stencil);
            for (int i = 0; i < _components; i++)
            {
                Span<double> row = stencil.AsSpan(Neighbours * _components * i, Neighbours * _components);
                int count = Compress(row, numbers[..neighbours], order, i, columns, values);
                double load = _body.Units.Force * _rightHandSide[i, entry];
                visit(_components * _cellNumbers[entry] + i, columns[..count], values[..count], load);
            }
        }
    }

    private int Compress(
        Span<double> row, Span<long> numbers, Span<int> order, int component, Span<long> columns, Span<double> values)
    {
        double negligible = Negligible * row[Centre * _components + component];
        int count = 0;
        for (int n = 0; n < numbers.Length; n++)
        {
            // On a periodic axis of one or two cells, a cell is a neighbour more than once.
            bool recurs = n + 1 < numbers.Length && numbers[n + 1] == numbers[n];
            for (int j = 0; j < _components; j++)
            {
                double value = row[_components * order[n] + j];
                if (recurs)
                {
                    row[_components * order[n + 1] + j] += value;
                }
                else if (Math.Abs(value) > negligible)
                {
                    columns[count] = _components * numbers[n] + j;
                    values[count++] = value;
                }
            }
        }

        return count;
    }
}
