using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>The stiffness matrix K on the nodes. As an operator it leaves out the rows of prescribed components.</summary>
internal sealed unsafe class ElementOperator<TLanes, T>(
    ElementBatches<TLanes, T> batches, NodeNumbering nodes, NodeSupports supports) : ICellOperator<T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged, INumberBase<T>
{
    public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
    {
        AddAllRows(factor, x, y, traffic);
        supports.ClearFixed(y);
    }

    /// <summary>Collective. The same with the rows of prescribed components, which hold the supports' reactions.</summary>
    public void AddAllRows(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
    {
        x.UpdateGhosts(nodes, traffic);
        TLanes* modes = stackalloc TLanes[2 * ModeTransform<TLanes, T>.Length + 1];
        AddElements(factor, x.Values, y.Values, x.Stride, (TLanes*)(((nint)modes + sizeof(TLanes) - 1) & -sizeof(TLanes)));
        supports.AddSpringForces(factor, x, y);
        y.ClearGhosts(nodes);
    }

    private void AddElements(double factor, T* x, T* y, long stride, TLanes* modes)
    {
        TLanes* forces = modes + 3 * Modes.Count;
        TLanes scale = TLanes.All(factor);
        for (ElementBatch* batch = batches.First, end = batches.End; batch < end; batch++)
        {
            ModeTransform<TLanes, T>.Gather(batch, x, stride, modes);
            ElementKernel<TLanes>.Apply(batch, scale, modes, forces);
            ModeTransform<TLanes, T>.Scatter(batch, forces, y, stride);
        }
    }
}
