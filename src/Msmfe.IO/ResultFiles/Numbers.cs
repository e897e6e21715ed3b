using System.Globalization;
using Msmfe.Core.Mesh;

namespace Msmfe.IO.ResultFiles;

/// <summary>Numbers as people read them, the same in every locale.</summary>
internal static class Numbers
{
    private static readonly string[] ByteUnits = ["B", "kB", "MB", "GB", "TB", "PB", "EB"];

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>"1 rank", "2 ranks".</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Shape(Index3 cells) => FormattableString.Invariant($"{cells.X} x {cells.Y} x {cells.Z}");

    /// <summary>With the given number of significant digits, and an exponent as in 1.5e-07 where one is needed.</summary>
    public static string Real(double value, int digits = 6)
    {
        // Adding zero turns -0 into 0.
        return (value + 0.0).ToString(FormattableString.Invariant($"g{digits}"), CultureInfo.InvariantCulture);
    }

    /// <summary>For a residual or an error: 1.5e-07.</summary>
    public static string Small(double value) => value.ToString("0.0e+00", CultureInfo.InvariantCulture);

    public static string Percent(double fraction) => (100 * fraction).ToString("0.#", CultureInfo.InvariantCulture) + "%";

    public static string Seconds(double seconds) =>
        seconds.ToString(seconds < 10 ? "0.00" : seconds < 100 ? "0.0" : "0", CultureInfo.InvariantCulture) + " s";

    /// <summary>In powers of 1000.</summary>
    public static string Bytes(double bytes)
    {
        int unit = 0;
        for (; bytes >= 999.5 && unit < ByteUnits.Length - 1; unit++)
        {
            bytes /= 1000;
        }

        return $"{Real(bytes, 3)} {ByteUnits[unit]}";
    }
}
