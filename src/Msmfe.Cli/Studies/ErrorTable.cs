using System.Globalization;
using Msmfe.Elasticity.Verification;

namespace Msmfe.Cli.Studies;

/// <summary>The columns of a table of errors under halving of the cells: each error, and its rate beside it.</summary>
internal static class ErrorTable
{
    public static IEnumerable<string> Header =>
        SolutionErrors.Names.SelectMany(name => new[] { name == "centre_displacement" ? "at centres" : name, "rate" });

    public static string Digits(double error) =>
        double.IsNaN(error) ? "-" : error.ToString("0.000e+00", CultureInfo.InvariantCulture);

    /// <summary>Null if either error is no larger than the solver's <paramref name="noise"/>.</summary>
    public static double? Rate(double? coarser, double error, double noise) =>
        coarser > noise && error > noise ? Math.Log2(coarser.Value / error) : null;

    public static string RateText(double? rate) => rate?.ToString("0.00", CultureInfo.InvariantCulture) ?? "-";

    public static string[] Cells(IReadOnlyList<double> errors, IReadOnlyList<double>? coarser, double noise = 0) =>
        [.. errors.SelectMany((error, n) => new[] { Digits(error), RateText(Rate(coarser?[n], error, noise)) })];
}
