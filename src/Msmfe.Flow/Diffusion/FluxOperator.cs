using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Core.Simd;

namespace Msmfe.Flow.Diffusion;

/// <summary>
/// (A x)_i = own_i x_i + weight·Σ_j g_ij (x_i − x_j), over a cell's neighbours j and the conductances g to them. It takes the
/// differences first, so a constant gives no flow at all, however large it is.
/// </summary>
/// <param name="above">By axis: the conductance from each entry to its upper neighbour, as long as a vector's component.</param>
/// <param name="own">It is read at each product.</param>
internal abstract unsafe class FluxOperator<T>(CellNumbering cells, T[][] above, CellVector<T> own) : ICellOperator<T>
    where T : unmanaged
{
    public double Weight { get; set; } = 1;

    public static FluxOperator<T> Create(CellNumbering cells, T[][] above, CellVector<T> own, bool portable, Arena arena) =>
        !portable && Avx512F.IsSupported
            ? new FluxOperator<T, WideLanes<T>>(cells, above, own, arena)
            : new FluxOperator<T, PortableLanes<T>>(cells, above, own, arena);

    public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
    {
        x.UpdateGhosts(cells, traffic);
        fixed (T* alongX = above[0], alongY = above[1], alongZ = above[2])
        {
            Add(factor, alongX, alongY, alongZ, own.Values, x.Values, y.Values);
        }

        y.ClearGhosts(cells);
    }

    protected abstract void Add(double factor, T* alongX, T* alongY, T* alongZ, T* own, T* x, T* y);
}

/// <summary>The kernel, with one cell to a lane.</summary>
internal sealed unsafe class FluxOperator<T, TLanes>(CellNumbering cells, T[][] above, CellVector<T> own, Arena arena)
    : FluxOperator<T>(cells, above, own)
    where T : unmanaged
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly CellBatches _batches = new(cells, TLanes.Count, arena);

    protected override void Add(double factor, T* alongX, T* alongY, T* alongZ, T* own, T* x, T* y)
    {
        TLanes ofOwn = TLanes.All(factor);
        TLanes ofFlow = TLanes.All(factor * Weight);
        CellBatch* end = _batches.First + _batches.Count;
        for (CellBatch* batch = _batches.First; batch < end; batch++)
        {
            TLanes here = Load(x + batch->First);
            TLanes flow = Outflow(batch, 0, alongX, x, here) + Outflow(batch, 1, alongY, x, here)
                + Outflow(batch, 2, alongZ, x, here);
            TLanes sum = TLanes.MulAdd(ofFlow, flow, ofOwn * Load(own + batch->First) * here);
            TLanes owned = TLanes.Permute(sum, Table(batch, CellBatch.OwnTable));
            Unsafe.WriteUnaligned(y + batch->First, Load(y + batch->First) + owned);
        }
    }

    [MethodImpl(Inline)]
    private static TLanes Load(T* values) => Unsafe.ReadUnaligned<TLanes>(values);

    [MethodImpl(Inline)]
    private static TLanes Table(CellBatch* batch, int table) =>
        TLanes.LoadPermutation(batch->Permutations + table * TLanes.Count);

    // Through both faces across an axis. A missing neighbour has no conductance.
    [MethodImpl(Inline)]
    private static TLanes Outflow(CellBatch* batch, int axis, T* above, T* x, TLanes here)
    {
        int lower = batch->Neighbours[2 * axis];
        TLanes fromLower = Table(batch, 2 * axis);
        TLanes down = TLanes.Permute(Load(above + lower), fromLower) * (here - TLanes.Permute(Load(x + lower), fromLower));
        TLanes upper = TLanes.Permute(Load(x + batch->Neighbours[2 * axis + 1]), Table(batch, 2 * axis + 1));
        return TLanes.MulAdd(Load(above + batch->First), here - upper, down);
    }
}
