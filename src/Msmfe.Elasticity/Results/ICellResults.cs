using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Results;

/// <summary>The computed fields on the cells that this rank owns.</summary>
internal interface ICellResults
{
    Grid Grid { get; }

    Partition Partition { get; }

    /// <summary>Empty on an idle rank.</summary>
    CellBox Block { get; }

    /// <summary>The same on all ranks. <see cref="ResultField.Solid"/> is listed only if some cell is not.</summary>
    IReadOnlyList<ResultField> Fields { get; }

    /// <summary>Writes the block's row of cells at the global (j, k), a cell's components adjacent. Voids are zero.</summary>
    void ReadRow(ResultField field, int j, int k, Span<double> values);
}
