using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// The map P from the rigid motions of the cells to the nodes, and its transpose. A node takes the mean of its cells' motions
/// there, each weighted by the cell's stiffness. Prescribed components take nothing. Its methods are collective.
/// </summary>
internal abstract class NodeAverage
{
    /// <summary>u ← factor·P x, in all of u. It fills the ghosts of x.</summary>
    public abstract void ToNodes(double factor, CellVector<float> x, CellVector<float> u, ProfileEntry traffic);

    /// <summary>g ← Pᵀ r, the force and the moment on each owned cell. It spoils <paramref name="work"/>.</summary>
    public abstract void ToCells(CellVector<float> r, CellVector<float> g, CellVector<float> work, ProfileEntry traffic);
}

internal sealed unsafe class NodeAverage<TLanes> : NodeAverage
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly ElementBatches<TLanes, float> _batches;
    private readonly NodeNumbering _nodes;

    // One over the sum of the weights of a node's cells; zero on ghosts and in prescribed components.
    private readonly CellVector<float> _shares;

    public NodeAverage(ElementBatches<TLanes, float> batches, NodeNumbering nodes, NodeSupports supports, Arena arena)
    {
        _batches = batches;
        _nodes = nodes;
        _shares = new CellVector<float>(arena, nodes, 3);
        TLanes* modes = stackalloc TLanes[3 * Modes.Count];
        for (ElementBatch* batch = batches.First; batch < batches.End; batch++)
        {
            Lanes.Clear(modes, 3 * Modes.Count);
            modes[0] = modes[1] = modes[2] = Weight(batch);
            ModeTransform<TLanes, float>.Scatter(batch, modes, _shares.Values, _shares.Stride);
        }

        supports.ClearFixed(_shares);
        _shares.ClearGhosts(nodes);
        for (var values = (TLanes*)_shares.Values; values < _shares.Values + _shares.Length; values++)
        {
            *values = TLanes.Inverse(*values);
        }
    }

    public override void ToNodes(double factor, CellVector<float> x, CellVector<float> u, ProfileEntry traffic)
    {
        x.UpdateGhosts(_nodes.Cells, traffic);
        u.Clear();
        TLanes* modes = stackalloc TLanes[3 * Modes.Count];
        for (ElementBatch* batch = _batches.First; batch < _batches.End; batch++)
        {
            // The mode along d is ω × h_d e_d.
            TLanes weight = TLanes.All(factor) * Weight(batch);
            TLanes hx = weight * HalfWidth(batch, 0), hy = weight * HalfWidth(batch, 1), hz = weight * HalfWidth(batch, 2);
            TLanes wx = *Cells(batch, x, 3), wy = *Cells(batch, x, 4), wz = *Cells(batch, x, 5);
            modes[0] = weight * *Cells(batch, x, 0);
            modes[1] = weight * *Cells(batch, x, 1);
            modes[2] = weight * *Cells(batch, x, 2);
            modes[4] = hx * wz;
            modes[5] = default(TLanes) - hx * wy;
            modes[6] = default(TLanes) - hy * wz;
            modes[8] = hy * wx;
            modes[12] = hz * wy;
            modes[13] = default(TLanes) - hz * wx;
            modes[3] = modes[7] = modes[9] = modes[10] = modes[11] = modes[14] = modes[15] = modes[16] = modes[17] = default;
            modes[18] = modes[19] = modes[20] = modes[21] = modes[22] = modes[23] = default;
            ModeTransform<TLanes, float>.Scatter(batch, modes, u.Values, u.Stride);
        }

        TakeShares(u, u);
    }

    public override void ToCells(CellVector<float> r, CellVector<float> g, CellVector<float> work, ProfileEntry traffic)
    {
        TakeShares(r, work);
        work.UpdateGhosts(_nodes, traffic);
        TLanes* modes = stackalloc TLanes[3 * Modes.Count];
        for (ElementBatch* batch = _batches.First; batch < _batches.End; batch++)
        {
            // The lanes without a cell write zeros, to entries that a later batch writes or that no owned cell has.
            ModeTransform<TLanes, float>.Gather(batch, work.Values, work.Stride, modes);
            TLanes weight = Weight(batch);
            TLanes hx = weight * HalfWidth(batch, 0), hy = weight * HalfWidth(batch, 1), hz = weight * HalfWidth(batch, 2);
            *Cells(batch, g, 0) = weight * modes[0];
            *Cells(batch, g, 1) = weight * modes[1];
            *Cells(batch, g, 2) = weight * modes[2];
            *Cells(batch, g, 3) = hy * modes[8] - hz * modes[13];
            *Cells(batch, g, 4) = hz * modes[12] - hx * modes[5];
            *Cells(batch, g, 5) = hx * modes[4] - hy * modes[6];
        }
    }

    // In proportion to the cell's diagonal entries of K.
    [MethodImpl(Inline)]
    private static TLanes Weight(ElementBatch* batch)
    {
        var c = (TLanes*)batch->Coefficients;
        return c[ElementBatch.Shear] * TLanes.MulAdd(c[0], c[0], TLanes.MulAdd(c[1], c[1], c[2] * c[2]));
    }

    [MethodImpl(Inline)]
    private static TLanes HalfWidth(ElementBatch* batch, int axis) =>
        TLanes.Inverse(TLanes.All(8) * ((TLanes*)batch->Coefficients)[axis]);

    [MethodImpl(Inline)]
    private static TLanes* Cells(ElementBatch* batch, CellVector<float> vector, int component) =>
        (TLanes*)(vector.Component(component) + batch->FirstCell);

    private void TakeShares(CellVector<float> source, CellVector<float> target)
    {
        TLanes* from = (TLanes*)source.Values, to = (TLanes*)target.Values, shares = (TLanes*)_shares.Values;
        for (long n = 0, count = _shares.Length / TLanes.Count; n < count; n++)
        {
            to[n] = shares[n] * from[n];
        }
    }
}
