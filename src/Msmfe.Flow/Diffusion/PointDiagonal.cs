using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Multigrid;

namespace Msmfe.Flow.Diffusion;

/// <summary>The smoother's diagonal, with one number a cell.</summary>
/// <param name="inverse">Zero on ghosts. It is read at each sweep.</param>
internal readonly unsafe struct PointDiagonal(CellVector<float> inverse) : IBlockDiagonal
{
    public float InverseDiagonal(int component, long entry) => inverse.Values[entry];

    public void Sweep<TSweep>(TSweep sweep)
        where TSweep : struct, ISweep
    {
        float* values = inverse.Values;
        for (long n = 0, length = inverse.Length; n < length; n += Vector<float>.Count)
        {
            sweep.Take(n, Vector.Load(values + n) * sweep.Read(n));
        }
    }
}
