using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>
/// What any discretization recovers in a body's cells, in the solver's units. <see cref="ResultField"/> turns these into the
/// fields that users read.
/// </summary>
/// <param name="memory">Holds the vectors. They outlive their simulation, and go when the last reader lets go of them.</param>
internal abstract class CellResults(Body body, Arena memory) : ICellResults
{
    public Body Body => body;

    public CellVector<double> Displacement { get; protected init; }

    public CellVector<double> Rotation { get; protected init; }

    /// <summary>It has no components unless the method scales its rotation.</summary>
    public CellVector<double> ScaledRotation { get; protected init; }

    /// <summary>In the order xx, yy, zz, xy, yz, xz.</summary>
    public CellVector<double> Stress { get; } = new(memory, body.Cells, 6);

    public CellVector<double> EnergyDensity { get; } = new(memory, body.Cells, 1);

    public Grid Grid => body.Grid;

    public Partition Partition => body.Block.Partition;

    public CellBox Block => body.Block.Owned;

    public IReadOnlyList<ResultField> Fields =>
        [.. ResultField.All.Where(candidate => candidate.IsWritten?.Invoke(this) ?? true)];

    public void ReadRow(ResultField field, int j, int k, Span<double> values)
    {
        field.Read(this, j, k, values);
        KeepMemoryUntilHere();
    }

    /// <summary>To be called after reading a vector, or the collector might free it during the reading.</summary>
    protected void KeepMemoryUntilHere() => GC.KeepAlive(memory);
}
