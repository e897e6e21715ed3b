using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// D⁻¹ for the finest level's smoother on flat cells. D holds the true operator's entries within each line of cells along
/// their thin axis, and so is block tridiagonal. A line ends at a void, and at a side of the rank's block.
/// </summary>
internal readonly unsafe struct LineBlocks : IBlockDiagonal
{
    private readonly int _components;
    private readonly int _length;
    private readonly int _bundles;

    // By bundle, place along the line and lane: the cell's entry, or a spare one. A bundle has one line in each SIMD lane.
    private readonly int* _entries;
    private readonly int _spare;

    // By bundle and place: the blocks of LineFactors.
    private readonly Vector<float>* _blocks;
    private readonly Vector<float>* _line;
    private readonly SurfacePairs.Pair[] _surfacePairs;
    private readonly CellVector<float> _work;
    private readonly CellVector<float> _inverseDiagonal;

    /// <summary>Collective.</summary>
    public LineBlocks(MixedBody body, int axis, ICellOperator<float> a, Arena arena)
    {
        CellBox owned = body.Block.Owned;
        _components = body.Method.UnknownsPerCell;
        _length = owned.Size[axis];
        _spare = body.Cells.Count;
        _work = body.Layout.NewVector<float>(arena);
        _inverseDiagonal = body.Layout.NewVector<float>(arena);
        _surfacePairs = SurfacePairs.Find(body, _work.Stride, body.Tuning.SurfacePairShareInLines);
        var firstLayer = new CellBox(owned.Start, owned.End.With(axis, owned.Start[axis] + 1));
        Index3[] starts = owned.Count == 0 ? [] : [.. firstLayer.Cells()];
        _bundles = (starts.Length + Lanes - 1) / Lanes;
        int slots = _bundles * _length * Lanes;
        _entries = arena.TakeUnset<int>(slots);
        _blocks = arena.Take<Vector<float>>((long)_bundles * _length * BlockSize);
        _line = arena.Take<Vector<float>>(_length * _components);
        new Span<int>(_entries, slots).Fill(_spare);
        var colours = new LineColours(body.Grid, axis);
        var members = new List<int>[colours.Count];
        for (int colour = 0; colour < colours.Count; colour++)
        {
            members[colour] = [];
        }

        for (int line = 0; line < starts.Length; line++)
        {
            for (int place = 0; place < _length; place++)
            {
                Index3 cell = starts[line].Step(axis, place);
                if (body.Cells.EntryOf(cell) is >= 0 and int entry)
                {
                    int slot = (line / Lanes * _length + place) * Lanes + line % Lanes;
                    _entries[slot] = entry;
                    members[colours.Of(cell)].Add(slot);
                }
            }
        }

        Probe(body, a, members);
        for (int bundle = 0; bundle < _bundles; bundle++)
        {
            LineFactors.Factor(_blocks + (long)bundle * _length * BlockSize, _length, _components, body.Tuning.LineStiffening);
        }
    }

    private static int Lanes => Vector<float>.Count;

    private int BlockSize => LineFactors.BlockSize(_components);

    public float InverseDiagonal(int component, long entry) => _inverseDiagonal[component, (int)entry];

    public void Sweep<TSweep>(TSweep sweep)
        where TSweep : struct, ISweep
    {
        float* work = _work.Values;
        long length = _work.Length;
        for (long n = 0; n < length; n += Lanes)
        {
            sweep.Read(n).Store(work + n);
        }

        SolveLines();
        for (long n = 0; n < length; n += Lanes)
        {
            sweep.Take(n, Vector.Load(work + n));
        }

        SurfacePairs.Turn(_surfacePairs, sweep);
    }

    [MethodImpl(Inline)]
    private static bool AreAdjacent(int* entries) => Vector.Load(entries) == new Vector<int>(*entries) + Vector<int>.Indices;

    // The forces from moving all cells of one colour are, at each of them and at the cell before it, columns of its own blocks.
    private void Probe(MixedBody body, ICellOperator<float> a, List<int>[] members)
    {
        using var scratch = new Arena();
        CellVector<float> x = body.Layout.NewVector<float>(scratch);
        CellVector<float> y = _work;
        var traffic = new ProfileEntry("halo");
        int size = _components;
        foreach (List<int> slots in members)
        {
            for (int j = 0; j < size; j++)
            {
                x.Clear();
                y.Clear();
                foreach (int slot in slots)
                {
                    x[j, _entries[slot]] = 1;
                }

                a.AddProduct(1, x, y, traffic);
                foreach (int slot in slots)
                {
                    int entry = _entries[slot];
                    int before = slot / Lanes % _length == 0 ? _spare : _entries[slot - Lanes];
                    float* block = (float*)(_blocks + (long)(slot / Lanes) * BlockSize) + slot % Lanes;
                    _inverseDiagonal[j, entry] = y[j, entry] > 0 ? 1 / y[j, entry] : 0;
                    for (int i = 0; i <= j; i++)
                    {
                        block[Lanes * LineFactors.Own(size, j, i)] = y[i, entry];
                    }

                    for (int i = 0; i < size && before != _spare; i++)
                    {
                        block[Lanes * (size * j + i)] = y[i, before];
                    }
                }
            }
        }
    }

    // In place. Residuals are zero on ghosts and at the spare entry, and so stay the results.
    private void SolveLines()
    {
        for (int bundle = 0; bundle < _bundles; bundle++)
        {
            int* entries = _entries + (long)bundle * _length * Lanes;
            Gather(entries);
            LineFactors.Solve(_blocks + (long)bundle * _length * BlockSize, _length, _components, _line);
            Scatter(entries);
        }
    }

    private void Gather(int* entries)
    {
        float* line = (float*)_line, end = _work.Values + _work.Length;
        long stride = _work.Stride;
        for (int place = 0; place < _length; place++, entries += Lanes)
        {
            bool areAdjacent = AreAdjacent(entries);
            for (float* values = _work.Values; values < end; values += stride, line += Lanes)
            {
                Vector.Load(values + *entries).Store(line);
                for (int lane = 1; !areAdjacent && lane < Lanes; lane++)
                {
                    line[lane] = values[entries[lane]];
                }
            }
        }
    }

    private void Scatter(int* entries)
    {
        float* line = (float*)_line, end = _work.Values + _work.Length;
        long stride = _work.Stride;
        for (int place = 0; place < _length; place++, entries += Lanes)
        {
            bool areAdjacent = AreAdjacent(entries);
            for (float* values = _work.Values; values < end; values += stride, line += Lanes)
            {
                if (areAdjacent)
                {
                    Vector.Load(line).Store(values + *entries);
                    continue;
                }

                for (int lane = 0; lane < Lanes; lane++)
                {
                    values[entries[lane]] = line[lane];
                }
            }
        }
    }
}
