using Msmfe.Core.Profiling;

namespace Msmfe.Core.Algebra;

/// <summary>The reduced, cell-centred operator A, in the solver's units.</summary>
internal interface ICellOperator<T>
    where T : unmanaged
{
    /// <summary>Collective. y ← y + factor·A x. It fills the ghosts of x, and zeroes those of y.</summary>
    void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic);
}
