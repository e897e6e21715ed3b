using System.Numerics;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>Rounds pairs of SIMD vectors of doubles to vectors of floats.</summary>
internal static unsafe class Narrowing<TFloat>
    where TFloat : unmanaged, ILanes<TFloat>
{
    /// <param name="first">For the lower half of the lanes.</param>
    /// <param name="second">For the upper half, or null for zeros.</param>
    public static void Join(void* first, void* second, int count, TFloat* joined)
    {
        int lanes = TFloat.Count / 2;
        int step = Vector<double>.Count;
        double* low = (double*)first, high = (double*)second;
        float* narrow = (float*)joined;
        for (nint n = 0; n < count * lanes; n += lanes)
        {
            if (lanes == step)
            {
                Vector.Narrow(Vector.Load(low + n), high == null ? default : Vector.Load(high + n)).Store(narrow + 2 * n);
                continue;
            }

            for (nint lane = n; lane < n + lanes; lane += 2 * step)
            {
                Vector.Narrow(Vector.Load(low + lane), Vector.Load(low + lane + step)).Store(narrow + n + lane);
                (high == null ? default : Vector.Narrow(Vector.Load(high + lane), Vector.Load(high + lane + step)))
                    .Store(narrow + n + lanes + lane);
            }
        }
    }
}
