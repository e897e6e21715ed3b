namespace Msmfe.Core.Algebra;

/// <summary>The vectors that a singular operator maps to zero. Its methods are collective.</summary>
internal interface INullSpace
{
    /// <summary>Makes a right-hand side or a residual orthogonal to the null space. Its ghosts are zero and stay so.</summary>
    void Balance(CellVector<double> residual);

    /// <summary>Subtracts the part in the null space from a solution's owned entries.</summary>
    void Remove(CellVector<double> solution);
}
