using System.Numerics;
using Msmfe.Core.Algebra;

namespace Msmfe.Core.Multigrid;

/// <summary>The smoother's diagonal, with one number for each unknown.</summary>
/// <param name="inverse">Zero on ghosts. It is read at each sweep.</param>
internal readonly unsafe struct PointDiagonal(CellVector<float> inverse) : IBlockDiagonal
{
    public float InverseDiagonal(int component, long entry) => inverse.Component(component)[entry];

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
