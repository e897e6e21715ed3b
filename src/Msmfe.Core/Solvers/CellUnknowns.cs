using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;

namespace Msmfe.Core.Solvers;

/// <summary>A vector on the cells, as an observer sees it.</summary>
internal sealed class CellUnknowns(CellNumbering cells, CellVector<double> x) : IUnknowns
{
    public CellBox Block => cells.Block.Owned;

    public int ValuesPerCell => x.Components;

    public void ReadRow(int j, int k, Span<double> values) => x.ReadCells(cells.Row(j, k), 1, values);

    public void WriteRow(int j, int k, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> entries = cells.Row(j, k);
        for (int n = 0; n < entries.Length; n++)
        {
            if (entries[n] < 0)
            {
                continue;
            }

            for (int c = 0; c < x.Components; c++)
            {
                x[c, entries[n]] = values[n * x.Components + c];
            }
        }
    }
}
