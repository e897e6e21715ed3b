using System.Numerics;

namespace Msmfe.Core.Algebra;

/// <summary>Inverts matrices that may have a null space.</summary>
internal static class SemiDefinite
{
    // A pivot has vanished if it is below this share of its diagonal entry, plus the rounding of the terms that made it.
    private const double LostPivot = 1e-11;
    private const double Rounding = 1e-14;

    /// <summary>
    /// Replaces a symmetric positive semi-definite matrix by a generalized inverse: an unknown whose pivot vanishes is held
    /// at zero.
    /// </summary>
    public static void Invert(Span<double> matrix, int n)
    {
        Span<double> diagonal = n <= 6 ? stackalloc double[6] : new double[n];
        for (int k = 0; k < n; k++)
        {
            diagonal[k] = matrix[k * n + k];
        }

        for (int k = 0; k < n; k++)
        {
            Span<double> pivotRow = matrix.Slice(k * n, n);

            // The pivot is the energy of the vector in column k. Its unknowns with large diagonals leave their rounding in it.
            double diagonalEnergy = 0;
            for (int row = 0; row < k; row++)
            {
                diagonalEnergy += matrix[row * n + k] * matrix[row * n + k] * diagonal[row];
            }

            double inverse = pivotRow[k] > LostPivot * diagonal[k] + Rounding * diagonalEnergy ? 1 / pivotRow[k] : 0;
            pivotRow[k] = 1;
            foreach (ref double entry in pivotRow)
            {
                entry *= inverse;
            }

            for (int row = 0; row < n; row++)
            {
                double factor = matrix[row * n + k];
                if (row != k && factor != 0)
                {
                    matrix[row * n + k] = 0;
                    SubtractMultiple(matrix.Slice(row * n, n), factor, pivotRow);
                }
            }
        }
    }

    /// <summary>row ← row − factor·other.</summary>
    public static void SubtractMultiple(Span<double> row, double factor, ReadOnlySpan<double> other)
    {
        int n = 0;
        for (; n + Vector<double>.Count <= row.Length; n += Vector<double>.Count)
        {
            (new Vector<double>(row[n..]) - factor * new Vector<double>(other[n..])).CopyTo(row[n..]);
        }

        for (; n < row.Length; n++)
        {
            row[n] -= factor * other[n];
        }
    }
}
