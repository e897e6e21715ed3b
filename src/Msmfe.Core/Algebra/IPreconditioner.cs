using Msmfe.Core.Mesh;

namespace Msmfe.Core.Algebra;

/// <summary>An approximate inverse B of an operator A. It need not be quite linear.</summary>
internal interface IPreconditioner
{
    /// <summary>Collective. z ← B r. It writes all of z, whose ghosts may come out as any finite numbers.</summary>
    /// <param name="size">Roughly ‖r‖, the same on all ranks: it brings r into the range of single precision.</param>
    void Apply(CellVector<double> r, double size, CellVector<double> z);

    /// <summary>Roughly one over an entry of A's diagonal, and zero on ghosts. Solvers judge rounding errors by it.</summary>
    double InverseDiagonal(int component, int entry);
}

/// <summary>This rank's shares of the norms that an operator's diagonal D defines.</summary>
internal static class DiagonalNorms
{
    /// <summary>rᵀD⁻¹r.</summary>
    public static double SquaredInverseNorm(this IPreconditioner preconditioner, CellNumbering cells, CellVector<double> r)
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
    public static double SquaredDiagonalProduct(this IPreconditioner preconditioner, CellNumbering cells, CellVector<double> x)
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
