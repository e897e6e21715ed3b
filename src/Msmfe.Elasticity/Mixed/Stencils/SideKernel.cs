using System.Numerics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>
/// Applies any rows of A, term by term, to the three forces or the three moments of a run of cells. A neighbour enters by its
/// difference from the cell itself, so that rounding the entries leaves a translation free of force.
/// </summary>
internal sealed unsafe class SideKernel<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged, INumberBase<T>
{
    private readonly Term* _terms;
    private readonly Term* _end;
    private readonly nint _sumStride;
    private readonly nint _firstSum;

    /// <param name="first">The first of the three equations.</param>
    /// <param name="strides">Of x.</param>
    /// <param name="sumStride">The bytes from one component of y to the next.</param>
    public SideKernel(CellRows rows, int first, Strides strides, nint sumStride, Arena arena)
    {
        _sumStride = sumStride;
        _firstSum = first * sumStride;
        Term* next = _terms = arena.TakeUnset<Term>(6 * 27);
        for (int j = 0; j < 6; j++)
        {
            Term* own = next++;
            var total = new Vec3(rows.Sum(first, j), rows.Sum(first + 1, j), rows.Sum(first + 2, j));
            foreach (Index3 step in CellRows.Steps.Cells())
            {
                var entries = new Vec3(rows[first, j, step], rows[first + 1, j, step], rows[first + 2, j, step]);
                if (step != default && entries != default)
                {
                    *next++ = new Term(j * strides.Component + strides.Of(step), entries);
                }
            }

            *own = new Term(j * strides.Component, total) { Neighbours = (int)(next - own - 1) };
            next = own->Neighbours == 0 && total == default ? own : next;
        }

        _end = next;
    }

    // Two vectors at a time share the loads of the entries.
    public void Add(in CellRun run, TLanes* factor)
    {
        byte* x = run.X, sums = run.Y + _firstSum;
        for (byte* picks = run.Picks, end = picks + run.Count; picks < end;
            picks += 2 * TLanes.Count, x += 2 * sizeof(TLanes), sums += 2 * sizeof(TLanes))
        {
            Triple low = default, high = default;
            for (Term* term = _terms, last = _end; term < last;)
            {
                var own = (TLanes*)(x + term->Offset);
                TLanes ownLow = own[0], ownHigh = own[1];
                Accumulate(term, ownLow, ownHigh, ref low, ref high);
                for (Term* next = term + 1 + term++->Neighbours; term < next; term++)
                {
                    var neighbour = (TLanes*)(x + term->Offset);
                    Accumulate(term, neighbour[0] - ownLow, neighbour[1] - ownHigh, ref low, ref high);
                }
            }

            low.AddTo(sums, _sumStride, *factor, TLanes.LoadPicks(picks));
            high.AddTo(sums + sizeof(TLanes), _sumStride, *factor, TLanes.LoadPicks(picks + TLanes.Count));
        }
    }

    [MethodImpl(Inline)]
    private static void Accumulate(Term* term, TLanes lowValue, TLanes highValue, ref Triple low, ref Triple high)
    {
        TLanes a = TLanes.Broadcast(&term->A), b = TLanes.Broadcast(&term->B), c = TLanes.Broadcast(&term->C);
        low.Add(a, b, c, lowValue);
        high.Add(a, b, c, highValue);
    }

    /// <summary>Three rows' entries towards one unknown. The cell's own has the rows' sums, and leads its neighbours.</summary>
    private struct Term(nint offset, Vec3 entries)
    {
        public nint Offset = offset;
        public int Neighbours;
        public T A = T.CreateTruncating(entries.X);
        public T B = T.CreateTruncating(entries.Y);
        public T C = T.CreateTruncating(entries.Z);
    }

    private struct Triple
    {
        private TLanes _a;
        private TLanes _b;
        private TLanes _c;

        [MethodImpl(Inline)]
        public void Add(TLanes a, TLanes b, TLanes c, TLanes value)
        {
            _a = TLanes.MulAdd(a, value, _a);
            _b = TLanes.MulAdd(b, value, _b);
            _c = TLanes.MulAdd(c, value, _c);
        }

        // Lanes past the run's end may hold anything, so they are picked out and not multiplied by zero.
        [MethodImpl(Inline)]
        public readonly void AddTo(byte* sums, nint stride, TLanes factor, TLanes picks)
        {
            TLanes* a = (TLanes*)sums, b = (TLanes*)(sums + stride), c = (TLanes*)(sums + 2 * stride);
            *a = TLanes.MulAdd(factor, TLanes.Pick(_a, picks), *a);
            *b = TLanes.MulAdd(factor, TLanes.Pick(_b, picks), *b);
            *c = TLanes.MulAdd(factor, TLanes.Pick(_c, picks), *c);
        }
    }
}
