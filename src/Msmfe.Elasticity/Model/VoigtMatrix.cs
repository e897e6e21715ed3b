using MathNet.Numerics.LinearAlgebra;

namespace Msmfe.Elasticity.Model;

/// <summary>A symmetric 6×6 stiffness or compliance with engineering shear, row by row.</summary>
internal static class VoigtMatrix
{
    /// <summary>What turns a stiffness's diagonal entry for a shear into the tensor's eigenvalue, 2μ.</summary>
    public const double OfStiffness = 2;

    /// <summary>The same for a compliance, whose eigenvalue is 1/(2μ).</summary>
    public const double OfCompliance = 0.5;

    // Above what formulas and a turn by right angles leave, and far below any solver's tolerance.
    private const double Negligible = 1e-12;
    private const double Rounding = 2e-15;

    /// <summary>The row of a tensor's component ij, in the order xx, yy, zz, yz, xz, xy.</summary>
    [MethodImpl(Inline)]
    public static int Index(int i, int j) => i == j ? i : 6 - i - j;

    public static double Trace(ReadOnlySpan<double> m) => m[0] + m[7] + m[14] + m[21] + m[28] + m[35];

    /// <summary>The isotropic part's eigenvalue for a change in volume: 3K or its inverse.</summary>
    public static double Volumetric(ReadOnlySpan<double> m) => (m[0] + m[7] + m[14] + 2 * (m[1] + m[2] + m[8])) / 3;

    /// <summary>The isotropic part's eigenvalue for a change in shape: 2μ or its inverse.</summary>
    /// <param name="shearWeight"><see cref="OfStiffness"/> or <see cref="OfCompliance"/>.</param>
    public static double Deviatoric(ReadOnlySpan<double> m, double shearWeight) =>
        (m[0] + m[7] + m[14] - Volumetric(m) + shearWeight * (m[21] + m[28] + m[35])) / 5;

    /// <summary>If the matrix is orthotropic along the axes but for rounding, makes it exactly so.</summary>
    public static bool TryUncouple(Span<double> m)
    {
        for (int row = 3; row < 6; row++)
        {
            for (int column = 0; column < row; column++)
            {
                if (Math.Abs(m[6 * row + column]) > Negligible * Math.Sqrt(m[7 * row]) * Math.Sqrt(m[7 * column]))
                {
                    return false;
                }
            }
        }

        for (int row = 3; row < 6; row++)
        {
            for (int column = 0; column < row; column++)
            {
                m[6 * row + column] = m[6 * column + row] = 0;
            }
        }

        return true;
    }

    /// <summary>Whether an orthotropic matrix is isotropic, to rounding or a negligible share of its eigenvalues.</summary>
    public static bool IsIsotropic(ReadOnlySpan<double> m, double shearWeight)
    {
        double deviatoric = shearWeight * m[21];
        double tolerance = Negligible * Math.Min(deviatoric, Volumetric(m)) + Rounding * Math.Max(deviatoric, m[0]);
        ReadOnlySpan<double> misfits =
        [
            m[7] - m[0], m[14] - m[0], m[2] - m[1], m[8] - m[1], m[0] - m[1] - deviatoric,
            shearWeight * m[28] - deviatoric, shearWeight * m[35] - deviatoric,
        ];
        foreach (double misfit in misfits)
        {
            if (!(Math.Abs(misfit) <= tolerance))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>By Cholesky's factor L, as L⁻ᵀ L⁻¹. False unless the matrix is positive definite.</summary>
    public static bool TryInvert(ReadOnlySpan<double> m, Span<double> inverse)
    {
        // L lies below the diagonal, and L⁻ᵀ on and above it.
        Span<double> both = stackalloc double[36];
        for (int row = 0; row < 6; row++)
        {
            double pivot = m[7 * row];
            for (int column = 0; column < row; column++)
            {
                double entry = m[6 * row + column];
                for (int k = 0; k < column; k++)
                {
                    entry -= both[6 * row + k] * both[6 * column + k];
                }

                entry *= both[7 * column];
                both[6 * row + column] = entry;
                pivot -= entry * entry;
            }

            if (!(pivot > 0))
            {
                return false;
            }

            both[7 * row] = 1 / Math.Sqrt(pivot);
            for (int column = 0; column < row; column++)
            {
                double sum = 0;
                for (int k = column; k < row; k++)
                {
                    sum -= both[6 * row + k] * both[6 * column + k];
                }

                both[6 * column + row] = sum * both[7 * row];
            }
        }

        for (int row = 0; row < 6; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double sum = 0;
                for (int k = row; k < 6; k++)
                {
                    sum += both[6 * row + k] * both[6 * column + k];
                }

                inverse[6 * row + column] = inverse[6 * column + row] = sum;
            }
        }

        return true;
    }

    public static (double Least, double Greatest) ExtremeEigenvalues(ReadOnlySpan<double> m)
    {
        var spectrum = Matrix<double>.Build.DenseOfRowMajor(6, 6, m.ToArray()).Evd(Symmetricity.Symmetric);
        return (spectrum.EigenValues[0].Real, spectrum.EigenValues[5].Real);
    }
}
