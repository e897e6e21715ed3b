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
    private readonly VertexKernel<TLanes> _kernel = new(body.Problem);
    private readonly TLanes* _values = arena.Take<TLanes>(Quarters.ForcesAndMoments);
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
        foreach (int n in selected)
        {
            _kernel.TakeJumps(batches + n, x.Values, stride, _values);
            _kernel.Solve(batches + n, _values);
            _kernel.SumForces(batches + n, _values, y.Values, stride, TLanes.All(factor));
        }
    }
}
