using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.Discretizations;

/// <summary>Makes a starting guess for A x = b from the solution for another load.</summary>
internal sealed class ScaledStart(VectorLayout layout, ICellOperator<double> matrix, VectorPool pool, ProfileEntry halo)
{
    /// <summary>
    /// Collective. Sets x, which is zero, to the multiple of the last solution v that has the least error in energy: α v, with
    /// α = v·b / v·A v. A load that was only scaled is thus solved at once. Declines if the residual would be no less than b.
    /// </summary>
    public bool Try(CellVector<double> v, CellVector<double> b, CellVector<double> x)
    {
        using VectorPool.Loan product = pool.Borrow(layout);
        CellVector<double> w = product.Vector;
        w.Clear();
        matrix.AddProduct(1, v, w, halo);
        Span<double> sums = [v.Dot(b), v.Dot(w), w.Dot(b), w.Dot(w)];
        layout.World.AllReduce(sums, Reduction.Sum);
        double alpha = sums[0] / sums[1];

        // ‖b‖² − ‖b − α A v‖², which is NaN if v is zero.
        double gain = alpha * (2 * sums[2] - alpha * sums[3]);
        if (!(gain > 0 && double.IsFinite(gain)))
        {
            return false;
        }

        x.AddMultiple(alpha, v);
        return true;
    }
}
