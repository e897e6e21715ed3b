using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Results;

/// <summary>
/// The finite element solution within the solid cells that this rank owns.
/// Corner c lies at the cell's upper end along the axis d if bit d of c is set.
/// </summary>
internal interface ICellInterior
{
    /// <summary>Writes the 72 values σ_id at <c>[9c + 3i + d]</c>. They determine the stress in the whole cell.</summary>
    void ReadCornerStresses(Index3 cell, Span<double> stresses);

    /// <summary>
    /// Writes the 24 components of the method's own rotation unknown, as axial vectors, at <c>[3c + i]</c>:
    /// constant for MSMFE-0, trilinear for MSMFE-1, and the scaled rotation for the scaled method. With nodes it is ½ curl u.
    /// </summary>
    void ReadCornerRotations(Index3 cell, Span<double> rotations);

    /// <summary>An empty batch over the problem's fields.</summary>
    PointBatch NewBatch();

    /// <summary>Adds a point of an owned cell to a batch from <see cref="NewBatch"/>.</summary>
    void AddPoint(PointBatch batch, Index3 cell, Vec3 position);
}
