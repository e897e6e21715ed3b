using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.IO.Reports;

/// <summary>The extremes of a quantity over the solid cells of all ranks. Its methods are collective.</summary>
internal static class CellExtremes
{
    // Values this close are equal but for the solver's error, which differs with the number of ranks.
    private const double Tie = 1e-5;

    public static ValueRange Range(DrawnBody body, ReadOnlySpan<double> byEntry)
    {
        double least = double.MaxValue;
        double greatest = double.MinValue;
        foreach (int entry in body.OwnedEntries)
        {
            double value = byEntry[entry];
            if (double.IsFinite(value))
            {
                least = value < least ? value : least;
                greatest = value > greatest ? value : greatest;
            }
        }

        Span<double> reach = [-least, greatest];
        body.World.AllReduce(reach, Reduction.Max);
        return -reach[0] <= reach[1] ? new ValueRange(-reach[0], reach[1]) : default;
    }

    /// <summary>The cell with the largest magnitude. Of several, the nearest to the middle.</summary>
    public static Index3 Peak(DrawnBody body, ReadOnlySpan<double> byEntry, ValueRange range) =>
        body.Nearest(body.Middle, byEntry, (1 - Tie) * range.Reach, double.PositiveInfinity);
}
