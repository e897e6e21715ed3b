namespace Msmfe.Elasticity.Results;

/// <summary>Takes one row of the reduced system. Indices are global and count from 0; the columns ascend.</summary>
internal delegate void RowVisitor(long row, ReadOnlySpan<long> columns, ReadOnlySpan<double> values, double rightHandSide);

/// <summary>
/// The cell-centred SPD system, assembled. Solid cells are numbered with x fastest over the whole grid, and a cell's
/// unknowns are adjacent: the displacement and, for MSMFE-0, the axial rotation times <see cref="RotationLength"/>.
/// Trilinear elements have nodes in place of cells.
/// </summary>
internal interface IReducedSystem
{
    long Unknowns { get; }

    double RotationLength { get; }

    /// <summary>Visits the rows that this rank owns, in ascending order. Does not communicate.</summary>
    void VisitRows(RowVisitor visit);
}

/// <summary>A system whose unknowns are the displacements of nodes, of which a vertex may have several or none.</summary>
internal interface INodalSystem : IReducedSystem
{
    /// <summary>Shows each row that this rank owns, with its node's coordinate along its axis. Does not communicate.</summary>
    void VisitPositions(Action<long, double> visit);
}
