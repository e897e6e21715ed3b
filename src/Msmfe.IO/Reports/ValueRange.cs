namespace Msmfe.IO.Reports;

/// <summary>The least and the greatest of some values. NaN does not count, and no values at all span nothing.</summary>
internal readonly record struct ValueRange(double Least, double Greatest)
{
    private const int Bins = 1000;

    // A peak is at most this share of the values, and takes up at least this share of their range.
    private const double PeakValues = 0.005;
    private const double PeakRange = 0.25;

    public double Width => Greatest - Least;

    /// <summary>The largest magnitude.</summary>
    public double Reach => Math.Max(-Least, Greatest);

    public static ValueRange Of(ReadOnlySpan<double> values)
    {
        double least = double.MaxValue;
        double greatest = double.MinValue;
        foreach (double value in values)
        {
            least = double.MinNumber(least, value);
            greatest = double.MaxNumber(greatest, value);
        }

        return least <= greatest ? new ValueRange(least, greatest) : default;
    }

    /// <summary>The range without a few outlying values, such as the stress at a corner, that would take most colours.</summary>
    public ValueRange WithoutPeaks(ReadOnlySpan<double> values)
    {
        int[] counts = new int[Bins];
        int total = 0;
        foreach (double value in values)
        {
            if (!double.IsNaN(value))
            {
                counts[Math.Clamp((int)((value - Least) / Width * Bins), 0, Bins - 1)]++;
                total++;
            }
        }

        double PeakShare(bool upper)
        {
            int bins = 0;
            int seen = 0;
            while (bins < Bins)
            {
                seen += counts[upper ? Bins - 1 - bins : bins];
                if (seen > PeakValues * total)
                {
                    break;
                }

                bins++;
            }

            return bins >= PeakRange * Bins ? (double)bins / Bins : 0;
        }

        return Width > 0
            ? new ValueRange(Least + Width * PeakShare(upper: false), Greatest - Width * PeakShare(upper: true))
            : this;
    }
}
