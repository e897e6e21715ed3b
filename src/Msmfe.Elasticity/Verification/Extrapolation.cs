namespace Msmfe.Elasticity.Verification;

/// <summary>Richardson's extrapolation to h = 0 of values from grids whose cells are halved from each to the next.</summary>
/// <param name="Order">The p in q(h) = limit + C hᵖ that the last three values show; null if they oscillate.</param>
/// <param name="Limit">Null unless the values have settled, or approach it steadily.</param>
internal sealed record Extrapolation(double? Order, double? Limit)
{
    // Below this the correction is several times the last change, and says more about the coarsest grid than the limit.
    private const double LowestOrder = 0.5;

    /// <summary>The values no longer change.</summary>
    public bool IsSettled => Order is null && Limit is not null;

    /// <param name="noise">Changes up to this size mean nothing.</param>
    public static Extrapolation Of(ReadOnlySpan<double> values, double noise)
    {
        if (values.Length >= 2 && Math.Abs(values[^1] - values[^2]) <= noise)
        {
            return new Extrapolation(null, values[^1]);
        }

        if (values is not [.., double coarse, double middle, double fine] || (middle - coarse) / (fine - middle) <= 0)
        {
            return new Extrapolation(null, null);
        }

        double shrinkage = (middle - coarse) / (fine - middle);
        double order = Math.Log2(shrinkage);
        return new Extrapolation(order, order >= LowestOrder ? fine + (fine - middle) / (shrinkage - 1) : null);
    }
}
