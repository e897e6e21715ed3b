using System.Numerics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>A on the cells of a <see cref="SideStencil"/>, a piece at a time, while that is in the cache.</summary>
internal abstract unsafe class SideOperator<TLanes, T>(SideStencil side)
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged, INumberBase<T>
{
    // By layer, from the side inwards.
    private SideKernel<TLanes, T>[][] _kernels = [];

    public CellBox Cells { get; } = side.Cells;

    public static SideOperator<TLanes, T> Create(MixedBody body, SideStencil side, Strides strides, Arena arena) =>
        side.Side.Axis() == 0 ? new RowEnds(body, side, strides, arena) : new Rows(body, side, strides, arena);

    /// <summary>Does the cells in some rows of one layer. A range of rows must get its layers in rising order.</summary>
    public abstract void Add(int firstRow, int endRow, int layer, TLanes* factor, T* x, T* y);

    private void Prepare(MixedBody body, SideStencil side, Strides strides, nint sumStride, Arena arena)
    {
        CellRows[] layers = side.SecondLayer is null ? [side.Rows] : [side.Rows, side.SecondLayer];
        _kernels = new SideKernel<TLanes, T>[layers.Length][];
        for (int depth = 0; depth < layers.Length; depth++)
        {
            _kernels[depth] = new SideKernel<TLanes, T>[body.Method.UnknownsPerCell / 3];
            for (int part = 0; part < _kernels[depth].Length; part++)
            {
                _kernels[depth][part] = new SideKernel<TLanes, T>(layers[depth], 3 * part, strides, sumStride, arena);
            }
        }
    }

    private void Add(int depth, in CellRun run, TLanes* factor)
    {
        foreach (SideKernel<TLanes, T> kernel in _kernels[depth])
        {
            kernel.Add(run, factor);
        }
    }

    /// <summary>A side that is normal to y or z, whose cells lie in rows.</summary>
    private sealed class Rows : SideOperator<TLanes, T>
    {
        private readonly MixedBody _body;
        private readonly nint _inwards;
        private readonly byte* _mask;

        public Rows(MixedBody body, SideStencil side, Strides strides, Arena arena)
            : base(side)
        {
            _body = body;
            _inwards = strides.Of(default(Index3).Step(side.Side.Axis(), -side.Side.Sign())) / sizeof(T);
            _mask = CellRun.CreateMask<TLanes>(new byte[Cells.Size.X], 0, first: 0, arena);
            Prepare(body, side, strides, strides.Component, arena);
        }

        public override void Add(int firstRow, int endRow, int layer, TLanes* factor, T* x, T* y)
        {
            for (int row = firstRow; row < endRow; row++)
            {
                nint entry = _body.Cells.EntryOf(new Index3(Cells.Start.X, row, layer));
                for (int depth = 0; depth < _kernels.Length; depth++, entry += _inwards)
                {
                    Add(depth, new CellRun(x + entry, y + entry, _mask, Cells.Size.X), factor);
                }
            }
        }
    }

    /// <summary>A side that is normal to x. Its cells and their neighbours are first copied to rows that run along y.</summary>
    private sealed class RowEnds : SideOperator<TLanes, T>
    {
        // The copy holds this many layers, and starts again when it is full.
        private const int Layers = 8;

        private readonly MixedBody _body;
        private readonly int _columns;
        private readonly int _firstColumn;
        private readonly int _inwards;
        private readonly nint _rowStride;
        private readonly nint _componentStride;
        private readonly int _length;
        private readonly T* _copy;
        private readonly T* _sums;
        private readonly byte* _mask;

        public RowEnds(MixedBody body, SideStencil side, Strides strides, Arena arena)
            : base(side)
        {
            _body = body;
            _columns = side.TouchesGhosts ? 3 : 2;
            _firstColumn = side.TouchesGhosts || side.Side.IsUpper() ? -1 : 0;
            _inwards = -side.Side.Sign();
            _rowStride = strides.Y / sizeof(T);
            _componentStride = strides.Component / sizeof(T);
            _length = Cells.Size.Y + 2 + 2 * TLanes.Count;
            _copy = arena.TakeUnset<T>((Layers * body.Method.UnknownsPerCell * _columns + 1) * _length);
            _sums = arena.Take<T>(body.Method.UnknownsPerCell * _length);
            _mask = CellRun.CreateMask<TLanes>(new byte[_length], 0, first: 0, arena);
            nint column = _length * sizeof(T);
            nint component = _columns * column;
            var copyStrides = new Strides(column, sizeof(T), body.Method.UnknownsPerCell * component, component);
            Prepare(body, side, copyStrides, column, arena);
        }

        private int LayerLength => _body.Method.UnknownsPerCell * _columns * _length;

        public override void Add(int firstRow, int endRow, int layer, TLanes* factor, T* x, T* y)
        {
            int rows = endRow - firstRow;
            int slot = (layer - Cells.Start.Z) % (Layers - 2) + 1;
            for (int step = slot == 1 ? -1 : 1; step <= 1; step++)
            {
                int first = _body.Cells.EntryOf(new Index3(Cells.Start.X + _firstColumn, firstRow - 1, layer + step));
                Copy(x + first, rows + 2, _copy + (slot + step) * LayerLength);
            }

            for (int depth = 0; depth < _kernels.Length; depth++)
            {
                int column = depth * _inwards;
                T* copy = _copy + slot * LayerLength + (column - _firstColumn) * _length + 1;
                Add(depth, new CellRun(copy, _sums, _mask, rows), factor);
                AddSums(y + _body.Cells.EntryOf(new Index3(Cells.Start.X + column, firstRow, layer)), rows);
            }
        }

        private void Copy(T* x, int rows, T* copy)
        {
            nint along = _rowStride;
            nint length = _length;
            for (int c = _body.Method.UnknownsPerCell; c > 0; c--, x += _componentStride, copy += _columns * length)
            {
                T* source = x;
                for (T* target = copy, end = copy + rows; target < end; target++, source += along)
                {
                    T first = source[0];
                    T second = source[1];
                    target[0] = first;
                    target[length] = second;
                    if (_columns == 3)
                    {
                        target[2 * length] = source[2];
                    }
                }
            }
        }

        private void AddSums(T* y, int rows)
        {
            nint along = _rowStride;
            T* sums = _sums;
            for (int c = _body.Method.UnknownsPerCell; c > 0; c--, y += _componentStride, sums += _length)
            {
                T* target = y;
                for (T* sum = sums, end = sums + rows; sum < end; sum++, target += along)
                {
                    *target += *sum;
                }

                new Span<T>(sums, rows + 2 * TLanes.Count).Clear();
            }
        }
    }
}
