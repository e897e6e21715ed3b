using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// A vector on the nodes as an observer sees it: each cell has the values of its eight corners. That form does not depend on the
/// partition, nor on which cells share a node.
/// </summary>
internal sealed class NodeUnknowns(NodeNumbering nodes, CellVector<double> x) : IUnknowns
{
    private const int Values = 3 * 8;

    // What was written, by cell; null outside of Fill.
    private CellUnknowns? _written;

    public CellBox Block => nodes.Block.Owned;

    public int ValuesPerCell => Values;

    public void PrepareToRead() => x.UpdateGhosts(nodes, new ProfileEntry("halo"));

    public void ReadRow(int j, int k, Span<double> values)
    {
        ReadOnlySpan<int> entries = nodes.Cells.Row(j, k);
        int first = nodes.Block.Padded.Offset(new Index3(Block.Start.X, j, k));
        for (int n = 0; n < entries.Length; n++)
        {
            for (int value = 0; value < Values; value++)
            {
                values[Values * n + value] = entries[n] < 0 ? 0 : x[value % 3, nodes.NodeOf(first + n, value / 3)];
            }
        }
    }

    public void WriteRow(int j, int k, ReadOnlySpan<double> values) =>
        (_written ?? throw new InvalidOperationException("Rows can be written only within Fill.")).WriteRow(j, k, values);

    /// <summary>Collective. Sets x from the rows that the caller writes. A node may have all its cells on other ranks.</summary>
    public void Fill(Action<IUnknowns> write)
    {
        using var scratch = new Arena();
        var corners = new CellVector<double>(scratch, nodes.Cells, Values);
        _written = new CellUnknowns(nodes.Cells, corners);
        write(this);
        _written = null;
        for (int corner = 0; corner < 8; corner++)
        {
            corners.Part(3 * corner, 3).UpdateGhosts(nodes.Cells, new ProfileEntry("halo"));
        }

        foreach ((_, int place, int entry) in nodes.Cells.SolidIn(nodes.TouchingCells))
        {
            for (int value = 0; value < Values; value++)
            {
                x[value % 3, nodes.NodeOf(place, value / 3)] = corners[value, entry];
            }
        }
    }
}
