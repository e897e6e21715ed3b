using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.Library;

/// <summary>A field that the caller's code gives, cell by cell.</summary>
internal sealed record ComputedField(string Name, Func<int, int, int, double> Value) : ICellField
{
    public double[] Read(CellBox box) => [.. box.Cells().Select(cell => Value(cell.X, cell.Y, cell.Z))];
}
