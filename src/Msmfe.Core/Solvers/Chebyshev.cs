namespace Msmfe.Core.Solvers;

/// <summary>Chebyshev smoothing as steps d ← Keep·d + Gain·D⁻¹r, x ← x + d, r ← r − A d.</summary>
internal static class Chebyshev
{
    // Lanczos falls short of the largest eigenvalue by a few percent.
    private const double Margin = 1.08;

    /// <summary>
    /// The steps that best damp the eigenvalues of D⁻¹A from the largest down by a factor of <paramref name="range"/>.
    /// </summary>
    public static (float Keep, float Gain)[] Steps(int degree, double largestEigenvalue, double range)
    {
        double highest = Margin * largestEigenvalue, lowest = highest / range;
        double centre = (highest + lowest) / 2, radius = (highest - lowest) / 2, rho = radius / centre;
        var steps = new (float, float)[degree];
        steps[0] = (0, (float)(1 / centre));
        for (int k = 1; k < degree; k++)
        {
            double next = 1 / (2 * centre / radius - rho);
            steps[k] = ((float)(next * rho), (float)(2 * next / radius));
            rho = next;
        }

        return steps;
    }
}
