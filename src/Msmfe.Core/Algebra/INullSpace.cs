using Msmfe.Core.Parallel;

namespace Msmfe.Core.Algebra;

/// <summary>The vectors that a singular operator maps to zero. Its methods are collective.</summary>
internal interface INullSpace
{
    /// <summary>Makes a right-hand side or a residual orthogonal to the null space. Its ghosts are zero and stay so.</summary>
    void Balance(CellVector<double> residual);

    /// <summary>Subtracts the part in the null space from a solution's owned entries.</summary>
    void Remove(CellVector<double> solution);
}

internal static class NullSpaces
{
    /// <summary>Collective. Makes a right-hand side one that the singular equations can meet.</summary>
    public static void BalanceLoad(this INullSpace nullSpace, CellVector<double> load, ICommunicator world)
    {
        // Forces that cancel leave the same rounding in every cell. That may be all the load there is, or most of it,
        // and a projection leaves its own rounding in the null space.
        double before = world.Max(load.LargestMagnitude());
        nullSpace.Balance(load);
        nullSpace.Balance(load);
        if (world.Max(load.LargestMagnitude()) < 1e-13 * before)
        {
            load.Clear();
        }
    }
}
