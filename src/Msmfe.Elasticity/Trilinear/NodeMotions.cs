using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.RigidBodies;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// The free motions of the nodes, by way of the cells'. Let C give each cell the displacement and the rotation at its centre,
/// and N give each node the mean of its cells' rigid motions there. Both are exact on rigid motions. If the cells would lose
/// P u, the nodes lose N P C u, and a load loses the transpose. So a solution has no mean motion in the mixed methods' sense.
/// </summary>
/// <param name="ofCells">For six components a cell.</param>
internal sealed class NodeMotions(TrilinearSystem system, INullSpace ofCells) : INullSpace
{
    private readonly NodeNumbering _nodes = system.Nodes;
    private readonly ProfileEntry _traffic = new("halo");

    public void Balance(CellVector<double> residual) => Project(residual, isLoad: true);

    public void Remove(CellVector<double> solution) => Project(solution, isLoad: false);

    private void Project(CellVector<double> vector, bool isLoad)
    {
        using var scratch = new Arena();
        var before = new CellVector<double>(scratch, _nodes.Cells, Rigid.Motions);
        var change = new CellVector<double>(scratch, _nodes.Cells, Rigid.Motions);
        var atNodes = new CellVector<double>(scratch, _nodes, 3);
        CellVector<double> sharers = CountSharers(scratch);

        atNodes.CopyFrom(vector);
        atNodes.UpdateGhosts(_nodes, _traffic);
        Gather(atNodes, before, sharers, isLoad);
        change.CopyFrom(before);
        if (isLoad)
        {
            ofCells.Balance(change);
        }
        else
        {
            ofCells.Remove(change);
        }

        change.AddMultiple(-1, before);
        change.UpdateGhosts(_nodes.Cells, _traffic);
        atNodes.Clear();
        Scatter(change, atNodes, sharers, isLoad);
        system.Supports.ClearFixed(atNodes);
        atNodes.ClearGhosts(_nodes);
        vector.AddMultiple(1, atNodes);
    }

    private static void Add(CellVector<double> vector, int first, int entry, Vec3 value)
    {
        vector[first, entry] += value.X;
        vector[first + 1, entry] += value.Y;
        vector[first + 2, entry] += value.Z;
    }

    // How many cells each node has.
    private CellVector<double> CountSharers(Arena arena)
    {
        var sharers = new CellVector<double>(arena, _nodes, 1);
        foreach ((_, int place, _) in _nodes.Cells.SolidIn(_nodes.TouchingCells))
        {
            for (int corner = 0; corner < 8; corner++)
            {
                sharers[0, _nodes.NodeOf(place, corner)]++;
            }
        }

        sharers.UpdateGhosts(_nodes, _traffic);
        return sharers;
    }

    // Nᵀ for a load, and C for a displacement.
    private void Gather(CellVector<double> atNodes, CellVector<double> atCells, CellVector<double> sharers, bool isLoad)
    {
        foreach ((Index3 cell, int place, int entry) in _nodes.Cells.Owned)
        {
            Vec3 reach = Reach(cell, isMean: isLoad);
            for (int corner = 0; corner < 8; corner++)
            {
                int node = _nodes.NodeOf(place, corner);
                Vec3 value = (isLoad ? 1 / sharers[0, node] : 0.125) * atNodes.VectorAt(node);
                Add(atCells, 0, entry, value);
                Add(atCells, 3, entry, Arm(reach, corner).Cross(value));
            }
        }
    }

    // Cᵀ for a load, and N for a displacement.
    private void Scatter(CellVector<double> atCells, CellVector<double> atNodes, CellVector<double> sharers, bool isLoad)
    {
        foreach ((Index3 cell, int place, int entry) in _nodes.Cells.SolidIn(_nodes.TouchingCells))
        {
            Vec3 reach = Reach(cell, isMean: !isLoad);
            for (int corner = 0; corner < 8; corner++)
            {
                int node = _nodes.NodeOf(place, corner);
                Vec3 value = atCells.VectorAt(entry) + atCells.VectorAt(entry, first: 3).Cross(Arm(reach, corner));
                Add(atNodes, 0, node, (isLoad ? 0.125 : 1 / sharers[0, node]) * value);
            }
        }
    }

    // In N a corner's arm is the half width h. In C, half the curl at the centre is the corners' mean of (1/2h) × u.
    private Vec3 Reach(Index3 cell, bool isMean)
    {
        CellSizes sizes = system.Body.Sizes;
        var half = new Vec3(sizes.HalfWidth(0, cell.X), sizes.HalfWidth(1, cell.Y), sizes.HalfWidth(2, cell.Z));
        return isMean ? half : new Vec3(0.5 / half.X, 0.5 / half.Y, 0.5 / half.Z);
    }

    [MethodImpl(Inline)]
    private static Vec3 Arm(Vec3 reach, int corner) =>
        new((2 * (corner & 1) - 1) * reach.X, ((corner & 2) - 1) * reach.Y, ((corner >> 2) * 2 - 1) * reach.Z);
}
