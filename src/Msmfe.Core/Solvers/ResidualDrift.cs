namespace Msmfe.Core.Solvers;

/// <summary>
/// Says when a <see cref="RoundedDirection"/> needs the true residual in place of the recurrence's. The two drift apart by a
/// share of the largest residual since they last agreed. A replacement that comes while the drift is still small beside the
/// residual does not disturb the search.
/// </summary>
internal sealed class ResidualDrift(double firstResidual)
{
    // The share is not known at first, so the first replacement comes early. It is mostly near 1e-6.
    private const double FirstFall = 1e-2;

    // Later ones come when the residual has fallen to this many times the expected drift, or by the deepest fall.
    private const double Margin = 10;
    private const double DeepestFall = 1e-4;

    private double _largest = firstResidual;
    private double _fall = FirstFall;

    /// <summary>Whether the drift is so fast that single precision does not pay, or the residual is down to rounding.</summary>
    public bool IsTooFast => !(_fall <= FirstFall);

    /// <summary>Takes the recurrence's residual after each step.</summary>
    public bool IsDue(double residual)
    {
        _largest = Math.Max(_largest, residual);
        return residual <= _fall * _largest;
    }

    /// <param name="drift">The norm of the difference between the two residuals.</param>
    public void Replaced(double residual, double drift)
    {
        _fall = Math.Max(DeepestFall, Margin * drift / _largest);
        _largest = residual;
    }
}
