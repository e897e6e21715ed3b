using System.Diagnostics;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Roofline;

/// <summary>The two roofs of one core: STREAM's triad, and twelve independent chains of fused multiply-adds.</summary>
internal sealed unsafe class MachineLimits<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // Far larger than the caches.
    private const long ArrayBytes = 256 << 20;
    private const int Chains = 12;
    private const int Steps = 500_000;

    private readonly long _count = ArrayBytes / sizeof(TLanes);
    private readonly TLanes* _a;
    private readonly TLanes* _b;
    private readonly TLanes* _c;

    public MachineLimits(Arena arena)
    {
        _a = arena.Take<TLanes>(_count);
        _b = arena.Take<TLanes>(_count);
        _c = arena.Take<TLanes>(_count);
        Triad(_b, _a, _a, _count);
        Triad(_c, _a, _a, _count);
    }

    /// <summary>
    /// The best of each over some rounds, since noise only ever adds time. They are interleaved, so that all see the same
    /// machine, and so that the triad empties the caches before the work.
    /// </summary>
    public (double Seconds, double BytesPerSecond, double FlopsPerSecond) Beside(Action work, int rounds)
    {
        double seconds = double.MaxValue, streaming = double.MaxValue, computing = double.MaxValue;
        for (int round = 0; round < rounds; round++)
        {
            computing = Math.Min(computing, Time(() => MultiplyAndAdd(_a, Steps)));
            streaming = Math.Min(streaming, Time(() => Triad(_a, _b, _c, _count)));
            seconds = Math.Min(seconds, Time(work));
        }

        return (seconds, 3 * ArrayBytes / streaming, 2.0 * Chains * Steps * TLanes.Count / computing);
    }

    private static double Time(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static void Triad(TLanes* a, TLanes* b, TLanes* c, long count)
    {
        for (long n = 0; n < count; n++)
        {
            a[n] = TLanes.MulAdd(TLanes.All(3), c[n], b[n]);
        }
    }

    private static void MultiplyAndAdd(TLanes* v, int steps)
    {
        TLanes s = TLanes.All(0.5), a = v[0], b = v[1], c = v[2], d = v[3], e = v[4], f = v[5];
        TLanes g = v[6], h = v[7], i = v[8], j = v[9], k = v[10], l = v[11];
        for (int step = 0; step < steps; step++)
        {
            a = TLanes.MulAdd(a, s, s);
            b = TLanes.MulAdd(b, s, s);
            c = TLanes.MulAdd(c, s, s);
            d = TLanes.MulAdd(d, s, s);
            e = TLanes.MulAdd(e, s, s);
            f = TLanes.MulAdd(f, s, s);
            g = TLanes.MulAdd(g, s, s);
            h = TLanes.MulAdd(h, s, s);
            i = TLanes.MulAdd(i, s, s);
            j = TLanes.MulAdd(j, s, s);
            k = TLanes.MulAdd(k, s, s);
            l = TLanes.MulAdd(l, s, s);
        }

        v[0] = a + b + c + d + e + f + g + h + i + j + k + l;
    }
}
