using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;

namespace Msmfe.Flow.Diffusion;

/// <summary>The cells as a network, with an edge for each face that conducts, and one to the ground for each leak.</summary>
internal sealed unsafe class FaceNetwork : Network<NodeMass, EdgeConductance>
{
    private readonly double[] _mass;
    private readonly int[] _ghosts;

    /// <param name="above">The conductances of <paramref name="faces"/>, in the cycle's unit.</param>
    /// <param name="leak">By entry, in the same unit.</param>
    public FaceNetwork(Conductances faces, float[][] above, float* leak, double[] mass, Arena arena)
        : base(RankLayout.Of(faces.Cells, faces.Sizes))
    {
        CellNumbering cells = faces.Cells;
        _mass = mass;
        _ghosts = cells.Ghosts;
        Halo = cells.Halo;
        Count = cells.Count;
        Positions = CentresOf(cells, faces.Sizes, arena);
        CellBox owned = cells.Block.Owned;
        Edges = arena.TakeUnset<Edge>(4L * cells.OwnedCount + cells.Ghosts.Length);
        int count = 0;
        foreach ((Index3 cell, int place, int entry) in cells.Owned)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                int stride = cells.Block.Strides[axis];
                if (cell[axis] == owned.Start[axis] && cells.EntryAt[place - stride] is >= 0 and int lower)
                {
                    Add(entry, lower, above[axis][lower], EdgeKind.Ghost, Sides.Of(axis, upper: false));
                }

                EdgeKind kind = cell[axis] + 1 < owned.End[axis] ? EdgeKind.Inner : EdgeKind.Ghost;
                Add(entry, cells.EntryAt[place + stride], above[axis][entry], kind, Sides.Of(axis, upper: true));
            }

            Add(entry, -1, leak[entry], EdgeKind.Ground, default);
        }

        EdgeCount = count;

        [MethodImpl(Inline)]
        void Add(int from, int to, float conductance, EdgeKind kind, Side side)
        {
            if (conductance > 0)
            {
                Edges[count++] = new Edge(from, to, conductance, float.PositiveInfinity, kind, (byte)side);
            }
        }
    }

    public override Halo Halo { get; }

    public override void SumNodes(int* aggregates, NodeMass* sums)
    {
        int ghost = 0;
        for (int node = 0; node < Count; node++)
        {
            if (ghost < _ghosts.Length && _ghosts[ghost] == node)
            {
                ghost++;
            }
            else if (aggregates[node] >= 0)
            {
                sums[aggregates[node]].Value += _mass[node];
            }
        }
    }

    public override void AddEdge(int edge, in Vec3 about, ref EdgeConductance sum) => sum.Value += Edges[edge].Weight;
}
