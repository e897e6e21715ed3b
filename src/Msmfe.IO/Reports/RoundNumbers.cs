namespace Msmfe.IO.Reports;

/// <summary>Numbers for ticks and scales. A round step is 1, 2 or 5 times a power of ten.</summary>
internal static class RoundNumbers
{
    // So that rounding errors do not take a number that is round already to the next.
    private const double Slack = 1 + 1e-6;

    public static double AtMost(double positive)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(positive * Slack)));
        double leading = positive * Slack / power;
        return power * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1);
    }

    public static double AtLeast(double positive) => 1 / AtMost(1 / positive);

    /// <summary>The number in the range that is a multiple of the largest round step.</summary>
    public static double Between(double low, double high)
    {
        if (!(high > low))
        {
            return low;
        }

        for (double step = AtLeast(Math.Max(-low, high)); ; step = AtMost(0.9 * step))
        {
            double multiple = Math.Ceiling(low / step - 1e-9);
            if (multiple <= high / step + 1e-9)
            {
                return multiple * step;
            }
        }
    }
}
