using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Profiling;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Operators;

/// <summary>A = Σ Jᵀ K J over the vertices, with no matrix. The interior is done while the halo is on its way.</summary>
internal sealed unsafe class VertexOperator<TLanes, T>(MixedBody body, VertexBatch* batches, int count, Arena arena)
    : ICellOperator<T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged
{
    // Each phase is done for a run of batches. The processor can then overlap their chains of dependent operations, and the
    // sums on a vertex's two sides along x, which overlap in memory, are far enough apart not to stall on each other.
    private const int Run = 2;

    // Factors are asked for this many batches early, and cells twice as early.
    private const int Lead = 4;
    private const int MostCachedFactors = 1000;
    private const int BatchesBetweenPolls = 512;

    private readonly VertexKernel<TLanes> _kernel = new(body);
    private readonly TLanes* _values = arena.TakeUnset<TLanes>(Run * Quarters.ForcesAndMoments + 1);
    private readonly int _distinctFactors = CountDistinctFactors(batches, count);
    private readonly int[] _interior = Select(batches, count, touchingGhosts: false);
    private readonly int[] _rim = Select(batches, count, touchingGhosts: true);

    /// <summary>The batches are few, and follow a stencil that has just brought their cells into the cache.</summary>
    public bool FindsCellsCached { get; init; }

    /// <summary>Whether this is only the nearby operator of <see cref="FaceKernel{TLanes}"/>.</summary>
    public bool HasPlainSprings { get; init; }

    /// <summary>The batches that touch no ghost.</summary>
    public ReadOnlySpan<int> Interior => _interior;

    public ReadOnlySpan<int> Rim => _rim;

    public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
    {
        body.Cells.Halo.Start(x.Values, x.Components, x.Stride, traffic);
        for (int first = 0; first < _interior.Length; first += BatchesBetweenPolls)
        {
            AddBatches(Interior.Slice(first, Math.Min(BatchesBetweenPolls, _interior.Length - first)), factor, x, y);
            body.Cells.Halo.Progress();
        }

        body.Cells.Halo.Finish();
        AddBatches(_rim, factor, x, y);
        y.ClearGhosts(body.Cells);
    }

    private static int CountDistinctFactors(VertexBatch* batches, int count)
    {
        int distinct = 0;
        for (int n = 0; n < count; n++)
        {
            distinct += batches[n].HasNewFactors ? 1 : 0;
        }

        return distinct;
    }

    private static int[] Select(VertexBatch* batches, int count, bool touchingGhosts)
    {
        var selected = new List<int>();
        for (int n = 0; n < count; n++)
        {
            if (batches[n].TouchesGhosts == touchingGhosts)
            {
                selected.Add(n);
            }
        }

        return [.. selected];
    }

    // A quarter of a coming batch's factors, in step with the four phases. The hardware does not foresee these reads.
    [MethodImpl(Inline)]
    private static void PrefetchFactors(byte* factors, int quarter, nint quarterBytes)
    {
        if (Sse.IsSupported && factors != null)
        {
            for (byte* line = factors + quarter * quarterBytes, end = line + quarterBytes; line < end; line += 2 * 64)
            {
                Sse.Prefetch0(line);
                Sse.Prefetch0(line + 64);
            }
        }
    }

    // The cells 3 and 7 are the first to meet each part of x and y in their layers.
    [MethodImpl(Inline)]
    private static void PrefetchCells(VertexBatch* batch, int c, CellVector<T> x, CellVector<T> y)
    {
        long ahead = batch->FirstEntries[c] + 2 * Lead * TLanes.Count;
        if (Sse.IsSupported)
        {
            for (long offset = ahead, end = x.Length; offset < end; offset += x.Stride)
            {
                Sse.Prefetch0(x.Values + offset);
                Sse.Prefetch0(y.Values + offset);
            }
        }
    }

    public void AddBatches(ReadOnlySpan<int> selected, double factor, CellVector<T> x, CellVector<T> y)
    {
        const int Size = Quarters.ForcesAndMoments;
        long stride = x.Stride * sizeof(T);
        int skipped = HasPlainSprings ? _kernel.StiffnessAt : 0;
        nint quarterBytes = (_kernel.FactorCount(FactorForm.Plain) - skipped + 3) / 4 * sizeof(TLanes);
        TLanes* values = _values;
        TLanes* weight = values + Run * Size;
        *weight = TLanes.All(factor);
        var phases = new OperatorPhases<TLanes>(_kernel, HasPlainSprings);
        VertexBatch** current = stackalloc VertexBatch*[Run];
        byte** coming = stackalloc byte*[Run];
        void* latest = null;
        for (int first = 0; first < selected.Length; first += Run)
        {
            int run = Math.Min(Run, selected.Length - first);
            for (int n = 0; n < run; n++)
            {
                VertexBatch* batch = batches + selected[first + n];
                current[n] = batch;
                VertexBatch* later = batches + selected[Math.Min(first + Lead + n, selected.Length - 1)];
                coming[n] = _distinctFactors > MostCachedFactors && later->Factors != latest ? (byte*)later->Factors : null;
                latest = later->Factors;
                if (skipped > 0 && coming[n] != null)
                {
                    PrefetchFactors(coming[n], 0, VertexKernel<TLanes>.SpringsAt * sizeof(TLanes));
                    coming[n] += skipped * sizeof(TLanes);
                }

                if (Sse.IsSupported)
                {
                    Sse.Prefetch0(later + 2 * Lead);
                    Sse.Prefetch0(later->Permutations);
                    Sse.Prefetch0(later->Permutations + LanePermutations<TLanes>.Bytes / 2);
                }

                PrefetchFactors(coming[n], 0, quarterBytes);
                phases.TakeJumps(batch, (byte*)x.Values, stride, values + n * Size);
            }

            for (int n = 0; n < run; n++)
            {
                PrefetchFactors(coming[n], 1, quarterBytes);
                if (!FindsCellsCached)
                {
                    PrefetchCells(current[n], 7, x, y);
                    PrefetchCells(current[n], 3, x, y);
                }

                phases.Solve(current[n], values + n * Size);
            }

            for (int above = 0; above < 2; above++)
            {
                for (int n = 0; n < run; n++)
                {
                    PrefetchFactors(coming[n], 2 + above, quarterBytes);
                    phases.SumForces(current[n], values + n * Size, above, (byte*)y.Values, stride, weight);
                }
            }
        }
    }
}
