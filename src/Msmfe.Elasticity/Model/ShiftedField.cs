using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Elasticity.Model;

/// <summary>A field on a grid that was padded or cropped.</summary>
/// <param name="covered">Where the original's cells lie among the new grid's. It may reach beyond that grid.</param>
/// <param name="outside">The value in all other cells.</param>
internal sealed class ShiftedField(ICellField original, CellBox covered, double outside) : ICellField
{
    public string Name => original.Name;

    public double[] Read(CellBox box) => Read(box, part => part.Count == 0 ? [] : original.Read(part));

    public double[] ReadTogether(CellBox box, ICommunicator world) => Read(box, part => original.ReadTogether(part, world));

    private double[] Read(CellBox box, Func<CellBox, double[]> readOriginal)
    {
        Index3 start = Index3.Of(d => Math.Max(box.Start[d], covered.Start[d]));
        var common = new CellBox(start, Index3.Of(d => Math.Max(start[d], Math.Min(box.End[d], covered.End[d]))));
        double[] read = readOriginal(new CellBox(start - covered.Start, common.End - covered.Start));
        if (common == box)
        {
            return read;
        }

        double[] values = new double[box.Count];
        Array.Fill(values, outside);
        for (int first = 0; first < read.Length; first += common.Size.X)
        {
            Array.Copy(read, first, values, box.Offset(common.At(first)), common.Size.X);
        }

        return values;
    }
}
