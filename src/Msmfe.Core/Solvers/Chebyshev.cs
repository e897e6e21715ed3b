namespace Msmfe.Core.Solvers;

/// <summary>Chebyshev smoothing as steps d ← Keep·d + Gain·D⁻¹r, x ← x + d, r ← r − A d.</summary>
internal static class Chebyshev
{
    /// <summary>
    /// The steps that best damp the eigenvalues of D⁻¹A from the largest down by a factor of <paramref name="range"/>.
    /// </summary>
    public static (float Keep, float Gain)[] Steps(int degree, double largestEigenvalue, double range, Tuning tuning)
    {
        double highest = tuning.EigenvalueMargin * largestEigenvalue;
        double lowest = highest / range;
        double centre = (highest + lowest) / 2; // θ
        double radius = (highest - lowest) / 2; // δ
        double rho = radius / centre; // ρ₀ = δ/θ
        var steps = new (float, float)[degree];
        steps[0] = (0, (float)(1 / centre));
        for (int k = 1; k < degree; k++)
        {
            // ρ_k = 1 / (2θ/δ − ρ_(k−1)),   Keep = ρ_k ρ_(k−1),   Gain = 2ρ_k/δ
            double next = 1 / (2 * centre / radius - rho);
            steps[k] = ((float)(next * rho), (float)(2 * next / radius));
            rho = next;
        }

        return steps;
    }
}
