using Msmfe.Core.Algebra;

namespace Msmfe.Core.Multigrid;

/// <summary>Between the unknowns of the equation itself and the first coarse level. Its methods are collective.</summary>
internal interface IFinestTransfer
{
    ICoarseSolver Coarse { get; }

    /// <summary>Writes the right-hand side of <see cref="Coarse"/>, from a residual.</summary>
    void Restrict(CellVector<float> fine);

    /// <summary>Writes the solution of <see cref="Coarse"/> to the unknowns.</summary>
    void Prolong(CellVector<float> fine);
}
