using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// The pressures as a checkpoint holds them, free of the partition: each cell has those of its eight corners, after its own
/// unknowns. They cannot be had again from the displacement, whose error the bulk modulus would multiply.
/// </summary>
internal sealed class SavedPressures(SaddleSystem system, CellVector<double> iterate)
{
    public const int PerCell = 8;

    private readonly CellVector<double> _corners = iterate.Part(system.Layout.Components, PerCell);

    public void Save(double[] pressures) => Visit((site, c, entry) => _corners[c, entry] = pressures[site]);

    /// <summary>Collective.</summary>
    public void Restore(double[] pressures)
    {
        for (int c = 0; c < PerCell; c++)
        {
            _corners.Part(c, 1).UpdateGhosts(system.Cells, new ProfileEntry("halo"));
        }

        Visit((site, c, entry) => pressures[site] = _corners[c, entry]);
    }

    private void Visit(Action<int, int, int> visit)
    {
        PressureSite[] sites = system.Pressures.Sites;
        for (int site = 0; site < sites.Length; site++)
        {
            for (int c = 0; c < PerCell; c++)
            {
                if (Quarters.Bit(sites[site].Cells, c) == 1)
                {
                    visit(site, c, system.Cells.EntryOf(VertexGroup.CellAt(sites[site].Vertex, c)));
                }
            }
        }
    }
}
