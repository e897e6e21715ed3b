using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.RigidBodies;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>Between the nodes and the first coarse level, by way of the cells' rigid motions.</summary>
/// <param name="ofCells">Between the cells and that level.</param>
internal sealed class NodeTransfer(
    NodeNumbering nodes, NodeAverage average, Transfer ofCells, double damping, ProfileEntry traffic, Arena arena)
    : IFinestTransfer
{
    private readonly CellVector<float> _cells = new(arena, nodes.Cells, Rigid.Motions);
    private readonly CellVector<float> _work = new(arena, nodes, 3);

    public ICoarseSolver Coarse => ofCells.Coarse;

    public void Restrict(CellVector<float> fine)
    {
        average.ToCells(fine, _cells, _work, traffic);
        ofCells.Restrict(_cells);
    }

    public void Prolong(CellVector<float> fine)
    {
        ofCells.Prolong(_cells);
        average.ToNodes(damping, _cells, fine, traffic);
    }

    /// <summary>Gives back the memory of the work vectors, until the next solve.</summary>
    public void Rest()
    {
        _cells.Forget();
        _work.Forget();
    }

    /// <summary>Collective. Sets the free components of the nodes to the mean of the cells' rigid motions there.</summary>
    public void Interpolate(CellVector<double> displacement, CellVector<double> rotation, CellVector<double> x)
    {
        _cells.Recall();
        _work.Recall();

        // Brings the values into the range of single precision.
        double size = nodes.World.Max(Math.Max(displacement.LargestMagnitude(), rotation.LargestMagnitude()));
        double inverse = size > 0 ? 1 / size : 0;
        for (int i = 0; i < 3; i++)
        {
            for (int entry = 0; entry < nodes.Cells.Count; entry++)
            {
                _cells[i, entry] = (float)(inverse * displacement[i, entry]);
                _cells[3 + i, entry] = (float)(inverse * rotation[i, entry]);
            }
        }

        average.ToNodes(1, _cells, _work, traffic);
        for (int i = 0; i < 3; i++)
        {
            for (int node = 0; node < nodes.Count; node++)
            {
                x[i, node] = size * _work[i, node];
            }
        }
    }
}
