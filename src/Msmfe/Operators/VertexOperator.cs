using Msmfe.Elimination;
using Msmfe.Model;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Operators;

/// <summary>A = Σ Jᵀ K J over the vertices, with no matrix. The interior is done while the halo is on its way.</summary>
internal sealed unsafe class VertexOperator<TLanes, T>(Body body, VertexBatch* batches, int count, Arena arena) : ICellOperator<T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged
{
    // Each phase is done for a run of batches. The processor can then overlap their chains of dependent operations, and the
    // sums on a vertex's two sides along x, which overlap in memory, are far enough apart not to stall on each other.
    private static readonly int Run = (int)Multigrid.Tuning.Get("RUN", 4);

    private readonly VertexKernel<TLanes> _kernel = new(body.Problem);
    private readonly TLanes* _values = arena.Take<TLanes>(Run * Quarters.ForcesAndMoments + 1);
    private readonly int[] _interior = Select(batches, count, touchingGhosts: false);
    private readonly int[] _rim = Select(batches, count, touchingGhosts: true);

    public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
    {
        body.Halo.Start(x.Values, x.Components, x.Stride, traffic);
        AddBatches(_interior, factor, x, y);
        body.Halo.Finish(x.Values, x.Components, x.Stride, traffic);
        AddBatches(_rim, factor, x, y);
        y.ClearGhosts(body);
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

    private void AddBatches(int[] selected, double factor, CellVector<T> x, CellVector<T> y)
    {
        long stride = x.Stride * sizeof(T);
        TLanes* values = _values, weight = values + Run * Quarters.ForcesAndMoments;
        *weight = TLanes.All(factor);
        VertexKernel<TLanes> kernel = _kernel;
        for (int first = 0; first < selected.Length; first += Run)
        {
            ReadOnlySpan<int> run = selected.AsSpan(first, Math.Min(Run, selected.Length - first));
            for (int n = 0; n < run.Length; n++)
            {
                kernel.TakeJumps(batches + run[n], x.Values, stride, values + n * Quarters.ForcesAndMoments);
            }

            for (int n = 0; n < run.Length; n++)
            {
                kernel.Solve(batches + run[n], values + n * Quarters.ForcesAndMoments);
            }

            for (int above = 0; above < 2; above++)
            {
                for (int n = 0; n < run.Length; n++)
                {
                    kernel.SumForces(batches + run[n], values + n * Quarters.ForcesAndMoments, above, y.Values, stride, weight);
                }
            }
        }
    }
}
