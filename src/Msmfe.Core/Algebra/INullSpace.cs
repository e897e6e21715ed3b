namespace Msmfe.Core.Algebra;

/// <summary>The motions that cost no energy, because the supports leave them free. Its methods are collective.</summary>
internal interface INullSpace
{
    /// <summary>Makes a load or a residual do no work on any free motion. Its ghosts are zero and stay so.</summary>
    void Balance(CellVector<double> forces);

    /// <summary>Subtracts the free motions from a solution's owned entries.</summary>
    void Remove(CellVector<double> displacement);
}
