using Msmfe.Core.Mesh;

namespace Msmfe.Core.Formulas;

/// <summary>One value for each cell of the unrefined grid, read a block at a time.</summary>
internal interface ICellField
{
    string Name { get; }

    /// <summary>The values in a box that is not empty, with x fastest. Does not communicate.</summary>
    double[] Read(CellBox box);
}
