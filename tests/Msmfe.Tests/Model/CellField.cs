using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.Tests.Model;

/// <summary>A field that a function gives.</summary>
internal sealed record CellField(string Name, Func<Index3, double> Value) : ICellField
{
    public static Formula Parse(string text, IEnumerable<ICellField> fields) =>
        Formula.Parse(text, FormulaScope.Empty with { Fields = [.. fields.Select(field => field.Name)] });

    public double[] Read(CellBox box) => [.. box.Cells().Select(Value)];
}
