using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>
/// A by <see cref="BlockStencils"/>, and by the vertex kernel on the other cells. The rows are taken in tiles, layer after
/// layer, so that x comes from main memory once. Cells that touch a ghost wait for the halo.
/// </summary>
internal sealed unsafe class StencilOperator<TLanes, T> : ICellOperator<T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged, INumberBase<T>
{
    // For three layers of x and one of y in a tile.
    private const int CacheBytes = 700_000;

    private readonly MixedBody _body;
    private readonly InteriorKernel<TLanes>[] _kernelOfLabel = new InteriorKernel<TLanes>[UniformRegions.MostMaterials + 1];
    private readonly SideOperator<TLanes, T>[] _outerSides;
    private readonly SideOperator<TLanes, T>[] _cutSides;
    private readonly VertexOperator<TLanes, T> _remainder;
    private readonly VertexOperator<TLanes, T> _packed;
    private readonly CellVector<T> _packedX;
    private readonly CellVector<T> _packedY;
    private readonly Slab[] _slabs;
    private readonly TLanes* _factor;

    public StencilOperator(MixedBody body, BlockStencils stencils, RemainingBatches<TLanes> remaining, Arena arena)
    {
        _body = body;
        Remaining = remaining;
        Index3 size = body.Block.Inside.Size;
        nint row = size.X * sizeof(T);
        var strides = new Strides(sizeof(T), row, row * size.Y, (nint)CellVector<T>.StrideFor(body.Cells) * sizeof(T));
        foreach ((int label, CellRows rows) in stencils.Rows)
        {
            _kernelOfLabel[label] = new InteriorKernel<TLanes>(rows, body.Method.HasCellRotations, strides, arena);
        }

        _outerSides = Sides(touchingGhosts: false);
        _cutSides = Sides(touchingGhosts: true);
        int inPlace = remaining.InPlace;
        _remainder = new(body, remaining.Batches, inPlace, arena) { FindsCellsCached = true };
        _packed = new(body, remaining.Batches + inPlace, remaining.Count - inPlace, arena) { FindsCellsCached = true };
        _packedX = remaining.PackedCells.NewVector<T>(body.Method.UnknownsPerCell, arena);
        _packedY = remaining.PackedCells.NewVector<T>(body.Method.UnknownsPerCell, arena);
        _slabs = [.. CutIntoSlabs(new InteriorRuns<TLanes>(stencils.Labels, size.X * (size.Y + 1), arena))];
        _factor = arena.TakeUnset<TLanes>(1);

        SideOperator<TLanes, T>[] Sides(bool touchingGhosts) =>
            [.. stencils.Sides.Where(side => side.TouchesGhosts == touchingGhosts)
                .Select(side => SideOperator<TLanes, T>.Create(body, side, strides, arena))];
    }

    public RemainingBatches<TLanes> Remaining { get; }

    public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
    {
        _body.Cells.Halo.Start(x.Values, x.Components, x.Stride, traffic);
        *_factor = TLanes.All(factor);
        foreach (Slab slab in _slabs)
        {
            AddStencils(slab, x.Values, y.Values);
            _remainder.AddBatches(_remainder.Interior[slab.Batches], factor, x, y);
            _body.Cells.Halo.Progress();
        }

        Remaining.PackedCells.Gather(x, _packedX);
        _packedY.Clear();
        _packed.AddBatches(_packed.Interior, factor, _packedX, _packedY);
        Remaining.PackedCells.AddBack(_packedY, y);
        _body.Cells.Halo.Finish();
        foreach (SideOperator<TLanes, T> side in _cutSides)
        {
            for (int layer = side.Cells.Start.Z; layer < side.Cells.End.Z; layer++)
            {
                side.Add(side.Cells.Start.Y, side.Cells.End.Y, layer, _factor, x.Values, y.Values);
            }
        }

        _remainder.AddBatches(_remainder.Rim, factor, x, y);
        y.ClearGhosts(_body.Cells);
    }

    private IEnumerable<Slab> CutIntoSlabs(InteriorRuns<TLanes> runs)
    {
        CellBox owned = _body.Block.Owned;
        int rowLength = _body.Block.Inside.Size.X;
        long mostRows = Math.Max(8, CacheBytes / (4L * rowLength * _body.Method.UnknownsPerCell * Jumps<TLanes>.EntryBytes));
        long tiles = (owned.Size.Y + mostRows - 1) / mostRows;
        for (int tile = 0; tile < tiles; tile++)
        {
            int firstRow = owned.Start.Y + (int)(tile * (long)owned.Size.Y / tiles);
            int endRow = owned.Start.Y + (int)((tile + 1L) * owned.Size.Y / tiles);
            for (int layer = owned.Start.Z; layer < owned.End.Z; layer++)
            {
                // The last row and the last layer of vertices go with those before them.
                int first = _body.Cells.EntryOf(new Index3(owned.Start.X, firstRow, layer));
                int firstBatch = BatchesBefore(firstRow, layer);
                int endBatch = endRow < owned.End.Y ? BatchesBefore(endRow, layer)
                    : layer < owned.End.Z - 1 ? BatchesBefore(owned.Start.Y, layer + 1) : _remainder.Interior.Length;
                int end = first + (endRow - firstRow - 1) * rowLength + owned.Size.X;
                yield return new Slab(firstRow, endRow, layer, runs.Within(first, end), firstBatch..endBatch);
            }
        }
    }

    // How many of the remaining interior batches start before a row of a layer, by bisection.
    private int BatchesBefore(int row, int layer)
    {
        int low = 0;
        int high = _remainder.Interior.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            Index3 start = Remaining.Batches[_remainder.Interior[middle]].Start;
            if (start.Z < layer || (start.Z == layer && start.Y < row))
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    private void AddStencils(Slab slab, T* x, T* y)
    {
        foreach (LabelledRun run in slab.Runs)
        {
            _kernelOfLabel[run.Label].Add(new CellRun(x + run.Entry, y + run.Entry, (byte*)run.Mask, run.Count), _factor);
        }

        foreach (SideOperator<TLanes, T> side in _outerSides)
        {
            int firstRow = Math.Max(side.Cells.Start.Y, slab.FirstRow);
            int endRow = Math.Min(side.Cells.End.Y, slab.EndRow);
            if (firstRow < endRow && slab.Layer >= side.Cells.Start.Z && slab.Layer < side.Cells.End.Z)
            {
                side.Add(firstRow, endRow, slab.Layer, _factor, x, y);
            }
        }
    }

    /// <summary>A tile's rows in one layer, and the remaining batches that start there and touch no ghost.</summary>
    private sealed record Slab(int FirstRow, int EndRow, int Layer, LabelledRun[] Runs, Range Batches);
}
