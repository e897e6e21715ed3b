using Msmfe.Core.Algebra;

namespace Msmfe.Core.Solvers;

internal static class Preconditioners
{
    /// <summary>Collective. z ← B r, for a residual of unknown size. It may be zero, which a cycle could not scale.</summary>
    public static void ApplyToAny(
        this IPreconditioner preconditioner, CellVector<double> r, CellVector<double> z, INullSpace? nullSpace, GlobalSums sums)
    {
        nullSpace?.Balance(r);
        double size = sums.Norm(r);
        if (size > 0)
        {
            preconditioner.Apply(r, size, z);
        }
        else
        {
            z.Clear();
        }
    }
}
