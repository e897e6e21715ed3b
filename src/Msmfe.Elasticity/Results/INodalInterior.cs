using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Results;

/// <summary>The interior of elements whose displacement, rotation and stress are all trilinear between the corners.</summary>
internal interface INodalInterior : ICellInterior
{
    /// <summary>Writes the 24 components of the whole displacement at <c>[3c + i]</c>.</summary>
    void ReadCornerDisplacements(Index3 cell, Span<double> displacements);
}
