using Msmfe.Core.Parallel;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Checks the dimensions that a header claims.</summary>
internal static class ArrayShape
{
    /// <summary>The indices left after dropping extra ones of length one at either end, such as a single channel.</summary>
    public static Range Essential(long[] shape)
    {
        int first = 0;
        int end = shape.Length;
        while (end - first > 3 && (shape[end - 1] == 1 || shape[first] == 1))
        {
            if (shape[end - 1] == 1)
            {
                end--;
            }
            else
            {
                first++;
            }
        }

        string shown = FormattableString.Invariant($"({string.Join(", ", shape.Take(8))})");
        if (end - first is 0 or > 3 || Array.Exists(shape, length => length < 1))
        {
            string hint = end - first == 4 ? " If the last index counts a vector's components, choose one with component." : "";
            throw new FieldFault(
                $"its array has the shape {shown}. Save one value for each cell, with at most three indices.{hint}");
        }

        if ((shape.Length > 1 && shape.Max() > InputLimits.CellsAlongAxis)
            || shape.Aggregate(1.0, (a, b) => a * b) > InputLimits.Cells)
        {
            string limits = FormattableString.Invariant(
                $"{InputLimits.CellsAlongAxis:N0} cells an axis and {InputLimits.Cells:N0} in all");
            throw new FieldFault($"it claims the shape {shown}, past the limits of {limits}. Export the file again.");
        }

        return first..end;
    }
}
