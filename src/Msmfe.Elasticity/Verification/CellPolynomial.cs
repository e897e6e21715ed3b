using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Verification;

/// <summary>
/// The finite element functions within one cell, in the coordinates ξ ∈ [−½, ½]³. A trilinear function is held as its eight
/// coefficients of the monomials ∏ ξ_d, where bit d of the index says whether ξ_d is a factor.
/// </summary>
internal static class CellPolynomial
{
    /// <summary>For each of the nine components: eight trilinear coefficients, then three of its bubble.</summary>
    public const int StressCoefficients = 9 * PerComponent;

    private const int PerComponent = 11;

    /// <summary>The trilinear function that has the value <c>corners[stride * c]</c> at the corner c.</summary>
    public static void Trilinear(ReadOnlySpan<double> corners, int stride, Span<double> coefficients)
    {
        for (int c = 0; c < 8; c++)
        {
            coefficients[c] = corners[stride * c];
        }

        for (int bit = 1; bit < 8; bit *= 2)
        {
            for (int c = 0; c < 8; c++)
            {
                if ((c & bit) == 0)
                {
                    double lower = coefficients[c];
                    double upper = coefficients[c + bit];
                    coefficients[c] = 0.5 * (lower + upper);
                    coefficients[c + bit] = upper - lower;
                }
            }
        }
    }

    public static double TrilinearAt(ReadOnlySpan<double> a, Vec3 xi) =>
        a[0] + xi.X * a[1] + xi.Y * (a[2] + xi.X * a[3]) + xi.Z * (a[4] + xi.X * a[5] + xi.Y * (a[6] + xi.X * a[7]));

    /// <summary>
    /// The ERT0 stress with the corner values σ_id at <c>[9c + 3i + d]</c>. Each row v is the trilinear interpolant plus, in
    /// its component e, the bubble ½(¼ − ξ_e²) times a linear function. The bubbles leave the normal traces alone and cancel all
    /// but the constant of ∂v_d/∂x_d: its term in ξ_e by the component e, and its term in ξ_e ξ_t by e and t in equal shares.
    /// </summary>
    /// <param name="hasBubbles">False for the trilinear interpolant alone.</param>
    public static void Stress(ReadOnlySpan<double> corners, Vec3 widths, Span<double> coefficients, bool hasBubbles = true)
    {
        coefficients.Clear();
        for (int component = 0; component < 9; component++)
        {
            Trilinear(corners[component..], 9, coefficients[(PerComponent * component)..]);
        }

        if (hasBubbles)
        {
            for (int component = 0; component < 9; component++)
            {
                int row = component / 3 * 3;
                int e = component % 3;
                int s = (e + 1) % 3;
                int t = (e + 2) % 3;
                Span<double> vs = coefficients[(PerComponent * (row + s))..];
                Span<double> vt = coefficients[(PerComponent * (row + t))..];
                Span<double> bubble = coefficients[(PerComponent * component + 8)..];
                double overS = widths[e] / widths[s];
                double overT = widths[e] / widths[t];
                bubble[0] = overS * vs[1 << s | 1 << e] + overT * vt[1 << t | 1 << e];
                bubble[1] = 0.5 * overT * vt[7];
                bubble[2] = 0.5 * overS * vs[7];
            }
        }
    }

    public static double StressAt(ReadOnlySpan<double> coefficients, int i, int d, Vec3 xi)
    {
        ReadOnlySpan<double> a = coefficients.Slice(PerComponent * (3 * i + d), PerComponent);
        (double e, double s, double t) = d == 0 ? (xi.X, xi.Y, xi.Z) : d == 1 ? (xi.Y, xi.Z, xi.X) : (xi.Z, xi.X, xi.Y);
        return TrilinearAt(a, xi) + 0.5 * (0.25 - e * e) * (a[8] + s * a[9] + t * a[10]);
    }

    /// <summary>The divergence of the stress's row i at the centre. With bubbles it is constant.</summary>
    public static double Divergence(ReadOnlySpan<double> coefficients, int i, Vec3 widths) =>
        coefficients[PerComponent * 3 * i + 1] / widths.X
        + coefficients[PerComponent * (3 * i + 1) + 2] / widths.Y
        + coefficients[PerComponent * (3 * i + 2) + 4] / widths.Z;
}
