using Msmfe.Core.Mesh;

namespace Msmfe.Core.Formulas;

/// <summary>Points at which formulas are evaluated together. Each belongs to a cell, whose field values it takes.</summary>
/// <param name="fields">By field, then by cell.</param>
internal sealed class PointBatch(IReadOnlyList<double[]> fields)
{
    public const int Capacity = 256;

    public int Count { get; private set; }

    public bool IsFull => Count == Capacity;

    /// <summary>By axis, then by point.</summary>
    public double[][] Position { get; } = [new double[Capacity], new double[Capacity], new double[Capacity]];

    /// <summary>The centre of each point's cell: by axis, then by point.</summary>
    public double[][] CellCentre { get; } = [new double[Capacity], new double[Capacity], new double[Capacity]];

    /// <summary>Each point's index into the arrays of <see cref="Fields"/>.</summary>
    public int[] Cell { get; } = new int[Capacity];

    public IReadOnlyList<double[]> Fields { get; } = fields;

    public void Clear() => Count = 0;

    public void Add(Vec3 position, Vec3 cellCentre, int cell)
    {
        int n = Count++;
        Position[0][n] = position.X;
        Position[1][n] = position.Y;
        Position[2][n] = position.Z;
        CellCentre[0][n] = cellCentre.X;
        CellCentre[1][n] = cellCentre.Y;
        CellCentre[2][n] = cellCentre.Z;
        Cell[n] = cell;
    }
}
