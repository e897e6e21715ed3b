using System.Numerics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>
/// Applies any rows of A, term by term, to the three forces or the three moments of a run of cells. A neighbour enters by its
/// difference from the cell itself, so that rounding the coefficients leaves a translation free of force.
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
        _terms = arena.TakeUnset<Term>(6 * 27);
        Term* next = _terms;
        for (int j = 0; j < 6; j++)
        {
            Term* own = next;
            next++;
            var total = new Vec3(rows.Sum(first, j), rows.Sum(first + 1, j), rows.Sum(first + 2, j));
            foreach (Index3 step in CellRows.Steps.Cells())
            {
                var coefficients = new Vec3(rows[first, j, step], rows[first + 1, j, step], rows[first + 2, j, step]);
                if (step != default && coefficients != default)
                {
                    *next++ = new Term(j * strides.Component + strides.Of(step), coefficients);
                }
            }

            *own = new Term(j * strides.Component, total) { Neighbours = (int)(next - own - 1) };

            // A component that these rows do not read needs no term.
            if (own->Neighbours == 0 && total == default)
            {
                next = own;
            }
        }

        _end = next;
    }

    // Two vectors at a time share the loads of the coefficients.
    public void Add(in CellRun run, TLanes* factor)
    {
        byte* x = run.X, sums = run.Y + _firstSum;
        for (byte* mask = run.Mask, end = mask + run.Count; mask < end;
            mask += 2 * TLanes.Count, x += 2 * sizeof(TLanes), sums += 2 * sizeof(TLanes))
        {
            Triple low = default, high = default;
            for (Term* term = _terms, last = _end; term < last;)
            {
                var own = (TLanes*)(x + term->Offset);
                TLanes ownLow = own[0], ownHigh = own[1];
                Accumulate(term, ownLow, ownHigh, ref low, ref high);
                Term* next = term + 1 + term->Neighbours;
                for (term++; term < next; term++)
                {
                    var neighbour = (TLanes*)(x + term->Offset);
                    Accumulate(term, neighbour[0] - ownLow, neighbour[1] - ownHigh, ref low, ref high);
                }
            }

            low.AddTo(sums, _sumStride, *factor, TLanes.LoadPermutation(mask));
            high.AddTo(sums + sizeof(TLanes), _sumStride, *factor, TLanes.LoadPermutation(mask + TLanes.Count));
        }
    }

    [MethodImpl(Inline)]
    private static void Accumulate(Term* term, TLanes lowValue, TLanes highValue, ref Triple low, ref Triple high)
    {
        TLanes a = TLanes.Broadcast(&term->A), b = TLanes.Broadcast(&term->B), c = TLanes.Broadcast(&term->C);
        low.Add(a, b, c, lowValue);
        high.Add(a, b, c, highValue);
    }

    /// <summary>
    /// Three rows' coefficients towards one unknown. The cell's own has the rows' sums, and leads its neighbours.
    /// </summary>
    private struct Term(nint offset, Vec3 coefficients)
    {
        public nint Offset = offset;
        public int Neighbours;
        public T A = T.CreateTruncating(coefficients.X);
        public T B = T.CreateTruncating(coefficients.Y);
        public T C = T.CreateTruncating(coefficients.Z);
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

        // Lanes past the run's end may hold anything, so they are masked out and not multiplied by zero.
        [MethodImpl(Inline)]
        public readonly void AddTo(byte* sums, nint stride, TLanes factor, TLanes mask)
        {
            TLanes* a = (TLanes*)sums, b = (TLanes*)(sums + stride), c = (TLanes*)(sums + 2 * stride);
            *a = TLanes.MulAdd(factor, TLanes.Permute(_a, mask), *a);
            *b = TLanes.MulAdd(factor, TLanes.Permute(_b, mask), *b);
            *c = TLanes.MulAdd(factor, TLanes.Permute(_c, mask), *c);
        }
    }
}
