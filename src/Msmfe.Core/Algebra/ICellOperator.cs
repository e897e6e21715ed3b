using Msmfe.Core.Profiling;

namespace Msmfe.Core.Algebra;

/// <summary>An operator A on the unknowns of the cells, in the solver's units.</summary>
internal interface ICellOperator<T>
    where T : unmanaged
{
    /// <summary>Collective. y ← y + factor·A x. It fills the ghosts of x, and zeroes those of y.</summary>
    void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic);
}
