namespace Msmfe.Core.Multigrid;

/// <summary>The block diagonal D that smooths on the cells. A struct, so that its sweeps are compiled for each use.</summary>
internal interface IBlockDiagonal
{
    /// <summary>One over an entry of D's diagonal; zero on ghosts.</summary>
    float InverseDiagonal(int component, long entry);

    /// <summary>Reads a whole vector through the sweep, its padding included, and hands it D⁻¹ times that.</summary>
    void Sweep<TSweep>(TSweep sweep)
        where TSweep : struct, ISweep;
}
