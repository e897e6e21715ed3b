using Msmfe.Geometry;

namespace Msmfe.Results;

internal enum ResultField
{
    Displacement,

    /// <summary>The axial vector.</summary>
    Rotation,

    /// <summary>Total stress, in the order xx, yy, zz, xy, yz, xz.</summary>
    Stress,
    VonMises,
    StrainEnergyDensity,

    /// <summary>The index of the cell's entry in the list of materials, voids included.</summary>
    Material,
    ScaledRotation,

    /// <summary>1 where the cell was solved, and 0 in voids and in pieces that were left out.</summary>
    Solid,
}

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

internal static class ResultFields
{
    public static int Components(this ResultField field) => field switch
    {
        ResultField.Displacement or ResultField.Rotation or ResultField.ScaledRotation => 3,
        ResultField.Stress => 6,
        _ => 1,
    };
}
