namespace Msmfe.Multigrid;

/// <summary>Chebyshev smoothing as steps d ← Keep·d + Gain·D⁻¹r, x ← x + d, r ← r − A d.</summary>
internal static class Chebyshev
{
    /// <summary>The steps that best damp the eigenvalues of D⁻¹A from <paramref name="lowest"/> to <paramref name="highest"/>.</summary>
    public static (float Keep, float Gain)[] Steps(int degree, double lowest, double highest)
    {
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
