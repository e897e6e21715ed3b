using Msmfe.Core.Parallel;

namespace Msmfe.Elasticity.Results;

/// <summary>A weighted quantile of values that stay on their ranks.</summary>
internal static class Quantile
{
    private const int BitsOfADigit = 8;

    // So that 2% of 100 equal weights are 2 of them, and not a hair more.
    private const double Rounding = 1e-12;

    /// <summary>
    /// Collective. The least of the values that has less than <paramref name="share"/> of the weight above it. For N equal
    /// weights that is the one at ⌊(1 − share) N⌋ in ascending order, counting from 0.
    /// </summary>
    /// <param name="values">None is negative, so their bits give their order, and the digits are found in turn.</param>
    /// <param name="weights">Whole numbers, whose sums do not depend on how the ranks share them.</param>
    public static double FromAbove(ReadOnlySpan<double> values, ReadOnlySpan<long> weights, double share, ICommunicator world)
    {
        long[] byDigit = new long[1 << BitsOfADigit];
        long found = 0;
        long known = 0;
        long above = 0;
        double allowed = 0;
        for (int shift = 64 - BitsOfADigit; shift >= 0; shift -= BitsOfADigit)
        {
            Array.Clear(byDigit);
            for (int n = 0; n < values.Length; n++)
            {
                long bits = BitConverter.DoubleToInt64Bits(values[n]);
                if ((bits & known) == found)
                {
                    byDigit[(bits >> shift) & (byDigit.Length - 1)] += weights[n];
                }
            }

            world.AllReduce(byDigit, Reduction.Sum);
            allowed = known == 0 ? (1 - Rounding) * share * byDigit.Sum() : allowed;
            long digit = byDigit.Length - 1;
            while (digit > 0 && above + byDigit[digit] < allowed)
            {
                above += byDigit[digit];
                digit--;
            }

            found |= digit << shift;
            known = -1L << shift;
        }

        return BitConverter.Int64BitsToDouble(found);
    }
}
