using System.Diagnostics;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Cli.Roofline;

/// <summary>The two roofs of one core.</summary>
internal static unsafe class MachineLimits
{
    /// <summary>The least time that some work takes, in seconds. Noise only ever adds to it.</summary>
    public static double BestTime(Action work, int repeats = 7)
    {
        double best = double.MaxValue;
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }

    /// <summary>STREAM's triad a = b + s·c on arrays far larger than the caches, in bytes a second.</summary>
    public static double Bandwidth<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>
    {
        const long Bytes = 256 << 20;
        using var arena = new Arena();
        long count = Bytes / sizeof(TLanes);
        TLanes* a = arena.Take<TLanes>(count), b = arena.Take<TLanes>(count), c = arena.Take<TLanes>(count);
        Triad(b, a, a, count);
        Triad(c, a, a, count);
        return 3 * Bytes / BestTime(() => Triad(a, b, c, count));
    }

    /// <summary>Twelve independent chains of fused multiply-adds, in operations a second.</summary>
    public static double PeakFlops<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>
    {
        const int Rounds = 2_000_000;
        using var arena = new Arena();
        TLanes* values = arena.Take<TLanes>(12);
        return 24.0 * Rounds * TLanes.Count / BestTime(() => MultiplyAndAdd(values, Rounds));
    }

    private static void Triad<TLanes>(TLanes* a, TLanes* b, TLanes* c, long count)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        for (long n = 0; n < count; n++)
        {
            a[n] = TLanes.MulAdd(TLanes.All(3), c[n], b[n]);
        }
    }

    private static void MultiplyAndAdd<TLanes>(TLanes* v, int rounds)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes s = TLanes.All(0.5), a = v[0], b = v[1], c = v[2], d = v[3], e = v[4], f = v[5];
        TLanes g = v[6], h = v[7], i = v[8], j = v[9], k = v[10], l = v[11];
        for (int round = 0; round < rounds; round++)
        {
            (a, b, c, d) = (TLanes.MulAdd(a, s, s), TLanes.MulAdd(b, s, s), TLanes.MulAdd(c, s, s), TLanes.MulAdd(d, s, s));
            (e, f, g, h) = (TLanes.MulAdd(e, s, s), TLanes.MulAdd(f, s, s), TLanes.MulAdd(g, s, s), TLanes.MulAdd(h, s, s));
            (i, j, k, l) = (TLanes.MulAdd(i, s, s), TLanes.MulAdd(j, s, s), TLanes.MulAdd(k, s, s), TLanes.MulAdd(l, s, s));
        }

        v[0] = a + b + c + d + e + f + g + h + i + j + k + l;
    }
}
