using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>What the user said of a field's file.</summary>
/// <param name="Origin">"file:line", for messages.</param>
internal sealed record FieldSource(string Name, string Origin, string Path)
{
    /// <summary>The grid's axis for each index of the array, first index first; null for z, y, x.</summary>
    public string? Axes { get; init; }

    public KnownFacts Facts { get; init; } = new();

    public SampleType Type { get; init; }

    /// <summary>The bytes before the first value of a raw file.</summary>
    public long Offset { get; init; }

    public string? Dataset { get; init; }

    public string? Keyword { get; init; }

    /// <summary>Which of a cell's values to read, from zero.</summary>
    public int? Component { get; init; }

    /// <summary>The report step in a restart file.</summary>
    public int? Step { get; init; }

    /// <summary>The value of the cells for which the file has none.</summary>
    public double? Outside { get; init; }

    public string? Column { get; init; }

    /// <summary>For a table: the field that has each cell's row, given the grid's cells.</summary>
    public Func<Index3, ICellField>? Rows { get; init; }

    /// <summary>Whether to apply the file's calibration. Null if the user did not say, which only NIfTI reads as yes.</summary>
    public bool? Calibrate { get; init; }

    /// <summary>Whether every page of a TIFF file is a slice, whatever its description says.</summary>
    public bool PagesAreSlices { get; init; }

    /// <summary>
    /// For GRDECL, whose layers count downward: if the grid's z points up, the first layer has the largest z. Null if the user
    /// did not say, which is read as up.
    /// </summary>
    public bool? ZPointsUp { get; init; }
}
