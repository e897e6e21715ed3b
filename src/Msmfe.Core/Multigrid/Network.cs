using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// Nodes in space, coupled along edges. Joining nodes into aggregates leaves a network again, so this is the form of every
/// level of the multigrid.
/// </summary>
internal abstract unsafe class Network(RankLayout ranks)
{
    public RankLayout Ranks { get; } = ranks;

    /// <summary>Ghosts included. No edge starts at a ghost.</summary>
    public int Count { get; protected init; }

    /// <summary>In the solver's units. A periodic image has its own.</summary>
    public Vec3* Positions { get; protected init; }

    /// <summary>In the order of their first nodes.</summary>
    public Edge* Edges { get; protected init; }

    public int EdgeCount { get; protected init; }

    public abstract Halo Halo { get; }

    /// <summary>By entry: the <see cref="Positions"/> of a network whose nodes are the cells.</summary>
    protected static Vec3* CentresOf(CellNumbering cells, CellSizes sizes, Arena arena)
    {
        double[][] centres = new double[3][];
        for (int d = 0; d < 3; d++)
        {
            centres[d] = new double[cells.Grid[d].Cells + 2];
            centres[d][0] = -sizes.HalfWidth(d, -1);
            for (int cell = 0; cell <= cells.Grid[d].Cells; cell++)
            {
                centres[d][cell + 1] = centres[d][cell] + sizes.HalfWidth(d, cell - 1) + sizes.HalfWidth(d, cell);
            }
        }

        Vec3* positions = arena.TakeUnset<Vec3>(cells.Count);
        foreach ((Index3 cell, _, int entry) in cells.SolidIn(cells.Block.Padded))
        {
            positions[entry] = new Vec3(centres[0][cell.X + 1], centres[1][cell.Y + 1], centres[2][cell.Z + 1]);
        }

        return positions;
    }
}

/// <summary>A network with an equation's data on its nodes and edges.</summary>
internal abstract unsafe class Network<TNode, TEdge>(RankLayout ranks) : Network(ranks)
    where TNode : unmanaged, INodeData<TNode>
    where TEdge : unmanaged, IEdgeData<TEdge>
{
    /// <summary>Adds each of the rank's own nodes to its aggregate, if it has one.</summary>
    public abstract void SumNodes(int* aggregates, TNode* sums);

    /// <summary>Adds an edge to a coarse one whose first node lies at <paramref name="about"/>.</summary>
    public abstract void AddEdge(int edge, in Vec3 about, ref TEdge sum);
}
