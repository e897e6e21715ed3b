using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Preconditioning;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.RigidBodies;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// The network of the cells, with a further spring between each two that share a node which no chain of faces gives them. A weld
/// across an edge of the rank's block is left out, since a network's ghosts lie across its sides. That only costs iterations.
/// </summary>
internal sealed unsafe class WeldedNetwork : Network<NodeMaterial, Spring>
{
    private readonly CellNetwork _faces;
    private readonly List<Weld> _welds = [];

    // By edge: its number in the network of faces, or the complement of its number among the welds.
    private readonly int* _sources;

    public WeldedNetwork(Body body, CellNetwork faces, TrilinearTuning tuning, Arena arena)
        : base(faces.Ranks)
    {
        _faces = faces;
        Count = faces.Count;
        Positions = faces.Positions;
        FindWelds(body, tuning);
        _welds = [.. _welds.OrderBy(weld => weld.Edge.From)];
        EdgeCount = faces.EdgeCount + _welds.Count;
        Edges = arena.TakeUnset<Edge>(EdgeCount);
        _sources = arena.TakeUnset<int>(EdgeCount);
        for (int face = 0, weld = 0; face + weld < EdgeCount;)
        {
            bool weldIsNext = weld < _welds.Count && (face == faces.EdgeCount || _welds[weld].Edge.From < faces.Edges[face].From);
            Edges[face + weld] = weldIsNext ? _welds[weld].Edge : faces.Edges[face];
            _sources[face + weld] = weldIsNext ? ~weld++ : face++;
        }
    }

    public override Halo Halo => _faces.Halo;

    public override void SumNodes(int* aggregates, NodeMaterial* sums) => _faces.SumNodes(aggregates, sums);

    public override void AddEdge(int edge, in Vec3 about, ref Spring sum)
    {
        if (_sources[edge] >= 0)
        {
            _faces.AddEdge(_sources[edge], about, ref sum);
            return;
        }

        (Edge link, Vec3 arm) = _welds[~_sources[edge]];
        var ones = new Vec3(1, 1, 1);
        sum.AddFace(link.Weight * ones, link.Girth * ones, Positions[link.From] + arm - about);
    }

    private static double Width(Body body, Index3 cell) => Math.Cbrt(body.Sizes.Volume(cell));

    private static double Stiffness(Body body, Index3 cell) =>
        Width(body, cell) / (2 * body.Units.Modulus * body.MaterialOf(cell).Shear);

    private void FindWelds(Body body, TrilinearTuning tuning)
    {
        int[] entryAt = body.Cells.EntryAt;
        (_, int alongY, int alongZ) = body.Block.Strides;
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            for (int corner = 0; corner < 8; corner++)
            {
                int lowest = place - (~corner & 1) - ((~corner >> 1) & 1) * alongY - ((~corner >> 2) & 1) * alongZ;
                int set = 0;
                for (int c = 0; c < 8; c++)
                {
                    set |= entryAt[lowest + (c & 1) + ((c >> 1) & 1) * alongY + (c >> 2) * alongZ] < 0 ? 0 : 1 << c;
                }

                if (CornerGroups.Counts[set] > 1)
                {
                    AddWelds(body, cell, corner, set, tuning);
                }
            }
        }
    }

    // The groups around a vertex act in series, and each pair of their cells takes its share of that.
    private void AddWelds(Body body, Index3 cell, int corner, int set, TrilinearTuning tuning)
    {
        CellBox owned = body.Block.Owned;
        Index3 step = NodeNumbering.Corner(corner);
        Index3 lowest = cell + step - new Index3(1, 1, 1);
        int[] solid = [.. Enumerable.Range(0, 8).Where(c => ((set >> c) & 1) == 1)];
        double total = solid.Sum(c => Stiffness(body, lowest + NodeNumbering.Corner(c)));
        double Reach(int d) => (2 * step[d] - 1) * body.Sizes.HalfWidth(d, cell[d]);
        foreach (int c in solid.Where(c => CornerGroups.Groups[8 * set + c] != CornerGroups.Groups[8 * set + 7 - corner]))
        {
            Index3 other = lowest + NodeNumbering.Corner(c);
            int from = body.Cells.EntryOf(cell);
            int to = body.Cells.EntryOf(other);
            int[] beyond = [.. Enumerable.Range(0, 3).Where(d => other[d] < owned.Start[d] || other[d] >= owned.End[d])];
            if (beyond.Length > 1 || (beyond.Length == 0 && to < from))
            {
                continue;
            }

            double weight = tuning.WeldStiffness * Stiffness(body, cell) / total * Stiffness(body, other);
            double girth = tuning.WeldGyration * Width(body, cell) * Width(body, other) * weight;
            Side side = beyond.Length == 0 ? default : Sides.Of(beyond[0], other[beyond[0]] > cell[beyond[0]]);
            EdgeKind kind = beyond.Length == 0 ? EdgeKind.Inner : EdgeKind.Ghost;
            var edge = new Edge(from, to, (float)weight, (float)girth, kind, (byte)side);
            _welds.Add(new Weld(edge, new Vec3(Reach(0), Reach(1), Reach(2))));
        }
    }

    /// <param name="Arm">From the centre of the edge's first cell to the vertex.</param>
    private readonly record struct Weld(Edge Edge, Vec3 Arm);
}
