using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Operators;

/// <summary>A on a uniform block: a stencil for the interior, and the vertex kernel for the shell of outermost cells.</summary>
internal sealed unsafe class StencilOperator<TLanes, T> : ICellOperator<T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged
{
    // A strip of rows has its shell done while it is in the first cache. A tile of strips keeps its layers in the second.
    private const int StripRows = StencilKernel<TLanes>.StripRows;
    private const int CacheBytes = 600_000;

    private readonly Body _body;
    private readonly CellBox _interior;
    private readonly StencilKernel<TLanes> _kernel;
    private readonly VertexOperator<TLanes, T> _shell;
    private readonly int _strips;
    private readonly int _layers;
    private readonly int _stripsInATile;

    // By strip, layer after layer: the first of the shell's batches that start in it, among those that touch no ghost.
    private readonly int[] _firstBatches;

    public StencilOperator(Body body, UniformStencil stencil, VertexBatch* batches, int count, Arena arena)
    {
        (_body, _interior) = (body, UniformStencil.Interior(body));
        Index3 size = body.Block.Inside.Size;
        _kernel = new StencilKernel<TLanes>(stencil, _interior.Size.X, size.X, size.X * size.Y, arena);
        VertexBatch* shell = arena.Take<VertexBatch>(count);
        ShellBatches = KeepShell(batches, count, shell, arena);
        _shell = new VertexOperator<TLanes, T>(body, shell, ShellBatches, arena);
        (_strips, _layers) = ((_interior.Size.Y + StripRows - 1) / StripRows, _interior.Size.Z);
        _stripsInATile = Math.Max(2, CacheBytes / (4 * StripRows * size.X * body.UnknownsPerCell * sizeof(T)));
        _firstBatches = new int[_strips * _layers + 1];
        for (int n = 0; n < ShellBatches; n++)
        {
            Index3 at = shell[n].Start - _interior.Start;
            int strip = Math.Clamp(_strips * at.Z + Math.Clamp(at.Y / StripRows, 0, _strips - 1), 0, _strips * _layers - 1);
            _firstBatches[strip + 1] += shell[n].TouchesGhosts ? 0 : 1;
        }

        for (int strip = 1; strip < _firstBatches.Length; strip++)
        {
            _firstBatches[strip] += _firstBatches[strip - 1];
        }
    }

    public int ShellBatches { get; }

    public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
    {
        _body.Halo.Start(x.Values, x.Components, x.Stride, traffic);
        _kernel.Scale(factor);
        for (int tile = 0; tile < _strips; tile += _stripsInATile)
        {
            for (int layer = 0; layer < _layers; layer++)
            {
                for (int strip = tile; strip < Math.Min(tile + _stripsInATile, _strips); strip++)
                {
                    AddStrip(strip, layer, factor, x, y);
                }
            }
        }

        _body.Halo.Finish(x.Values, x.Components, x.Stride, traffic);
        _shell.AddBatches(_shell.Rim, factor, x, y);
        y.ClearGhosts(_body);
    }

    private void AddStrip(int strip, int layer, double factor, CellVector<T> x, CellVector<T> y)
    {
        int entry = _body.EntryOf(_interior.Start + new Index3(0, StripRows * strip, layer));
        int rows = Math.Min(StripRows, _interior.Size.Y - StripRows * strip);
        _kernel.AddRows((byte*)(x.Values + entry), (byte*)(y.Values + entry), rows, (nint)x.Stride * sizeof(T), x.Components == 6);
        int place = _strips * layer + strip;
        _shell.AddBatches(_shell.Interior[_firstBatches[place].._firstBatches[place + 1]], factor, x, y);
    }

    // The batches that reach a cell of the shell, with picks that add to no other cell.
    private int KeepShell(VertexBatch* batches, int count, VertexBatch* shell, Arena arena)
    {
        using var scratch = new Arena();
        using var known = new Interner(Picks<TLanes>.Bytes, 1 << 12);
        byte* isInterior = scratch.Take<byte>(_body.Count + TLanes.Count), picks = scratch.Take<byte>(Picks<TLanes>.Bytes);
        foreach (Index3 start in (_interior with { End = _interior.End.With(0, _interior.Start.X + 1) }).Cells())
        {
            new Span<byte>(isInterior + _body.EntryOf(start), _interior.Size.X).Fill(1);
        }

        int kept = 0;
        for (VertexBatch* batch = batches; batch < batches + count; batch++)
        {
            // A run of interior cells at both extreme corners has only interior cells between.
            if (!new Span<byte>(isInterior + batch->FirstEntries[0], TLanes.Count).Contains((byte)0)
                && !new Span<byte>(isInterior + batch->FirstEntries[7], TLanes.Count).Contains((byte)0) && !batch->TouchesSide)
            {
                continue;
            }

            Buffer.MemoryCopy(batch->Picks, picks, Picks<TLanes>.Bytes, Picks<TLanes>.Bytes);
            for (int n = 0; n < 8 * TLanes.Count; n++)
            {
                ref byte pick = ref picks[8 * TLanes.Count + n];
                pick = isInterior[batch->FirstEntries[n / TLanes.Count] + n % TLanes.Count] == 1 ? (byte)TLanes.Count : pick;
            }

            ref nint shared = ref known[picks];
            if (shared == 0)
            {
                shared = (nint)arena.Take<byte>(Picks<TLanes>.Bytes);
                Buffer.MemoryCopy(picks, (void*)shared, Picks<TLanes>.Bytes, Picks<TLanes>.Bytes);
            }

            shell[kept++] = *batch with { Picks = (byte*)shared };
        }

        return kept;
    }
}
