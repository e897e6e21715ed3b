using Msmfe.Core.Mesh;

namespace Msmfe.Core.Algebra;

/// <summary>This rank's shares of the norms that an operator's diagonal D defines.</summary>
internal static class DiagonalNorms
{
    /// <summary>rᵀD⁻¹r.</summary>
    public static double SquaredInverseNorm(this IPreconditioner preconditioner, Numbering cells, CellVector<double> r)
    {
        double sum = 0;
        for (int c = 0; c < r.Components; c++)
        {
            for (int entry = 0; entry < cells.Count; entry++)
            {
                sum += preconditioner.InverseDiagonal(c, entry) * r[c, entry] * r[c, entry];
            }
        }

        return sum;
    }

    /// <summary>‖D x‖².</summary>
    public static double SquaredDiagonalProduct(this IPreconditioner preconditioner, Numbering cells, CellVector<double> x)
    {
        double sum = 0;
        for (int c = 0; c < x.Components; c++)
        {
            for (int entry = 0; entry < cells.Count; entry++)
            {
                double inverse = preconditioner.InverseDiagonal(c, entry);
                double product = inverse > 0 ? x[c, entry] / inverse : 0;
                sum += product * product;
            }
        }

        return sum;
    }
}
