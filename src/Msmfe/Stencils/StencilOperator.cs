using System.Numerics;
using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Stencils;

/// <summary>
/// A on a uniform block: stencils for the interior and the sides, and the vertex kernel for the edges. The rows are taken in
/// tiles, layer after layer, so that x comes from main memory once. Cells that touch a ghost wait for the halo.
/// </summary>
internal sealed unsafe class StencilOperator<TLanes, T> : ICellOperator<T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged, INumberBase<T>
{
    // For three layers of x and one of y in a tile.
    private const int CacheBytes = 700_000;

    private readonly Body _body;
    private readonly InteriorKernel<TLanes> _kernel;
    private readonly SideOperator<TLanes, T>[] _outerSides;
    private readonly SideOperator<TLanes, T>[] _cutSides;
    private readonly VertexOperator<TLanes, T> _edges;
    private readonly CellBox _interior;
    private readonly int _tileRows;
    private readonly byte* _tileMask;
    private readonly byte* _lastTileMask;
    private readonly TLanes* _factor;

    public StencilOperator(Body body, UniformStencil stencil, VertexBatch* batches, int count, Arena arena)
    {
        (_body, _interior) = (body, stencil.Interior);
        Index3 size = body.Block.Inside.Size;
        nint row = size.X * sizeof(T);
        var strides = new Strides(sizeof(T), row, row * size.Y, (nint)CellVector<T>.StrideFor(body) * sizeof(T));
        _kernel = new InteriorKernel<TLanes>(stencil.Rows, body.UnknownsPerCell == 6, strides, arena);
        (_outerSides, _cutSides) = (Sides(touchingGhosts: false), Sides(touchingGhosts: true));
        Edges = new EdgeBatches<TLanes>(body, stencil, batches, count, arena);
        _edges = new VertexOperator<TLanes, T>(body, Edges.Batches, Edges.Count, arena);
        int rows = _interior.Size.Y, mostRows = Math.Max(8, (int)(CacheBytes / (4 * row * body.UnknownsPerCell)));
        int tiles = (rows + mostRows - 1) / mostRows;
        _tileRows = (rows + tiles - 1) / tiles;
        _tileMask = Mask(_tileRows, arena);
        _lastTileMask = Mask((rows - 1) % _tileRows + 1, arena);
        _factor = arena.Take<TLanes>(1);

        SideOperator<TLanes, T>[] Sides(bool touchingGhosts) =>
            [.. stencil.Sides.Where(side => side.TouchesGhosts == touchingGhosts)
                .Select(side => SideOperator<TLanes, T>.Create(body, side, strides, arena))];
    }

    public EdgeBatches<TLanes> Edges { get; }

    public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
    {
        _body.Halo.Start(x.Values, x.Components, x.Stride, traffic);
        *_factor = TLanes.All(factor);
        for (int firstRow = _interior.Start.Y; firstRow < _interior.End.Y; firstRow += _tileRows)
        {
            AddTile(firstRow, Math.Min(firstRow + _tileRows, _interior.End.Y), x.Values, y.Values);
        }

        _edges.AddBatches(_edges.Interior, factor, x, y);
        _body.Halo.Finish(x.Values, x.Components, x.Stride, traffic);
        foreach (SideOperator<TLanes, T> side in _cutSides)
        {
            for (int layer = side.Cells.Start.Z; layer < side.Cells.End.Z; layer++)
            {
                side.Add(side.Cells.Start.Y, side.Cells.End.Y, layer, _factor, x.Values, y.Values);
            }
        }

        _edges.AddBatches(_edges.Rim, factor, x, y);
        y.ClearGhosts(_body);
    }

    // A tile's layer is one run, through the ends of its rows.
    private int RunLength(int rows) => (rows - 1) * _body.Block.Inside.Size.X + _body.Block.Owned.Size.X;

    private byte* Mask(int rows, Arena arena) =>
        CellRun.Mask<TLanes>(RunLength(rows), n => (uint)(n % _body.Block.Inside.Size.X - 1) < _interior.Size.X, arena);

    private void AddTile(int firstRow, int endRow, T* x, T* y)
    {
        bool isFirst = firstRow == _interior.Start.Y, isLast = endRow == _interior.End.Y;
        for (int layer = _interior.Start.Z - 1; layer <= _interior.End.Z; layer++)
        {
            if (layer >= _interior.Start.Z && layer < _interior.End.Z)
            {
                int entry = _body.EntryOf(new Index3(_interior.Start.X - 1, firstRow, layer));
                byte* mask = isLast ? _lastTileMask : _tileMask;
                _kernel.Add(new CellRun(x + entry, y + entry, mask, RunLength(endRow - firstRow)), _factor);
            }

            foreach (SideOperator<TLanes, T> side in _outerSides)
            {
                CellBox cells = side.Cells;
                int from = isFirst ? cells.Start.Y : Math.Max(cells.Start.Y, firstRow);
                int to = isLast ? cells.End.Y : Math.Min(cells.End.Y, endRow);
                if (from < to && layer >= cells.Start.Z && layer < cells.End.Z)
                {
                    side.Add(from, to, layer, _factor, x, y);
                }
            }
        }
    }
}
