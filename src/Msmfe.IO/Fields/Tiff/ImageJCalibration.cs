using System.Globalization;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>ImageJ's density calibration: the number of a function in "cf", and its coefficients in "c0" to "c4".</summary>
internal static class ImageJCalibration
{
    // Functions 0 to 3 are the polynomials of degree 1 to 4.
    private const int LastPolynomial = 3;
    private const int NoFunction = 20;

    /// <param name="stated">The description's value for a key, or null.</param>
    public static Calibration? Of(Func<string, string?> stated, TiffPage page)
    {
        double? Number(string key) =>
            double.TryParse(stated(key), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

        // ImageJ calibrates only integers of 8 and 16 bits.
        if (Number("cf") is not { } function || function == NoFunction || page.Bits > 16 || page.Kind == SampleKind.Float)
        {
            return null;
        }

        int terms = function is >= 0 and <= LastPolynomial ? (int)function + 2 : 0;
        double[] coefficients = [.. Enumerable.Range(0, terms).Select(power => Number($"c{power}")).OfType<double>()];
        if (terms == 0 || coefficients.Length < terms)
        {
            return new Calibration(FormattableString.Invariant($"ImageJ's calibration, its function number {function},"), null);
        }

        // ImageJ holds signed 16-bit pixels as unsigned ones, 32,768 higher, and its function takes those.
        if (page is { Kind: SampleKind.Signed, Bits: 16 })
        {
            Shift(coefficients, 32768);
        }

        Calibration? calibration = Calibration.Polynomial("ImageJ's", coefficients);
        return calibration?.Function is { } polynomial && stated("zeroclip") == "true"
            ? new Calibration($"{calibration.Description} clipped at zero,", value => Math.Max(0, polynomial(value)))
            : calibration;
    }

    /// <summary>Turns the coefficients of p(x) into those of p(x + shift), by Horner's scheme.</summary>
    private static void Shift(double[] coefficients, double shift)
    {
        for (int settled = 0; settled < coefficients.Length; settled++)
        {
            for (int power = coefficients.Length - 2; power >= settled; power--)
            {
                coefficients[power] += shift * coefficients[power + 1];
            }
        }
    }
}
